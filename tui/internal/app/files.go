package app

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems"
	"github.com/minconnlp/minconnlp-tui/tui/internal/dialogs"
	"github.com/minconnlp/minconnlp-tui/tui/internal/panes"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// open loads the picker's choice.
func (m *Model) open(choice dialogs.Choice) {
	m.opening = choice.Ref
	m.Say("Opening " + choice.Ref + "…")
	m.Go(func(context.Context) func() {
		s, notice, err := m.load(choice)
		return func() {
			switch m.Notice = nil; {
			case m.opening != choice.Ref:
				if s != nil {
					m.Check(s.Close())
				}
				return
			case err != nil:
				m.Dialog = &dialogs.Mistake{Title: "Cannot open " + filepath.Base(choice.Ref), Err: err, Advice: "esc goes back to the list."}
			default:
				if m.adopt(s); notice != "" {
					m.Say(notice)
				}
			}
			m.opening = ""
		}
	})
}

func (m *Model) load(choice dialogs.Choice) (s *session.Session, notice string, err error) {
	if choice.Log {
		return session.Replay(choice.Ref)
	}
	subject, err := session.Load(choice.Ref)
	if err == nil {
		s, err = session.New(subject, m.settings...)
	}
	return s, "", err
}

// adopt puts a session on screen. The one that was there is kept and closed.
func (m *Model) adopt(s *session.Session) {
	if m.Session != nil {
		m.CancelQueries()
		m.watcher.close()
		m.farewell.retire(m.Session)
	}
	m.Session, m.views, m.view, m.farewell.tried = s, panes.All(), 0, false
	m.picker, m.Dialog, m.watcher, m.fileError, m.playing = nil, nil, nil, nil, false
	if source := s.Run.Subject.Source; source != nil && source.Path != "" {
		w, err := watch(*source)
		if err != nil {
			m.Say("Saving the file will not reload it: " + err.Error())
			return
		}
		m.watcher = w
		m.awaitSave()
	}
}

// watcher waits for a problem's file to be saved.
type watcher struct {
	events *fsnotify.Watcher
	path   string
	names  []string // of the file, and of its target if it is a link
	seen   []byte
}

// watch looks at the file's folder, since many editors save by replacing the file.
func watch(source problems.Source) (*watcher, error) {
	events, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, err
	}
	w := &watcher{events: events, path: source.Path, seen: source.Data}
	paths := []string{source.Path}
	if target, err := filepath.EvalSymlinks(source.Path); err == nil {
		paths = append(paths, target)
	}
	for _, path := range paths {
		w.names = append(w.names, filepath.Base(path))
		if err := events.Add(filepath.Dir(path)); err != nil {
			w.close()
			return nil, err
		}
	}
	return w, nil
}

func (w *watcher) close() {
	if w != nil {
		_ = w.events.Close() // nothing is lost with it
	}
}

// next waits until the file has new contents, and reports false once the watcher is closed.
func (w *watcher) next() (problems.Source, bool) {
	const settling = 120 * time.Millisecond // a save is several events
	var quiet <-chan time.Time
	for {
		select {
		case event, open := <-w.events.Events:
			if !open {
				return problems.Source{}, false
			}
			if slices.Contains(w.names, filepath.Base(event.Name)) {
				quiet = time.After(settling)
			}
		case err := <-w.events.Errors: // events may have been lost
			if err == nil {
				return problems.Source{}, false // it has been closed
			}
			quiet = time.After(settling)
		case <-quiet:
			// A file that has gone is no mistake: the session has its own copy.
			if source, err := problems.Open(w.path); err == nil && source.Path != "" && !bytes.Equal(source.Data, w.seen) {
				w.seen = source.Data
				return source, true
			}
		}
	}
}

func (m *Model) awaitSave() {
	w := m.watcher
	m.await(func() then {
		source, saved := w.next()
		return func() {
			if saved && w == m.watcher {
				m.reload(source)
			}
		}
	})
}

// reload compiles the saved file with the edits that still fit it.
func (m *Model) reload(source problems.Source) {
	w, edited := m.watcher, source
	edited.Overrides = m.Run.Subject.Source.Overrides
	m.Go(func(context.Context) func() {
		subject, err := session.FromSource(edited)
		if err != nil && len(edited.Overrides) > 0 {
			subject, err = session.FromSource(source)
		}
		return func() {
			if w == m.watcher {
				m.awaitSave()
				m.reloaded(filepath.Base(source.Path), subject, err)
			}
		}
	})
}

func (m *Model) reloaded(name string, subject *session.Subject, err error) {
	if m.fileError = err; err != nil {
		m.Dialog = &dialogs.Mistake{Title: name + " has a mistake", Err: err, Advice: "The last run stays as it is. Save the file again to reload it."}
		return
	}
	if _, mistake := m.Dialog.(*dialogs.Mistake); mistake {
		m.Dialog = nil
	}
	m.playing = false
	m.Reload(subject)
	notice := fmt.Sprintf("%s was saved, and run %d solves it.", name, m.Run.Number)
	var edits []string
	for _, override := range subject.Source.Overrides {
		edits = append(edits, override.Name)
	}
	if len(edits) > 0 {
		notice += " Your values of " + wording.List(edits, 3) + " still override the file's."
	}
	m.Say(notice)
}
