// Package logfile joins packages problems and logging, which do not know each
// other: it keeps a problem's source in a session log, and logs one solve to a file.
package logfile

import (
	"cmp"
	"fmt"
	"log/slog"
	"os"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
)

const onlyRun = 1

// File is a session log being written. Each record goes straight to the file,
// so a solve that is killed leaves a log that opens.
type File struct {
	file   *os.File
	writer *logging.Writer
}

// Create begins a log of source at path. It replaces an older session log, and
// refuses to replace any other file.
func Create(path string, source problems.Source) (*File, error) {
	if holdsOtherData(path) {
		return nil, fmt.Errorf("%s exists and is not a session log; give the log another name", path)
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("cannot write the session log: %w", err)
	}
	log := &File{file, logging.NewWriter(file, StoreSource(source))}
	if log.writer.WriteRun(logging.Run{Number: onlyRun}) != nil {
		return nil, log.Close()
	}
	return log, nil
}

func holdsOtherData(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return true
	}
	defer file.Close()
	_, err = logging.NewReader(file)
	return err != nil
}

// Handler returns the handler for the solver. It logs at level, but at least
// at FINER, which the explorer's views need.
func (f *File) Handler(level slog.Level) slog.Handler {
	return f.writer.Handler(onlyRun, min(level, engine.LevelFiner))
}

// Close ends the log, and reports whether any of it could not be written.
func (f *File) Close() error {
	if err := cmp.Or(f.writer.Err(), f.file.Close()); err != nil {
		return fmt.Errorf("cannot write the session log: %w", err)
	}
	return nil
}
