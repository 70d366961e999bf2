package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
)

func (f *studyFlags) timeFor(a answer) time.Duration {
	return cmp.Or(f.remedyTime, study.RemedyTime(a.finished.Result.Elapsed))
}

// tryRemedies returns none for a solve that needs none, or that the user has stopped.
func (f *studyFlags) tryRemedies(command *cobra.Command, a answer) ([]study.Remedy, error) {
	if a.finished.Result.Status.Solved() {
		return nil, nil
	}
	var runs tally
	remedies := study.Remedies{Runner: f.Runner, Time: f.timeFor(a), Starts: studies.DefaultStarts, Seed: f.seed}
	if f.starts > 0 { // other starts have been tried, and the shard was of them
		remedies.Starts, remedies.Shard, remedies.Shards = 0, 0, 0
	}
	remedies.Progress = runs.count
	defer showProgress(command.ErrOrStderr(), runs.progress("run")).stop()
	return remedies.Try(command.Context(), study.Failure{
		Problem: a.task.problem, Options: a.task.options, Result: a.finished.Result, Findings: a.finished.Findings,
	})
}

// commandFor returns the arguments that repeat the first run.
func (f *solveFlags) commandFor(ref string) []string {
	args := append([]string{"solve", ref}, f.simulator.args()...)
	for _, override := range f.overrides {
		args = append(args, "--set="+override.Name+"="+override.Value)
	}
	for _, setting := range f.settings {
		args = append(args, "--"+setting.Name+"="+setting.Value)
	}
	if f.studies.starts > 0 {
		args = append(args, "--starts="+strconv.Itoa(f.studies.starts), "--seed="+strconv.FormatUint(f.studies.seed, 10))
		if f.studies.Shards > 0 {
			args = append(args, fmt.Sprintf("--shard=%d/%d", f.studies.Shard, f.studies.Shards))
		}
	}
	return args
}

// withRemedy adds a remedy's flags to a command, in place of the options that they override.
func withRemedy(command []string, remedy study.Remedy) []string {
	overridden := func(arg string) bool {
		return slices.ContainsFunc(remedy.Settings, func(s engine.Setting) bool { return strings.HasPrefix(arg, "--"+s.Name+"=") })
	}
	return append(slices.DeleteFunc(slices.Clone(command), overridden), studies.Flags(remedy)...)
}

func remedyLines(remedies []study.Remedy, limit time.Duration, command []string) []string {
	lines := paragraph("Remedies", studies.RemedySummary(remedies, limit))
	for _, remedy := range remedies {
		result := remedy.Result
		if !result.Status.Solved() {
			lines = append(lines, paragraph("Did not work", fmt.Sprintf("%s: %s", remedy.Change, result.Status))...)
			continue
		}
		text := fmt.Sprintf("%s: %s, objective %.12g", remedy.Change, result.Status, result.Objective)
		if caveat := studies.Caveat(remedy); caveat != "" {
			text += " (" + caveat + ")"
		}
		// The command is not wrapped, so that it can be pasted.
		lines = slices.Concat(lines, paragraph("Worked", text),
			[]string{fmt.Sprintf("%*s%s", leadWidth, "", commandLine(withRemedy(command, remedy)...))})
	}
	return lines
}
