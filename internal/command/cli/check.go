package cli

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

func newCheckCommand() *cobra.Command {
	var flags problemFlags
	command := &cobra.Command{
		Use:   "check PROBLEM",
		Short: "Check a problem without solving it",
		Long: `Report a problem's size, what is violated or undefined at its start, poor
scaling, unused variables and functions that are not smooth.

The exit code is 0 if a solve can start, 1 if a function is undefined at the
start, and 2 for a mistake in the command or the file.`,
		Example: `  minconnlp-tui check hs071
  minconnlp-tui check hs071 --set x.start=2`,
		Args:              oneArgument(problemArgument),
		ValidArgsFunction: completeProblem,
		RunE:              func(command *cobra.Command, args []string) error { return check(command, args[0], &flags) },
	}
	flags.addSet(command)
	flags.simulator.add(command)
	return command
}

func check(command *cobra.Command, ref string, flags *problemFlags) error {
	if flags.simulator.command != "" { // Ctrl-C must end the program too
		defer interruptible(command)()
	}
	stop, err := flags.simulator.connect(command)
	if err != nil {
		return err
	}
	defer stop()
	problem, err := flags.compile(ref)
	if err != nil {
		return err
	}
	report := problem.Check()
	if command.Context().Err() != nil {
		note(command, "The check was interrupted.")
		return errUnsolved
	}
	_, err = io.WriteString(command.OutOrStdout(), wording.SafeBlock(report.String()))
	if err == nil && !report.Defined {
		return errUnsolved
	}
	return err
}
