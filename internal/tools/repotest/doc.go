// Package repotest has only tests, of the repository as a whole: its public
// surface, the direction of its imports, and its manual.
package repotest
