// Package problems turns a problem file, an AMPL .nl model or a gallery entry
// into an [engine.Problem] with exact first and second derivatives.
//
// [Open] reads a [Source], which is plain data and can be stored in a session
// log. [Source.Compile] makes a [Problem] of it:
//
//	source, err := problems.Open("hs071")
//	…
//	problem, err := source.Compile()
//	…
//	result, err := engine.Solve(ctx, problem.Problem, problem.Options)
//
// Errors are written for the person who typed the file. They may span several
// lines, and hold no control character but the line break.
package problems
