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
	"time"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/logfile"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
)

type solveFlags struct {
	problemFlags
	json    bool
	text    levelFlag
	logPath string
	studies studyFlags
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
  minconnlp-tui solve hs071 --json --log run.jsonl
  minconnlp-tui solve himmelblau --starts 20
  minconnlp-tui solve bad-start --remedies   # exits 1`,
		Args:              oneArgument(problemArgument),
		ValidArgsFunction: completeProblem,
		RunE:              func(command *cobra.Command, args []string) error { return flags.run(command, args[0]) },
	}
	command.Flags().BoolVar(&flags.json, "json", false, "Print the result as one JSON object.")
	command.Flags().Func("log", "Write a session log to `FILE`, for replay and export.", flags.setLogPath)
	flags.text.add(command, "Report on standard error at `LEVEL`: config, fine, finer or finest.")
	flags.studies.addToSolve(command)
	flags.addSet(command)
	flags.simulator.add(command)
	flags.addOptions(command)
	return command
}

// setLogPath refuses what is far more likely a mistake than a file's name.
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

// task is a problem with all that it takes to solve it, log it and solve it again.
type task struct {
	source  problems.Source
	problem engine.Problem
	options engine.Options
}

// startingAt returns the task with another start, or as it is if that is nil.
func (t task) startingAt(start []float64) task {
	return task{studies.StartingAt(t.source, t.problem.Outline(), start), study.StartingAt(t.problem, start), t.options}
}

// answer is what solve prints.
type answer struct {
	task     task
	started  engine.Started
	finished engine.Finished
	search   *study.Search // nil without --starts
	reported bool          // standard output has shown the summary already
	logErr   error         // waits until the result is out
}

func (f *solveFlags) run(command *cobra.Command, ref string) error {
	if err := f.studies.check(command); err != nil {
		return err
	}
	// Listening starts threads, which should not compete with the solve.
	defer interruptible(command)()
	stop, err := f.simulator.connect(command)
	if err != nil {
		return err
	}
	defer stop()
	f.simulator.limitJobs(command, &f.studies.runnerFlags)
	problem, err := unlessInterrupted(command, func() (*problems.Problem, error) { return f.compile(ref) })
	if err == nil {
		err = f.simulator.require(problem)
	}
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
	if !f.text.given { // or else the report has them
		for _, warning := range options.Warnings() {
			note(command, warning)
		}
	}
	solve := f.solve
	if f.studies.starts > 0 || f.studies.restart {
		solve = f.search
	}
	a, err := solve(command.Context(), command, task{problem.Source(), problem.Problem, options})
	if err != nil {
		return err
	}
	if refusal := f.simulator.program.Refusal(); refusal != "" && !a.finished.Result.Status.Solved() {
		note(command, refusal)
	}
	if err = cmp.Or(f.print(command, ref, a), a.logErr); err == nil && !a.finished.Result.Status.Solved() {
		return errUnsolved
	}
	return err
}

// wantsFindings reports whether the output needs a diagnosis, which takes time.
func (f *solveFlags) wantsFindings() bool { return !f.json || f.studies.remedies }

// solve does one solve, with the log, the report and the progress that are asked for.
func (f *solveFlags) solve(ctx context.Context, command *cobra.Command, t task) (a answer, err error) {
	solver, err := engine.New(t.problem, t.options)
	if err != nil {
		return a, err
	}
	var handlers []slog.Handler
	stderr := command.ErrOrStderr()
	report := &checkedWriter{Writer: stderr}
	if f.logPath != "" {
		log, err := logfile.Create(f.logPath, t.source)
		if err != nil {
			return a, err
		}
		defer func() { a.logErr = cmp.Or(log.Close(), a.logErr) }()
		handlers = append(handlers, log.Handler(f.text.level))
	}
	if f.text.given {
		handlers = append(handlers, logging.NewTextHandler(report, f.text.level))
	}
	var watch watcher
	progress := showsProgress(stderr) && !f.text.given
	if progress || f.wantsFindings() {
		handlers = append(handlers, &watch)
	}
	if len(handlers) > 0 {
		if err := solver.Set(engine.Logger(t.source.Simulator.Handler(slog.NewMultiHandler(handlers...)))); err != nil {
			return a, err
		}
	}
	if progress {
		defer showProgress(stderr, watch.progress).stop()
	}
	for solver.Step(ctx) {
	}

	a = answer{task: t, started: watch.started, finished: watch.finished}
	a.finished.Result, _ = solver.Result() // the result tells of the error
	if a.reported = f.text.given && !f.json && samePlace(command.OutOrStdout(), stderr); a.reported {
		a.logErr = report.err
	}
	return a, nil
}

// print writes the answer, and then tries the remedies, so that a person need not wait for them.
func (f *solveFlags) print(command *cobra.Command, ref string, a answer) error {
	stdout := command.OutOrStdout()
	if f.json {
		result := newJSONResult(a.task.problem.Outline(), a.finished.Result)
		result.addSearch(a.search)
		if f.studies.remedies {
			remedies, err := f.studies.tryRemedies(command, a)
			if err != nil {
				return err
			}
			result.addRemedies(remedies)
		}
		return result.write(stdout, "  ")
	}
	if !a.reported {
		if err := logging.WriteText(stdout, engine.LevelConfig, logging.Run{Events: []engine.Event{a.started, a.finished}}); err != nil {
			return err
		}
	}
	if a.search != nil {
		if err := writeLines(stdout, minimaLines(*a.search, a.task.problem.Outline())); err != nil {
			return err
		}
	}
	switch status := a.finished.Result.Status; {
	case status.Solved() || status == engine.StatusInterrupted:
		return nil
	case !f.studies.remedies && a.reported:
		return nil
	case !f.studies.remedies:
		return writeLines(stdout, paragraph("Remedies", "None has been tried. Add --remedies to try them."))
	}
	remedies, err := f.studies.tryRemedies(command, a)
	if err != nil {
		return err
	}
	return writeLines(stdout, remedyLines(remedies, f.studies.timeFor(a), f.commandFor(ref)))
}

// interruptible makes a first Ctrl-C cancel the command's context. A second one ends the program.
func interruptible(command *cobra.Command) (stop func()) {
	ctx, stop := signal.NotifyContext(command.Context(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	command.SetContext(ctx)
	return stop
}

// unlessInterrupted abandons the reading of a large problem soon after Ctrl-C.
func unlessInterrupted(command *cobra.Command, read func() (*problems.Problem, error)) (*problems.Problem, error) {
	const patience = 300 * time.Millisecond // a small one is still read, and its start reported
	var problem *problems.Problem
	var err error
	done := make(chan any, 1) // with the cause of a panic, which only Run's goroutine can report
	go func() {
		defer func() { done <- recover() }()
		problem, err = read()
	}()
	abandoned := make(chan struct{})
	defer context.AfterFunc(command.Context(), func() { time.AfterFunc(patience, func() { close(abandoned) }) })()
	select {
	case fault := <-done:
		if fault != nil {
			panic(fault)
		}
		return problem, err
	case <-abandoned:
		note(command, "Interrupted while the problem was being read.")
		return nil, errUnsolved
	}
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
