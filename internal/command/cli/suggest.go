package cli

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// didYouMean returns the end of a message that suggests the nearest name, if one is near.
func didYouMean(typed, prefix string, names []string) string {
	if name := wording.Nearest(typed, names); name != "" {
		return "; did you mean " + prefix + name + "?"
	}
	return ""
}

func commandNames(root *cobra.Command) (names []string) {
	for _, command := range root.Commands() {
		if !command.Hidden {
			names = append(names, command.Name())
		}
	}
	return names
}

func flagNames(command *cobra.Command) (names []string) {
	command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return names
}

func explainFlagError(command *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		if flag := invalid.GetFlag(); flag.NoOptDefVal != "" {
			return usagef("--%s takes no value", flag.Name)
		}
		return usageError{invalid.Unwrap()} // ours name the flag and the value
	}
	if missing, ok := errors.AsType[*pflag.ValueRequiredError](err); ok {
		return usagef("--%s needs a value", missing.GetFlag().Name)
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		return unknownFlag(command, unknown)
	}
	return usageError{err}
}

func unknownFlag(command *cobra.Command, unknown *pflag.NotExistError) error {
	if words := command.Flags().Args(); !command.HasParent() && len(words) > 0 {
		if err := mistypedCommand(command, words[0]); err != nil {
			return err
		}
	}
	name, dashes := unknown.GetSpecifiedName(), "--"
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		name, _, _ = strings.Cut(letters, "=")
		dashes = "-"
	}
	for _, other := range command.Root().Commands() {
		if other.Flags().Lookup(name) != nil && command.Flags().Lookup(name) == nil {
			return usagef("--%s is a flag of the command %s, and goes after it", name, other.Name())
		}
	}
	if option, negated := strings.CutPrefix(name, "no-"); negated && command.Flags().Lookup(option) != nil && (engine.Options{}).Text(option) == "on" {
		return usagef("there is no flag %s%s; did you mean --%s off?", dashes, name, option)
	}
	return usagef("there is no flag %s%s%s", dashes, name, didYouMean(name, "--", flagNames(command)))
}

// mistypedCommand returns an error if word is near a command's name, and does not look like a file's.
func mistypedCommand(root *cobra.Command, word string) error {
	hint := didYouMean(word, "", commandNames(root))
	if strings.EqualFold(word, "version") {
		hint = "; did you mean --version?"
	}
	if hint == "" || strings.ContainsAny(word, `./\`) {
		return nil
	}
	return usagef("there is no command, file or gallery problem %q%s", word, hint)
}

// surplus explains an argument too many.
func surplus(word string) error {
	hint := ""
	if name, _, ok := strings.Cut(word, "="); ok {
		hint = "; did you mean --set " + word + "?"
		if (engine.Options{}).Text(name) != "" {
			hint = "; did you mean --" + word + "?"
		}
	}
	return usagef("%q is an argument too many%s", word, hint)
}

// commandLine spells out a command to suggest, so that it can be pasted into a shell.
func commandLine(args ...string) string {
	line := version.Program
	for _, arg := range args {
		line += " " + wording.ShellWord(arg)
	}
	return line
}
