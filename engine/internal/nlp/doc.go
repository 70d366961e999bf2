// Package nlp states a nonlinear program for the solver, evaluates it, and holds
// what describes a point of it: the [Iterate] and its [Scaling].
//
// Everything is in the user's units, with the objective negated for a
// maximisation. Scales act only as a metric, so revising one disturbs nothing else.
//
// Throughout the engine, j is a variable and i a constraint. k runs over both, with
// the n variables first, so that bounds and constraints can be treated alike.
package nlp
