package cli

import (
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
)

const problemArgument = "a problem: a .toml or .nl file, or a name from the gallery"

// problemFlags holds the flags that change a problem or how it is solved.
type problemFlags struct {
	settings  []engine.Setting
	overrides []problems.Assignment
	simulator simulatorFlags
}

// addOptions gives command a flag for each of the solver's options.
func (f *problemFlags) addOptions(command *cobra.Command) {
	command.Flags().SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.ReplaceAll(strings.ToLower(name), "_", "-"))
	})
	for _, option := range engine.OptionTable() {
		command.Flags().Func(option.Name, option.Meaning, func(value string) error {
			setting := engine.Setting{Name: option.Name, Value: value}
			f.settings = append(f.settings, setting)
			_, err := engine.Options{}.With(setting)
			return err
		})
		completeFlag(command, option.Name, option.Choices...)
	}
}

func (f *problemFlags) addSet(command *cobra.Command) {
	const usage = "Override a parameter, a table's file, or a variable's start, min, max or scale, with `NAME=VALUE`: n=20, readings=b.csv, x[2].start=1. May be repeated."
	command.Flags().Func("set", usage, func(text string) error {
		name, value, _ := strings.Cut(text, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		if name == "" || value == "" {
			return fmt.Errorf("--set takes NAME=VALUE, not %q", text)
		}
		f.overrides = append(f.overrides, problems.Assignment{Name: name, Value: value})
		return nil
	})
	completeFlag(command, "set")
}

// open reads a file or a gallery entry, and applies --set and --simulator.
func (f *problemFlags) open(ref string) (problems.Source, error) {
	if ref == "" {
		return problems.Source{}, usagef("the problem's name is empty")
	}
	if isSessionLog(ref) {
		return problems.Source{}, fmt.Errorf("%s is a session log, not a problem; open it with replay or export", ref)
	}
	source, err := problems.Open(ref)
	source.Simulator = f.simulator.program
	for _, override := range f.overrides {
		source = source.Set(override.Name, override.Value)
	}
	return source, err
}

func (f *problemFlags) compile(ref string) (*problems.Problem, error) {
	source, err := f.open(ref)
	if err != nil {
		return nil, err
	}
	return source.Compile()
}

// levelFlag is --log-level.
type levelFlag struct {
	level slog.Level
	given bool
}

func (f *levelFlag) add(command *cobra.Command, usage string) {
	command.Flags().Func("log-level", usage, func(name string) (err error) {
		f.level, err = logging.ParseLevel(name)
		f.given = true
		return err
	})
	var names []string
	for _, level := range logging.Levels() {
		names = append(names, strings.ToLower(logging.LevelName(level)))
	}
	completeFlag(command, "log-level", names...)
}

// completeFlag has the shell offer these values for a flag, and no file names.
func completeFlag(command *cobra.Command, name string, values ...string) {
	// It fails only for a flag that is missing or has completions already.
	_ = command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}

// completeProblem offers the gallery's names, or else the files.
func completeProblem(command *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	var names []cobra.Completion
	for _, entry := range problems.Gallery() {
		if strings.HasPrefix(entry.Name, typed) {
			names = append(names, cobra.CompletionWithDesc(entry.Name, entry.Title))
		}
	}
	// Cobra adds the commands that match, and the shell would take those for extensions too.
	beginsCommand := slices.ContainsFunc(commandNames(command), func(name string) bool { return strings.HasPrefix(name, typed) })
	if len(names) == 0 && !beginsCommand {
		return []cobra.Completion{"toml", "nl"}, cobra.ShellCompDirectiveFilterFileExt
	}
	// A shell offers files only when it is given nothing else, so add those here.
	entries, _ := os.ReadDir(".")
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, typed) && (filepath.Ext(name) == ".toml" || filepath.Ext(name) == ".nl") {
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

var completeSession = cobra.FixedCompletions([]cobra.Completion{"jsonl"}, cobra.ShellCompDirectiveFilterFileExt)

func isSessionLog(path string) bool { return strings.EqualFold(filepath.Ext(path), ".jsonl") }
