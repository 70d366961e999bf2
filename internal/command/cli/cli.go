// Package cli is the command line: flags, subcommands and exit codes.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/minconnlp/minconnlp-tui/internal/command/ampl"
	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// The exit codes.
const (
	exitOK       = 0
	exitUnsolved = 1
	exitBadInput = 2
	exitFault    = 3
)

// errUnsolved ends a command that has already said what is wrong with the problem.
var errUnsolved = errors.New("unsolved")

// usageError is a mistake in the command line itself, where the help would help.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Run carries out a command line, without the program's name, and returns the exit code.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) (code int) {
	defer func() {
		if fault := recover(); fault != nil {
			complain(stderr, fmt.Sprintf("internal error: %v\nThis is a fault in the program, not in your problem. "+
				"Please report it, with the command and these lines:\n%s", fault, debug.Stack()))
			code = exitFault
		}
	}()
	if ampl.Recognises(args) {
		return ampl.Run(ctx, args, os.Getenv, stdout, stderr)
	}
	root := newRoot(stdout, stderr)
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitOK
	case errors.Is(err, errUnsolved):
		return exitUnsolved
	}
	message := err.Error()
	if _, ok := errors.AsType[usageError](err); ok {
		message += fmt.Sprintf("\nRun '%s --help' for usage.", command.CommandPath())
	}
	complain(stderr, message)
	return exitBadInput
}

// The help lists the commands in the order of their use.
func init() { cobra.EnableCommandSorting = false }

func newRoot(stdout, stderr io.Writer) *cobra.Command {
	root := newExploreCommand()
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(newSolveCommand(), newSweepCommand(), newCheckCommand(), newListCommand(), newNewCommand(), newReplayCommand(), newExportCommand())
	addHelp(root)
	return root
}

// complain writes an error to the terminal. If that fails there is nobody left to tell.
func complain(stderr io.Writer, message string) {
	_, _ = fmt.Fprintf(stderr, "%s: %s\n", version.Program, wording.SafeBlock(message))
}

// note tells of something that does not stop the command.
func note(command *cobra.Command, sentence string) {
	command.PrintErrln("note:", wording.SafeBlock(sentence))
}

// oneArgument accepts exactly one argument, which the usage line calls name.
func oneArgument(name string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) == 0 || args[0] == "":
			return usagef("%s needs %s", command.Name(), name)
		case len(args) > 1:
			return surplus(args[1])
		}
		return nil
	}
}

// terminalWidth returns the columns of w, or 0 if it is no terminal.
func terminalWidth(w io.Writer) int {
	file, ok := w.(*os.File)
	if !ok {
		return 0
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil {
		return 0
	}
	return cmp.Or(width, 80) // a bare pseudo-terminal has no size
}
