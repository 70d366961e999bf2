package cli

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// search is solve with --starts or --restart. The log and the report are of the
// one run that gives the result.
func (f *solveFlags) search(ctx context.Context, command *cobra.Command, t task) (a answer, err error) {
	var runs tally
	multistart := study.Multistart{Runner: f.studies.Runner, Starts: f.studies.starts, Seed: f.studies.seed}
	if multistart.Starts == 0 {
		multistart = study.Multistart{Starts: 1}
	}
	multistart.Progress = runs.count
	progress := showProgress(command.ErrOrStderr(), runs.progress("start"))
	search, err := multistart.Solve(ctx, t.problem, t.options)
	progress.stop()
	if err != nil {
		return a, err
	}

	best := search.Best
	if finished, planned := studies.Finished(search), int(runs.total.Load()); finished < planned {
		note(command, fmt.Sprintf("The search was cut short after %d of %s.", finished, wording.Count(planned, "start")))
	}
	if f.studies.restart && !best.Result.Status.Solved() && study.CanRestart(best.Result) && ctx.Err() == nil {
		a, err = f.solve(ctx, command, t.startingAt(best.Result.X))
	} else {
		a, err = f.answerOf(ctx, command, t.startingAt(best.From), search)
	}
	if f.studies.starts > 0 {
		a.search = &search
	}
	return a, err
}

// answerOf returns the answer of a search's best run. For a log or a report it
// repeats that run, which takes the same path again.
func (f *solveFlags) answerOf(ctx context.Context, command *cobra.Command, t task, search study.Search) (a answer, err error) {
	result := search.Best.Result
	if f.logPath != "" || f.text.given {
		if ctx.Err() != nil && result.Status != engine.StatusInterrupted {
			ctx = context.WithoutCancel(ctx) // Ctrl-C keeps what has finished
		}
		if a, err = f.solve(ctx, command, t); a.finished.Result.Status == result.Status {
			return a, err
		}
		a.reported = false
	}
	a.task, a.finished = t, engine.Finished{Result: result}
	a.started = engine.Started{Problem: t.problem.Outline(), Settings: t.options.Settings()}
	if f.wantsFindings() && ctx.Err() == nil {
		a.finished.Findings = search.Diagnose()
	}
	return a, err
}

// The text below the result lines up with the report above it.
const (
	reportWidth = 100
	leadWidth   = 13
)

func paragraph(lead, text string) []string {
	return wording.Hang(fmt.Sprintf("%-*s", leadWidth, lead), text, reportWidth)
}

func writeLines(w io.Writer, lines []string) error {
	_, err := io.WriteString(w, wording.SafeBlock("\n"+strings.Join(lines, "\n")+"\n"))
	return err
}

func minimaLines(search study.Search, problem engine.Outline) []string {
	const mostMinima, mostVariables = 20, 3
	lines := paragraph("Starts", studies.Summary(search, problem.Maximize))
	if len(search.Minima) == 0 {
		return lines
	}
	row := func(objective, count, start, point string) string {
		return fmt.Sprintf("%*s%-19s  %5s  %5s  %s", leadWidth, "", objective, count, start, point)
	}
	lines = append(lines, row("objective", "count", "start", "at"))
	for _, m := range search.Minima[:min(len(search.Minima), mostMinima)] {
		point := studies.Location(m.X, search.Minima, problem, mostVariables)
		lines = append(lines, row(strconv.FormatFloat(m.Objective, 'g', 12, 64), strconv.Itoa(m.Count), strconv.Itoa(m.Start), point))
	}
	if rest := len(search.Minima) - mostMinima; rest > 0 {
		lines = append(lines, paragraph("", fmt.Sprintf("and %d more, which --json lists", rest))...)
	}
	return lines
}
