package session

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/atomicfile"
	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
)

// LogSuffix ends the name of a session log.
const LogSuffix = ".jsonl"

const keptSessions = 10

// stateFolder returns where the sessions are kept that were not exported.
func stateFolder() (folder string, err error) {
	switch folder = os.Getenv("XDG_STATE_HOME"); {
	case filepath.IsAbs(folder):
	case runtime.GOOS == "windows":
		folder, err = os.UserCacheDir()
	case runtime.GOOS == "darwin":
		folder, err = os.UserConfigDir()
	default:
		folder, err = os.UserHomeDir()
		folder = filepath.Join(folder, ".local", "state")
	}
	return filepath.Join(folder, version.Program, "sessions"), err
}

// Kept returns the paths of the sessions in the state folder, the latest first.
func Kept() []string {
	folder, err := stateFolder()
	if err != nil {
		return nil
	}
	entries, _ := os.ReadDir(folder) // there may be none yet
	var paths []string
	for _, entry := range slices.Backward(entries) {
		if name := entry.Name(); strings.HasSuffix(name, LogSuffix) && unicode.IsDigit(rune(name[0])) {
			paths = append(paths, filepath.Join(folder, name))
		}
	}
	return paths
}

// Keep saves the session in the state folder, which holds the latest few, or
// failing that among the temporary files. It returns the path.
func (r Record) Keep() (string, error) {
	folder, err := stateFolder()
	if err == nil {
		err = os.MkdirAll(folder, 0o700)
	}
	var path string
	if err == nil {
		path, err = r.keepIn(folder)
	}
	if err != nil {
		if path, fallbackErr := r.keepIn(os.TempDir()); fallbackErr == nil {
			return path, nil
		}
		return "", fmt.Errorf("the session could not be kept: %w", err)
	}
	others := slices.DeleteFunc(Kept(), func(other string) bool { return other == path })
	for _, old := range others[min(len(others), keptSessions-1):] {
		_ = os.Remove(old) // one too many does no harm
	}
	return path, nil
}

func (r Record) keepIn(folder string) (string, error) {
	stem := filepath.Join(folder, time.Now().Format("2006-01-02-150405-")+r.shown.Subject.Stem())
	for {
		path := FreshName(stem, LogSuffix)
		err := atomicfile.Create(path, func(w io.Writer) error { return r.WriteLog(context.Background(), w, engine.LevelFiner) })
		if !errors.Is(err, fs.ErrExist) {
			return path, err
		}
	}
}

// FreshName returns stem+suffix, with a number between them if that file exists.
func FreshName(stem, suffix string) string {
	path := stem + suffix
	for n := 2; ; n++ {
		if _, err := os.Lstat(path); err != nil {
			return path
		}
		path = fmt.Sprintf("%s-%d%s", stem, n, suffix)
	}
}

// Stem returns a name for the subject's files that any system takes.
func (s *Subject) Stem() string {
	const longest = 40
	name := s.Name()
	if s.Source != nil {
		name = strings.TrimSuffix(filepath.Base(s.Source.Name), filepath.Ext(s.Source.Name))
	}
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' })
	if stem := []rune(strings.Join(words, "-")); len(stem) > 0 {
		return string(stem[:min(len(stem), longest)])
	}
	return "problem"
}
