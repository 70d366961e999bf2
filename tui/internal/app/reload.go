package app

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems"
	"github.com/minconnlp/minconnlp-tui/tui/internal/dialogs"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// problemFile is the file that the session's problem came from.
type problemFile struct {
	path    string          // absolute
	seen    problems.Source // as it was last read
	data    []dataFile
	saved   string   // the name of the file that changed last
	reads   int      // that found a change, to tell the latest reload from an earlier one
	mistake error    // in what was last read
	watcher *watcher // nil if the system gives none
}

// follow has the source's file reloaded whenever it changes.
func (m *Model) follow(source problems.Source) {
	path, err := filepath.Abs(source.Path)
	m.file = &problemFile{path: path, seen: source, data: dataFilesOf(source)}
	if err != nil {
		m.Say(unwatched + err.Error())
		return
	}
	m.watchFiles(m.file)
}

const unwatched = "Saving the file will not reload it, but r will: "

// watchFiles watches the problem file and its data files, unless just those are watched already.
func (m *Model) watchFiles(file *problemFile) {
	paths := append([]string{file.path}, watchable(file.data)...)
	if file.watcher != nil && slices.Equal(file.watcher.files, paths) {
		return
	}
	file.watcher.close()
	var err error
	if file.watcher, err = watch(paths...); err != nil {
		m.Say(unwatched + err.Error())
		return
	}
	m.awaitSave(file, file.watcher)
}

func (f *problemFile) close() {
	if f != nil {
		f.watcher.close()
	}
}

func (f *problemFile) name() string { return filepath.Base(f.path) }

// read reports whether the file or its data has new contents, and takes note of them.
func (f *problemFile) read() (changed bool, err error) {
	if info, err := os.Stat(f.path); err != nil || !info.Mode().IsRegular() { // a pipe cannot be read again
		return false, fs.ErrNotExist
	}
	source, err := problems.Open(f.path)
	if err != nil {
		return false, err
	}
	saved := f.path
	if sameContents(source, f.seen) {
		if saved = changedDataFile(f.data); saved == "" {
			return false, nil
		}
	}
	source.Name, source.Simulator, source.Overrides = f.seen.Name, f.seen.Simulator, tableSwaps(f.seen)
	f.seen, f.data, f.saved, f.reads = source, dataFilesOf(source), filepath.Base(saved), f.reads+1
	return true, nil
}

func sameContents(a, b problems.Source) bool {
	return bytes.Equal(a.Data, b.Data) && bytes.Equal(a.Rows, b.Rows) && bytes.Equal(a.Columns, b.Columns)
}

func (m *Model) awaitSave(file *problemFile, w *watcher) {
	m.await(func() then {
		watching := w.next()
		return func() {
			if watching && file == m.file && w == file.watcher {
				m.awaitSave(file, w)
				// A file that has gone is no mistake: the session has its own copy.
				if changed, _ := file.read(); changed {
					m.reload()
				}
			}
		}
	})
}

// rerun solves the file if that has changed unnoticed, and says so if it cannot be the file that it solves.
func (m *Model) rerun() {
	m.playing = false
	if m.file == nil {
		m.Check(m.Rerun())
		return
	}
	switch changed, err := m.file.read(); {
	case changed:
		m.reload()
	case !m.Check(m.Rerun()):
	case err != nil:
		m.Say(fmt.Sprintf("%s cannot be read now, so run %d solves the problem as it was.", m.file.name(), m.Run.Number))
	case m.file.mistake != nil:
		m.Say(fmt.Sprintf("%s still has a mistake, so run %d solves the problem as it was.", m.file.name(), m.Run.Number))
	}
}

// reload compiles what was last read, with the edits that still fit it.
func (m *Model) reload() {
	file, source, edited, reads := m.file, m.file.seen, m.file.seen, m.file.reads
	edited.Overrides = m.Run.Subject.Source.Overrides
	m.watchFiles(file)
	m.Go(func(context.Context) func() {
		subject, err := session.FromSource(edited)
		if err != nil && len(edited.Overrides) > len(source.Overrides) {
			subject, err = session.FromSource(source)
		}
		return func() {
			if file == m.file && reads == file.reads {
				m.reloaded(subject, err)
			}
		}
	})
}

func (m *Model) reloaded(subject *session.Subject, err error) {
	name := m.file.name()
	if m.file.mistake = err; err != nil {
		m.Dialog = &dialogs.Mistake{Title: name + " has a mistake", Err: err, Advice: "The last run stays as it is. E opens the file there, and saving it reloads it."}
		return
	}
	if _, mistake := m.Dialog.(*dialogs.Mistake); mistake {
		m.Dialog = nil
	}
	m.playing = false
	m.Reload(subject)
	notice := fmt.Sprintf("%s was saved, and run %d solves it.", m.file.saved, m.Run.Number)
	var edits []string
	for _, override := range subject.Source.Overrides {
		edits = append(edits, override.Name)
	}
	if len(edits) > 0 {
		notice += " Your values of " + wording.List(edits, 3) + " still override the file's."
	}
	m.Say(notice)
}
