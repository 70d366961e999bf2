// Package logging holds the [log/slog] handlers for a solver's events, and
// reads back what they wrote.
//
// To watch a solve, give it the text report:
//
//	engine.Solve(ctx, problem, engine.Logger(logging.NewTextHandler(os.Stderr, engine.LevelFine)))
//
// To keep one, write a session log with a [Writer]. [ReadSession] or a [Reader]
// reads it again, and [WriteText], [WriteCSV] and [WriteSVG] export its runs.
// [NewChannelHandler] hands the events to another goroutine, and
// [slog.NewMultiHandler] joins several handlers.
//
// The three handlers take ordinary records too, as a [Message], so a program can
// use one logger for itself and the solver.
package logging
