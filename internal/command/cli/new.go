package cli

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/internal/shared/atomicfile"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// starters holds KIND.toml, and any file that goes with it. "STEM.csv" in one stands for the table's name.
//
//go:embed starters
var starters embed.FS

var starterKinds = []string{"design", "fit", "control", "simulator"}

func newNewCommand() *cobra.Command {
	var kind string
	command := &cobra.Command{
		Use:   "new FILE.toml",
		Short: "Write a commented problem file to begin from",
		Long: `Write a commented problem file that can be solved as it is. A fit comes with
FILE.csv, and a simulator with FILE.py. No existing file is replaced.`,
		Example: `  minconnlp-tui new beam.toml
  minconnlp-tui solve beam.toml
  minconnlp-tui new decay.toml --kind fit`,
		Args: oneArgument("a name for the file, such as beam.toml"),
		RunE: func(command *cobra.Command, args []string) error {
			return writeStarter(command.OutOrStdout(), args[0], strings.ToLower(kind))
		},
	}
	command.Flags().StringVar(&kind, "kind", starterKinds[0], "The `KIND` of problem: design (the default), fit, control or simulator.")
	completeFlag(command, "kind", starterKinds...)
	return command
}

func writeStarter(stdout io.Writer, path, kind string) error {
	switch extension := filepath.Ext(path); {
	case !slices.Contains(starterKinds, kind):
		return usagef("the kind must be design, fit, control or simulator, not %q", kind)
	case os.IsPathSeparator(path[len(path)-1]):
		return usagef("%q names no file", path)
	case extension == "":
		path += ".toml"
	case !strings.EqualFold(extension, ".toml"):
		return usagef("a problem file's name ends in .toml, and %s does not", path)
	}
	files := starterFiles(path, kind)
	if err := createAll(files); err != nil {
		return err
	}
	written, explore := path, commandLine(path)
	if len(files) > 1 {
		written += " and " + files[1].path
	}
	if kind == "simulator" {
		explore = commandLine(path, "--simulator", "python3 "+oneWord(files[1].path))
	}
	_, err := fmt.Fprintf(stdout, "Wrote %s. Edit it, then explore it with: %s\n", wording.SafeLine(written), wording.SafeLine(explore))
	return err
}

// oneWord keeps a path whole in a simulator's command.
func oneWord(path string) string {
	if strings.ContainsAny(path, " \t") {
		return "'" + path + "'"
	}
	return path
}

type newFile struct {
	path     string
	contents []byte
}

// starterFiles returns the problem file, and then any that goes with it.
func starterFiles(path, kind string) []newFile {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	problem, err := starters.ReadFile("starters/" + kind + ".toml")
	if err != nil {
		return []newFile{{path, problems.Starter()}}
	}
	files := []newFile{{path, bytes.ReplaceAll(problem, []byte(`"STEM.csv"`), []byte(strconv.Quote(filepath.Base(stem+".csv"))))}}
	for _, extension := range []string{".csv", ".py"} {
		if contents, err := starters.ReadFile("starters/" + kind + extension); err == nil {
			files = append(files, newFile{stem + extension, contents})
		}
	}
	return files
}

// createAll writes all the files, or none.
func createAll(files []newFile) error {
	for k, file := range files {
		err := atomicfile.Create(file.path, func(w io.Writer) error {
			_, err := w.Write(file.contents)
			return err
		})
		if errors.Is(err, fs.ErrExist) {
			err = fmt.Errorf("%s exists already, and was left as it is", file.path)
		}
		if err != nil {
			for _, created := range files[:k] {
				err = errors.Join(err, os.Remove(created.path))
			}
			return err
		}
	}
	return nil
}
