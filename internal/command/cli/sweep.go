package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

type sweepFlags struct {
	problemFlags
	runner     runnerFlags
	over       studies.Range
	json, cold bool
}

func newSweepCommand() *cobra.Command {
	var flags sweepFlags
	command := &cobra.Command{
		Use:   "sweep PROBLEM --over NAME=VALUES",
		Short: "Solve for each value of a parameter",
		Long: `Solve a problem for each value of a parameter, and print a row of CSV for each.
Each solve starts from the previous solution. Ctrl-C keeps the finished rows.

The exit code is 0 if every value was solved, 1 if not, and 2 for a mistake in
the command or the file.`,
		Example: `  minconnlp-tui sweep can --over volume=100..1000:10
  minconnlp-tui sweep can --over 'volume=[250,330,500]' --json`,
		Args:              oneArgument(problemArgument),
		ValidArgsFunction: completeProblem,
		RunE:              func(command *cobra.Command, args []string) error { return flags.run(command, args[0]) },
	}
	command.Flags().Func("over", "The parameter and its values, as `NAME=VALUES`: FROM..TO:COUNT, or [A,B,C].", func(text string) (err error) {
		if flags.over.Name != "" {
			return errors.New("a sweep is over one parameter, and --over is given twice")
		}
		flags.over, err = studies.ParseRange(text)
		return err
	})
	completeFlag(command, "over")
	command.Flags().BoolVar(&flags.json, "json", false, "Print one JSON object on each line.")
	command.Flags().BoolVar(&flags.cold, "cold", false, "Begin every solve at the problem's own start.")
	flags.runner.add(command, "With `K/N`, do only the Kth of N blocks of the values.")
	flags.addSet(command)
	flags.simulator.add(command)
	flags.addOptions(command)
	return command
}

func (f *sweepFlags) run(command *cobra.Command, ref string) error {
	if f.over.Name == "" {
		return usagef("sweep needs --over, as in --over volume=100..1000:10")
	}
	defer interruptible(command)()
	stop, err := f.simulator.connect(command)
	if err != nil {
		return err
	}
	defer stop()
	f.simulator.limitJobs(command, &f.runner)
	source, err := f.open(ref)
	if err != nil {
		return err
	}
	samples, err := f.over.Samples(source)
	if err == nil {
		err = f.simulator.require(samples[0])
	}
	if err != nil {
		return err
	}
	source.Tables = samples[0].Source().Tables // so that the files are not read for every value
	for _, sentence := range samples[0].Notes {
		note(command, sentence)
	}
	stdout := command.OutOrStdout()
	write := func(row study.Row) error {
		result := newJSONResult(row.Problem, row.Result)
		result.Problem, result.Parameters = cmp.Or(result.Problem, samples[0].Name), map[string]float64{f.over.Name: row.Value}
		return result.write(stdout, "")
	}
	if !f.json {
		table := studies.NewTable(stdout, f.over.Name, samples)
		if err := table.WriteTitles(); err != nil {
			return err
		}
		write = table.Write
	}
	sweep := f.over.Sweep(source, f.settings)
	sweep.Runner, sweep.Cold = f.runner.Runner, sweep.Cold || f.cold
	return runSweep(command, sweep, write)
}

// runSweep stops at the first row that cannot be written, since nobody is reading.
func runSweep(command *cobra.Command, sweep study.Sweep, write func(study.Row) error) error {
	ctx, stop := context.WithCancel(command.Context())
	defer stop()
	var runs tally
	var writeErr error
	unsolved := 0
	sweep.Progress = runs.count
	progress := showProgress(command.ErrOrStderr(), runs.progress("value"))
	err := sweep.Solve(ctx, func(row study.Row) {
		if !row.Result.Status.Solved() {
			unsolved++
		}
		if writeErr == nil {
			progress.without(func() { writeErr = write(row) })
		}
		if writeErr != nil {
			stop()
		}
	})
	progress.stop()
	finished := int(runs.finished.Load())
	switch {
	case cmp.Or(err, writeErr) != nil:
		return cmp.Or(err, writeErr)
	case ctx.Err() != nil:
		note(command, "The sweep was cut short after "+wording.Count(finished, "value")+".")
	case unsolved > 0:
		note(command, fmt.Sprintf("No solution was found for %d of %s.", unsolved, wording.Count(finished, "value")))
	default:
		return nil
	}
	return errUnsolved
}
