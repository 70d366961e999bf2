package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/logging"
)

var exportFormats = []string{"text", "csv", "svg"}

type exportFlags struct {
	format string
	level  levelFlag
	run    int
}

func newExportCommand() *cobra.Command {
	var flags exportFlags
	command := &cobra.Command{
		Use:   "export SESSION.jsonl",
		Short: "Print a session log as text, CSV or SVG",
		Long: `Print a session log on standard output: as the text report, as a CSV table of
the iterations, or as an SVG plot of the convergence.`,
		Example: `  minconnlp-tui solve hs071 --log run.jsonl
  minconnlp-tui export run.jsonl --log-level finer
  minconnlp-tui export run.jsonl --format svg > run.svg`,
		Args:              oneArgument("a session log"),
		ValidArgsFunction: completeSession,
		RunE:              func(command *cobra.Command, args []string) error { return flags.export(command, args[0]) },
	}
	command.Flags().StringVar(&flags.format, "format", "text", "The `FORMAT`: text (the default), csv or svg.")
	completeFlag(command, "format", exportFormats...)
	flags.level.add(command, "The `LEVEL` of detail: config (the default), fine, finer or finest. From finer on, the CSV has the variables.")
	command.Flags().Func("run", "Only the run with this `NUMBER`.", func(text string) (err error) {
		if flags.run, err = strconv.Atoi(text); err != nil || flags.run < 1 {
			return fmt.Errorf("--run takes the number of a run, from 1, not %q", text)
		}
		return nil
	})
	completeFlag(command, "run")
	return command
}

func (f *exportFlags) export(command *cobra.Command, path string) error {
	format, level := strings.ToLower(f.format), f.level.level
	if !slices.Contains(exportFormats, format) {
		return usagef("the format must be text, csv or svg, not %q", f.format)
	}
	switch format {
	case "csv":
		level = max(level, engine.LevelFiner)
	case "svg":
		level = engine.LevelConfig
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	session, err := readSession(file, level)
	if err != nil {
		return err
	}
	if session.CutOff {
		note(command, path+" is cut off; this is all up to its last whole record")
	} else if session.CutShort {
		note(command, path+" was cut short: it stops in the course of a run")
	}
	var runs []logging.Run
	for _, run := range session.Runs {
		if f.run == 0 || f.run == run.Number {
			whole, _ := session.History(run.Number)
			runs = append(runs, whole)
		}
	}
	switch {
	case len(session.Runs) == 0:
		return fmt.Errorf("%s holds no run", path)
	case len(runs) == 0:
		return fmt.Errorf("%s has no run %d; its last is run %d", path, f.run, session.Runs[len(session.Runs)-1].Number)
	}
	if recorded := recordedLevel(runs, level); recorded > level {
		note(command, fmt.Sprintf("%s holds nothing beyond %s", path, logging.LevelName(recorded)))
	}
	switch format {
	case "csv":
		return logging.WriteCSV(command.OutOrStdout(), runs...)
	case "svg":
		return logging.WriteSVG(command.OutOrStdout(), runs...)
	}
	return logging.WriteText(command.OutOrStdout(), level, runs...)
}

func readSession(file *os.File, level slog.Level) (session *logging.Session, err error) {
	reader, err := logging.NewFileReader(file)
	if err == nil {
		session, err = reader.ReadAll(level)
	}
	if _, named := errors.AsType[*fs.PathError](err); err != nil && !named {
		err = fmt.Errorf("%s: %w", file.Name(), err)
	}
	return session, err
}

// recordedLevel returns the fullest level among the runs' events. Runs that
// ended before any iteration lack nothing, so theirs is the level wanted.
func recordedLevel(runs []logging.Run, wanted slog.Level) slog.Level {
	level, iterated := engine.LevelConfig, false
	for _, run := range runs {
		for _, event := range run.Events {
			if _, aside := event.(logging.Message); aside {
				continue
			}
			_, iteration := event.(engine.Iteration)
			level, iterated = min(level, event.Level()), iterated || iteration
		}
	}
	if !iterated {
		return wanted
	}
	return level
}
