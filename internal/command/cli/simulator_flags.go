package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/problems"
)

// simulatorFlags holds --simulator, which is the only way in which a program is ever named.
type simulatorFlags struct {
	command string
	timeout time.Duration
	program *problems.Simulator // nil before connect, and without the flag
}

const defaultSimulatorTimeout = 10 * time.Minute

func (f *simulatorFlags) add(command *cobra.Command) {
	f.timeout = defaultSimulatorTimeout
	command.Flags().Func("simulator", "The `COMMAND` that computes the outputs under the file's [simulator], as in 'python3 beam.py'.", func(text string) error {
		if f.command = text; strings.TrimSpace(text) == "" {
			return errors.New("--simulator takes a command, as in 'python3 beam.py'")
		}
		return nil
	})
	command.Flags().Func("simulator-timeout", "The simulator's maximum `TIME` for one evaluation, or 0 for none. Default: 10m.", func(text string) (err error) {
		if f.timeout, err = time.ParseDuration(text); err != nil {
			f.timeout, err = time.ParseDuration(text + "s")
		}
		if err != nil || f.timeout < 0 {
			return fmt.Errorf("--simulator-timeout takes a time such as 30s or 2h, not %q", text)
		}
		return nil
	})
	completeFlag(command, "simulator-timeout")
}

// connect readies the simulator, if one is given. It is ended by stop, or with
// the command's context, so that Ctrl-C waits for no answer.
func (f *simulatorFlags) connect(command *cobra.Command) (stop func(), err error) {
	if f.command == "" {
		if command.Flags().Changed("simulator-timeout") {
			return nil, usagef("--simulator-timeout needs --simulator")
		}
		return func() {}, nil
	}
	if f.program, err = problems.NewSimulator(f.command, f.timeout); err != nil {
		return nil, err
	}
	forget := context.AfterFunc(command.Context(), func() { _ = f.program.Close() }) // stop gets the same error
	return func() {
		forget()
		if err := f.program.Close(); err != nil {
			note(command, err.Error())
		}
	}, nil
}

// require refuses a problem that cannot be solved without the flag.
func (f *simulatorFlags) require(problem *problems.Problem) error {
	if problem.Simulated() && f.program == nil {
		return problems.ErrNoSimulator
	}
	return nil
}

// limitJobs has a study do one solve at a time, unless --jobs says otherwise,
// since copies of a program may well share their scratch files.
func (f *simulatorFlags) limitJobs(command *cobra.Command, runner *runnerFlags) {
	if f.command != "" && !command.Flags().Changed("jobs") {
		runner.Jobs = 1
	}
}

// args returns the flags as they were given.
func (f *simulatorFlags) args() (args []string) {
	if f.command != "" {
		args = append(args, "--simulator="+f.command)
	}
	if f.timeout != defaultSimulatorTimeout {
		args = append(args, "--simulator-timeout="+f.timeout.String())
	}
	return args
}
