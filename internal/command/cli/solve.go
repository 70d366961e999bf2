package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/logfile"
	"github.com/minconnlp/minconnlp-tui/logging"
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
	command.Flags().Func("log", "Write a session log to `FILE`, for replay and export.", flags.setLogPath)
	flags.text.add(command, "Report on standard error at `LEVEL`: config, fine, finer or finest.")
	flags.addSet(command)
	flags.addOptions(command)
	return command
}

// setLogPath refuses what is far more likely a slip than a file's name.
func (f *solveFlags) setLogPath(path string) error {
	if _, err := logging.ParseLevel(path); err == nil {
		return fmt.Errorf("--log takes a file's name; did you mean --log-level %s?", path)
	}
	if path == "" || strings.HasPrefix(path, "-") {
		return fmt.Errorf("--log takes a file's name, not %q", path)
	}
	f.logPath = path
	return nil
}

func (f *solveFlags) run(command *cobra.Command, ref string) error {
	// Listening starts threads, which should not compete with the solve.
	defer interruptible(command)()
	source, problem, err := f.compile(ref)
	if err != nil {
		return err
	}
	options, err := problem.Options.With(f.settings...)
	if err != nil {
		return err
	}
	solver, err := engine.New(problem.Problem, options)
	if err != nil {
		return err
	}
	for _, sentence := range problem.Notes {
		note(command, sentence)
	}
	if !f.text.given { // or else the report has them
		for _, warning := range options.Warnings() {
			note(command, warning)
		}
	}
	if f.logPath == "" {
		return f.solve(command, solver, problem.Outline())
	}
	log, err := logfile.Create(f.logPath, source)
	if err != nil {
		return err
	}
	err = f.solve(command, solver, problem.Outline(), log.Handler(f.text.level))
	return cmp.Or(log.Close(), err) // the result is out already
}

func (f *solveFlags) solve(command *cobra.Command, solver *engine.Solver, outline engine.Outline, handlers ...slog.Handler) (err error) {
	stdout, stderr := command.OutOrStdout(), command.ErrOrStderr()
	report := &checkedWriter{Writer: stderr}
	if f.text.given {
		handlers = append(handlers, logging.NewTextHandler(report, f.text.level))
	}
	var watch watcher
	width := terminalWidth(stderr)
	progress := width > 0 && !f.text.given && os.Getenv("TERM") != "dumb"
	if progress || !f.json {
		handlers = append(handlers, &watch)
	}
	if len(handlers) > 0 {
		if err := solver.Set(engine.Logger(slog.NewMultiHandler(handlers...))); err != nil {
			return err
		}
	}
	stopProgress := func() {}
	if progress {
		stopProgress = watch.showProgress(stderr, width)
	}
	for solver.Step(command.Context()) {
	}
	stopProgress()

	result, _ := solver.Result() // the result tells of the error
	switch {
	case f.json:
		err = writeJSON(stdout, outline, result)
	case f.text.given && samePlace(stdout, stderr):
		err = report.err // the report has ended with the summary
	default:
		err = logging.WriteText(stdout, engine.LevelConfig, logging.Run{Events: watch.ends})
	}
	if err == nil && !result.Status.Solved() {
		return errUnsolved
	}
	return err
}

// interruptible makes a first Ctrl-C cancel the command's context. A second one ends the program.
func interruptible(command *cobra.Command) (stop func()) {
	ctx, stop := signal.NotifyContext(command.Context(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	command.SetContext(ctx)
	return stop
}

// checkedWriter remembers a failure, of which the solver would tell nobody.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	w.err = cmp.Or(w.err, err)
	return n, err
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
