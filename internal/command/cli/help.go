package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

const helpWidth, flagWidth = 80, 25

// addHelp gives root its help, version and completions. Cobra's own would answer
// a mistyped command or shell with a page of help and success.
func addHelp(root *cobra.Command) {
	root.SetUsageFunc(printUsage)
	root.Version = version.Number
	root.SetVersionTemplate(version.Program + " " + version.Number + "\n")
	root.PersistentFlags().BoolP("help", "h", false, "Show this help.")
	root.Flags().BoolP("version", "v", false, "Show the version.")

	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"})
	completion.Short = "Print a shell's completion script"
	completion.Long = "Print the script that makes Tab complete commands, flags and problems. A shell's\nown help, as in 'completion zsh --help', says how to install it."
	completion.Example = "  source <(minconnlp-tui completion bash)"
	completion.Args = oneArgument("a shell: bash, zsh, fish or powershell")
	completion.RunE = func(_ *cobra.Command, args []string) error {
		return usagef("the shell must be bash, zsh, fish or powershell, not %q", args[0])
	}

	root.InitDefaultHelpCmd()
	help, _, _ := root.Find([]string{"help"})
	help.Long = "Show the help of a command."
	help.Args = func(_ *cobra.Command, args []string) error {
		if found, _, _ := root.Find(args); found == root && len(args) > 0 {
			return fmt.Errorf("there is no command %q%s", args[0], didYouMean(args[0], "", commandNames(root)))
		}
		return nil
	}
}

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
		if flag.Name != "help" && (engine.Options{}).Text(flag.Name) == "" {
			writeFlag(&b, flag)
		}
	})
	writeFlag(&b, command.Root().PersistentFlags().Lookup("help"))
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
	writeEntry(b, name+" "+placeholder, flagWidth, usage)
}

func writeOptions(b *strings.Builder) {
	b.WriteString("\nThe solver's options, as in --tolerance 1e-8. They override the file's.\n")
	for _, option := range engine.OptionTable() {
		text := option.Meaning
		if len(option.Choices) > 0 {
			text += " One of " + strings.Join(option.Choices, ", ") + "."
		}
		writeEntry(b, "--"+option.Name, flagWidth, text+" Default: "+option.Default+".")
	}
}

// writeEntry writes a name, and beside it a text that wraps in its own column.
func writeEntry(b *strings.Builder, name string, nameWidth int, text string) {
	for _, line := range wording.Hang(fmt.Sprintf("  %-*s", nameWidth, name+" "), text, helpWidth) {
		b.WriteString(line + "\n")
	}
}
