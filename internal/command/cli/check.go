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
		Short: "Look for trouble in a problem without solving it",
		Long: `Report a problem's size, what is violated or undefined at its start, poor
scaling, unused variables and functions that are not smooth.

The exit code is 0 if a solve can start, 1 if a function is undefined at the
start, and 2 for a mistake in the command or the file.`,
		Example: `  minconnlp-tui check hs071
  minconnlp-tui check hs071 --set x.start=2`,
		Args:              oneArgument(problemArgument),
		ValidArgsFunction: completeProblem,
		RunE: func(command *cobra.Command, args []string) error {
			_, problem, err := flags.compile(args[0])
			if err != nil {
				return err
			}
			report := problem.Check()
			_, err = io.WriteString(command.OutOrStdout(), wording.SafeBlock(report.String()))
			if err == nil && !report.Defined {
				return errUnsolved
			}
			return err
		},
	}
	flags.addSet(command)
	return command
}
