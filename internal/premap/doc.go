// Package premap has Linux map the program's code in one call as it starts, in
// place of a page fault for each part that is first used. Importing it is enough.
package premap
