package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
	"github.com/minconnlp/minconnlp-tui/tui"
)

func newExploreCommand() *cobra.Command {
	var flags problemFlags
	command := &cobra.Command{
		Use: version.Program + " [PROBLEM]",
		Long: `Solve constrained nonlinear optimisation problems, and see why a solve went as
it did. With no command, open the explorer on PROBLEM: a problem file (.toml),
an AMPL model (.nl) or a name from the gallery. With no PROBLEM, pick one.`,
		Example: `  minconnlp-tui                          pick a problem and step through it
  minconnlp-tui hs071 --tolerance 1e-8   explore a problem of the gallery
  minconnlp-tui new beam.toml            begin a problem of your own
  minconnlp-tui solve beam.toml          print its solution`,
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: completeProblem,
		RunE:              func(command *cobra.Command, args []string) error { return explore(command, args, &flags) },
	}
	flags.addSet(command)
	flags.simulator.add(command)
	flags.addOptions(command)
	return command
}

func explore(command *cobra.Command, args []string, flags *problemFlags) error {
	ctx := command.Context()
	switch {
	case len(args) == 0 && len(flags.overrides) > 0:
		return usagef("--set needs a PROBLEM to apply to")
	case len(args) == 0 && flags.simulator.command != "":
		return usagef("--simulator needs a PROBLEM to apply to")
	case len(args) == 0:
		return withoutTerminal(tui.Pick(ctx, flags.settings...), "solve", "PROBLEM")
	case len(args) == 1 && isSessionLog(args[0]):
		if len(flags.settings)+len(flags.overrides) > 0 {
			return usagef("a session log is replayed as it was; change options inside the explorer")
		}
		return replay(command, args[0], &flags.simulator)
	}
	stop, err := flags.simulator.connect(command)
	if err != nil {
		return err
	}
	defer stop()
	source, err := flags.open(args[0])
	if err != nil {
		if mistyped := mistypedCommand(command, args[0]); mistyped != nil {
			return mistyped
		}
		return err
	}
	if len(args) > 1 {
		return surplus(args[1])
	}
	return withoutTerminal(tui.Open(ctx, source, flags.settings...), append([]string{"solve", args[0]}, flags.simulator.args()...)...)
}

func newReplayCommand() *cobra.Command {
	var simulator simulatorFlags
	command := &cobra.Command{
		Use:   "replay SESSION.jsonl",
		Short: "Open a session log in the explorer",
		Long: `Open a session log in the explorer. The log holds the problem, so you can rerun
and fork its runs without the problem's file. If it has a simulator, that takes
--simulator.`,
		Example: `  minconnlp-tui solve hs071 --log run.jsonl
  minconnlp-tui replay run.jsonl`,
		Args:              oneArgument("a session log"),
		ValidArgsFunction: completeSession,
		RunE:              func(command *cobra.Command, args []string) error { return replay(command, args[0], &simulator) },
	}
	simulator.add(command)
	return command
}

func replay(command *cobra.Command, path string, simulator *simulatorFlags) error {
	stop, err := simulator.connect(command)
	if err != nil {
		return err
	}
	defer stop()
	return withoutTerminal(tui.ReplayWith(command.Context(), path, simulator.program), "export", path)
}

// withoutTerminal adds to tui.ErrNoTerminal the command that needs none.
func withoutTerminal(err error, instead ...string) error {
	if errors.Is(err, tui.ErrNoTerminal) {
		return fmt.Errorf("%w; without one, use: %s", err, commandLine(instead...))
	}
	return err
}
