package cli

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
)

// runnerFlags holds the flags that all studies share.
type runnerFlags struct{ study.Runner }

func (f *runnerFlags) add(command *cobra.Command, shardUsage string) {
	f.Jobs = runtime.GOMAXPROCS(0)
	addCount(command, "jobs", "Run at most `N` solves at once. The results do not depend on it. Default: the number of cores.", &f.Jobs)
	command.Flags().Func("shard", shardUsage, f.setShard)
	completeFlag(command, "shard")
}

func (f *runnerFlags) setShard(text string) error {
	part, whole, _ := strings.Cut(text, "/")
	f.Shard, _ = strconv.Atoi(part) // 0 after an error, which is out of range
	f.Shards, _ = strconv.Atoi(whole)
	if f.Shard < 1 || f.Shard > f.Shards || f.Shards > studies.MostRuns {
		return fmt.Errorf("--shard takes K/N, with K from 1 to N, as in 2/8; not %q", text)
	}
	return nil
}

func addCount(command *cobra.Command, name, usage string, count *int) {
	command.Flags().Func(name, usage, func(text string) (err error) {
		if *count, err = strconv.Atoi(text); err != nil || *count < 1 || *count > studies.MostRuns {
			return fmt.Errorf("--%s takes a whole number from 1 to a million, not %q", name, text)
		}
		return nil
	})
	completeFlag(command, name)
}

// studyFlags holds the flags that make solve do more than one solve.
type studyFlags struct {
	runnerFlags
	starts     int
	seed       uint64
	restart    bool
	remedies   bool
	remedyTime time.Duration
}

func (f *studyFlags) addToSolve(command *cobra.Command) {
	flags := command.Flags()
	addCount(command, "starts", "Solve from `N` starts, the first of them the problem's own, and list the distinct minima.", &f.starts)
	f.seed = studies.DefaultSeed
	flags.Func("seed", "The `NUMBER` that seeds the choice of starts. Default: 1.", func(text string) (err error) {
		if f.seed, err = strconv.ParseUint(text, 10, 64); err != nil {
			return fmt.Errorf("--seed takes a whole number, 0 or more, not %q", text)
		}
		return nil
	})
	flags.BoolVar(&f.restart, "restart", false, "If the solve fails, solve again from its best point.")
	flags.BoolVar(&f.remedies, "remedies", false, "If the solve fails, try the usual remedies, and list how each ended.")
	flags.Func("remedy-time", "The maximum `TIME` for each remedy. Default: 10s, or three times what the solve took.", f.setRemedyTime)
	completeFlag(command, "seed")
	completeFlag(command, "remedy-time")
	f.add(command, "With `K/N`, do only every Nth start or remedy, beginning with the Kth.")
}

func (f *studyFlags) setRemedyTime(text string) error {
	options, _ := engine.Options{}.With(engine.Setting{Name: "max-time", Value: text}) // after an error they have no maximum
	if f.remedyTime = engine.MaxTime.Get(options); f.remedyTime == 0 {
		return fmt.Errorf("--remedy-time takes a time such as 20s or 2m, not %q", text)
	}
	return nil
}

// check refuses a flag that would do nothing. --jobs is spared, since a script may always pass it.
func (f *studyFlags) check(command *cobra.Command) error {
	for _, name := range []string{"seed", "shard"} {
		if command.Flags().Changed(name) && f.starts == 0 && !f.remedies {
			return usagef("--%s needs --starts or --remedies", name)
		}
	}
	if f.restart && f.remedies {
		return usagef("--remedies tries a restart itself, so leave out --restart")
	}
	if f.remedyTime > 0 && !f.remedies {
		return usagef("--remedy-time needs --remedies")
	}
	return nil
}
