package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// nearest returns the name that typed is most likely a slip or a beginning of, or "".
func nearest(typed string, names []string) string {
	typed = strings.ToLower(typed)
	best, least := "", min(2, (len(typed)+1)/3)+1
	for _, name := range names {
		distance := levenshtein.ComputeDistance(typed, name)
		if len(typed) >= 3 && strings.HasPrefix(name, typed) {
			distance = min(distance, 1)
		}
		if distance < least {
			best, least = name, distance
		}
	}
	return best
}

// didYouMean returns the end of a message that suggests the nearest name, if one is near.
func didYouMean(typed, prefix string, names []string) string {
	if name := nearest(typed, names); name != "" {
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
		return usageError{invalid.Unwrap()} // ours name the flag and the value
	}
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return usageError{err}
	}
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
	for _, other := range command.Commands() {
		if other.Flags().Lookup(name) != nil && command.Flags().Lookup(name) == nil {
			return usageError{fmt.Errorf("--%s is a flag of the command %s", name, other.Name())}
		}
	}
	return usageError{fmt.Errorf("there is no flag %s%s%s", dashes, name, didYouMean(name, "--", flagNames(command)))}
}

// mistypedCommand returns an error if word is near a command's name.
func mistypedCommand(root *cobra.Command, word string) error {
	if hint := didYouMean(word, "", commandNames(root)); hint != "" {
		return usageError{fmt.Errorf("there is no command, file or gallery problem %q%s", word, hint)}
	}
	return nil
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
	return usageError{fmt.Errorf("%q is an argument too many%s", word, hint)}
}
