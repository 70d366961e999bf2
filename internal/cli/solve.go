package cli

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/logfile"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
)

type solveFlags struct {
	problemFlags
	json    bool
	text    levelFlag
	logPath string
}

func newSolveCommand() *cobra.Command {
	var flags solveFlags
	command := &cobra.Command{
		Use:   "solve PROBLEM",
		Short: "Solve a problem and print the result",
		Long: `Solve a problem file (.toml), an AMPL model (.nl) or a problem of the gallery.
The result goes to standard output. Ctrl-C stops and prints the best point.

The exit code is 0 for optimal and acceptable, 1 for any other status, and 2 for
a mistake in the command or the file.`,
		Example: `  minconnlp-tui solve hs071
  minconnlp-tui solve hs071 --tolerance 1e-8 --log-level config
  minconnlp-tui solve hs071 --json --log run.jsonl`,
		Args:              oneArgument(problemArgument),
		ValidArgsFunction: completeProblem,
		RunE:              func(command *cobra.Command, args []string) error { return flags.run(command, args[0]) },
	}
	command.Flags().BoolVar(&flags.json, "json", false, "Print the result as one JSON object.")
	command.Flags().StringVar(&flags.logPath, "log", "", "Write a session log to `FILE`, for replay and export.")
	flags.text.add(command, "Report on standard error at `LEVEL`: config, fine, finer or finest.")
	flags.addSet(command)
	flags.addOptions(command)
	return command
}

func (f *solveFlags) run(command *cobra.Command, ref string) error {
	source, problem, err := f.compile(ref)
	if err != nil {
		return err
	}
	options, err := problem.Options.With(f.settings...)
	if err != nil {
		return err
	}
	for _, sentence := range problem.Notes {
		note(command, sentence)
	}
	var handlers []slog.Handler
	if f.text.given {
		handlers = append(handlers, f.textHandler(command))
	} else {
		for _, warning := range options.Warnings() {
			note(command, warning)
		}
	}
	if f.logPath == "" {
		return f.solve(command, problem, options, handlers)
	}
	log, err := logfile.Create(f.logPath, source)
	if err != nil {
		return err
	}
	err = f.solve(command, problem, options, append(handlers, log.Handler(f.text.level)))
	if logErr := log.Close(); logErr != nil {
		return logErr // the result is out already
	}
	return err
}

func (f *solveFlags) solve(command *cobra.Command, problem *problems.Problem, options engine.Options, handlers []slog.Handler) error {
	var logger engine.Option
	if len(handlers) > 0 {
		logger = engine.Logger(slog.NewMultiHandler(handlers...))
	}
	solver, err := engine.New(problem.Problem, options, logger)
	if err != nil {
		return err
	}
	progressOut := command.ErrOrStderr()
	if f.text.given {
		progressOut = io.Discard // the report is the progress
	}
	finish(command.Context(), solver, progressOut)

	result, _ := solver.Result() // the result tells of the error
	outline := problem.Outline()
	if f.json {
		err = writeJSON(command.OutOrStdout(), outline, result)
	} else {
		finished := engine.Finished{Result: result, Findings: solver.Diagnose()}
		err = logging.NewReport(outline, engine.LevelConfig).Lines(finished).Write(command.OutOrStdout())
	}
	if err == nil && !result.Status.Solved() {
		return errUnsolved
	}
	return err
}

// finish steps the solver to its end, or to a first Ctrl-C. A second one ends the program.
func finish(ctx context.Context, solver *engine.Solver, progressOut io.Writer) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)

	width := terminalWidth(progressOut)
	if width == 0 || os.Getenv("TERM") == "dumb" {
		for solver.Step(ctx) {
		}
		return
	}
	progress := startProgress(progressOut, width)
	defer progress.stop()
	for solver.Step(ctx) {
		progress.observe(solver.Result)
	}
}

// textHandler reports on standard error. It leaves out the summary where the
// one on standard output would follow it in the same place.
func (f *solveFlags) textHandler(command *cobra.Command) slog.Handler {
	handler := logging.NewTextHandler(command.ErrOrStderr(), f.text.level)
	if !f.json && samePlace(command.OutOrStdout(), command.ErrOrStderr()) {
		return withoutSummary{handler}
	}
	return handler
}

type withoutSummary struct{ slog.Handler }

func (h withoutSummary) Handle(ctx context.Context, record slog.Record) error {
	if record.Message == (engine.Finished{}).Kind() {
		return nil
	}
	return h.Handler.Handle(ctx, record)
}

func samePlace(a, b io.Writer) bool {
	first, ok := a.(*os.File)
	second, alsoOK := b.(*os.File)
	if !ok || !alsoOK {
		return false
	}
	firstInfo, firstErr := first.Stat()
	secondInfo, secondErr := second.Stat()
	return errors.Join(firstErr, secondErr) == nil && os.SameFile(firstInfo, secondInfo)
}
