package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/problems"
)

func newListCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the gallery of built-in problems",
		Long:  "List the built-in problems. Any command that takes a PROBLEM takes these names.",
		Example: `  minconnlp-tui list
  minconnlp-tui solve hs071`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return surplus(args[0])
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			_, err := io.WriteString(command.OutOrStdout(), galleryTable(problems.Gallery()))
			return err
		},
	}
}

func galleryTable(entries []problems.Entry) string {
	width := 0
	for _, entry := range entries {
		width = max(width, len(entry.Name))
	}
	var b strings.Builder
	fmt.Fprintf(&b, "  %-*s  variables  constraints\n", width, "")
	topic := ""
	for _, entry := range entries {
		if entry.Topic != topic {
			if topic != "" {
				b.WriteString("\n")
			}
			topic = entry.Topic
			b.WriteString(topic + "\n")
		}
		fmt.Fprintf(&b, "  %-*s  %9d  %11d  %s\n", width, entry.Name, entry.Variables, entry.Constraints, entry.Title)
	}
	return b.String()
}
