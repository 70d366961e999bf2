// Package ampl makes the program a solver for Pyomo, JuMP and AMPL: it reads
// STUB.nl, solves it and answers in STUB.sol. It takes Ipopt's options and
// suffixes beside its own, so that a script written for Ipopt runs unchanged.
package ampl

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/minconnlp/minconnlp-tui/internal/shared/atomicfile"
	"github.com/minconnlp/minconnlp-tui/internal/shared/nlheader"
	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// The exit codes. Clients read the .sol file only after exitAnswered, so that is
// the code however the solve ended.
const (
	exitAnswered  = 0
	exitBadOption = 1 // as the AMPL Solver Library has it
	exitBadFile   = 2
)

const banner = version.Program + " " + version.Number

// Recognises reports whether a command line, without the program's name, is one
// for [Run].
func Recognises(args []string) bool {
	if len(args) == 0 {
		return false
	}
	return args[0] == versionFlag && len(args) == 1 || args[0] == listFlag ||
		slices.Contains(args, clientFlag) || slices.Contains(args[:min(2, len(args))], writeFlag) ||
		slices.ContainsFunc(args[1:], func(arg string) bool { return strings.HasPrefix(arg, "wantsol=") })
}

// Run carries out such a command line and returns the exit code. It never reads
// standard input. After Ctrl-C or SIGTERM it answers with the best point so far.
func Run(ctx context.Context, args []string, getenv func(string) string, stdout, stderr io.Writer) int {
	c := call{stderr: stderr}
	switch {
	case slices.Contains(args, versionFlag):
		say(stdout, banner)
		return exitAnswered
	case slices.Contains(args, listFlag):
		say(stdout, optionList())
		return exitAnswered
	}
	if err := c.parse(args, getenv); err != nil {
		c.complain(err.Error())
		return exitBadOption
	}
	c.console = console{stdout, c.printLevel}
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the program
	if err := c.answer(ctx); err != nil {
		c.complain(err.Error())
		return exitBadFile
	}
	return exitAnswered
}

// call is one run of the program.
type call struct {
	request
	console console
	stderr  io.Writer
}

// say writes lines for a person. If that fails, the .sol file still has the answer.
func say(w io.Writer, text string) { _, _ = fmt.Fprintln(w, wording.SafeBlock(text)) }

func (c *call) complain(text string) { say(c.stderr, version.Program+": "+text) }

func (c *call) answer(ctx context.Context) error {
	stub, err := findStub(c.stub)
	if err != nil {
		return err
	}
	source, err := problems.Open(stub + ".nl")
	if err != nil {
		return err
	}
	header, _, mistake := nlheader.Read(source.Data)
	if mistake != nil {
		return fmt.Errorf("%s:%d: %s", source.Name, mistake.Line, mistake.Cause)
	}
	s, err := c.solve(ctx, source)
	if err != nil {
		return err
	}
	s.objectiveIndex = c.objective - 1
	c.console.answer(s, c.wanted)
	if c.wanted&wantFile == 0 {
		return nil
	}
	return atomicfile.Write(stub+".sol", func(w io.Writer) error { return s.write(w, header) })
}

// findStub returns the model's path without its .nl.
func findStub(given string) (string, error) {
	_, err := os.Stat(given + ".nl")
	if err == nil {
		return given, nil
	}
	if stub, found := strings.CutSuffix(given, ".nl"); found {
		return stub, nil
	}
	return "", fmt.Errorf("cannot read the model: %w", err)
}
