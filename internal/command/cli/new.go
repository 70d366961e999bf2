package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/internal/shared/atomicfile"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems"
)

func newNewCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "new FILE.toml",
		Short: "Write a commented problem file to begin from",
		Long:  "Write a commented problem file that solves as it is. It never replaces a file.",
		Example: `  minconnlp-tui new beam.toml
  minconnlp-tui solve beam.toml`,
		Args: oneArgument("a name for the file, such as beam.toml"),
		RunE: func(command *cobra.Command, args []string) error { return writeStarter(command.OutOrStdout(), args[0]) },
	}
}

func writeStarter(stdout io.Writer, path string) error {
	switch extension := filepath.Ext(path); {
	case os.IsPathSeparator(path[len(path)-1]):
		return usagef("%q names no file", path)
	case extension == "":
		path += ".toml"
	case !strings.EqualFold(extension, ".toml"):
		return usagef("a problem file's name ends in .toml, and %s does not", path)
	}
	err := atomicfile.Create(path, func(w io.Writer) error {
		_, err := w.Write(problems.Starter())
		return err
	})
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists already, and was left as it is", path)
	} else if err != nil {
		return err
	}
	_, err = fmt.Fprintf(stdout, "Wrote %s. Edit it, then explore it with '%s'.\n", wording.SafeLine(path), wording.SafeLine(commandLine(path)))
	return err
}
