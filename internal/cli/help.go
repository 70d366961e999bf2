package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/version"
	"github.com/minconnlp/minconnlp-tui/internal/wordwrap"
)

const helpWidth = 80

// printUsage replaces cobra's usage, which would bury a command's few flags
// among the solver's many options.
func printUsage(command *cobra.Command) error {
	var b strings.Builder
	fmt.Fprintf(&b, "Usage:\n  %s\n", command.UseLine())
	if !command.HasParent() {
		fmt.Fprintf(&b, "  %s COMMAND [flags]\n  %[1]s STUB -AMPL [NAME=VALUE ...]   (as Pyomo, JuMP and AMPL call it)\n", version.Program)
	}
	if command.HasAvailableSubCommands() {
		b.WriteString("\nCommands:\n")
		for _, sub := range command.Commands() {
			if sub.IsAvailableCommand() {
				writeEntry(&b, sub.Name(), 12, sub.Short)
			}
		}
	}
	if command.HasExample() {
		fmt.Fprintf(&b, "\nExamples:\n%s\n", command.Example)
	}
	b.WriteString("\nFlags:\n")
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		if (engine.Options{}).Text(flag.Name) == "" {
			writeFlag(&b, flag)
		}
	})
	switch {
	case !command.HasParent():
		fmt.Fprintf(&b, "\nThe solver's options are flags too. '%s solve --help' lists them.\n", version.Program)
	case command.Flags().Lookup(engine.OptionTable()[0].Name) != nil:
		writeOptions(&b)
	}
	_, err := io.WriteString(command.OutOrStderr(), b.String())
	return err
}

func writeFlag(b *strings.Builder, flag *pflag.Flag) {
	name := "--" + flag.Name
	if flag.Shorthand != "" {
		name = "-" + flag.Shorthand + ", " + name
	}
	placeholder, usage := pflag.UnquoteUsage(flag)
	writeEntry(b, name+" "+placeholder, 24, usage)
}

func writeOptions(b *strings.Builder) {
	b.WriteString("\nThe solver's options, as in --tolerance 1e-8. They beat the file's [options].\n")
	for _, option := range engine.OptionTable() {
		text := option.Meaning
		if len(option.Choices) > 0 {
			text += " One of " + strings.Join(option.Choices, ", ") + "."
		}
		writeEntry(b, "--"+option.Name, 24, text+" Default: "+option.Default+".")
	}
}

// writeEntry writes a name, and beside it a text that wraps in its own column.
func writeEntry(b *strings.Builder, name string, nameWidth int, text string) {
	for _, line := range wordwrap.Hang(fmt.Sprintf("  %-*s", nameWidth, name+" "), text, helpWidth) {
		b.WriteString(line + "\n")
	}
}
