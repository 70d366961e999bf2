package app

import (
	"context"
	"path/filepath"
	"slices"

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
		return session.Replay(choice.Ref, nil)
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
		m.file.close()
		m.farewell.retire(m.Session)
	}
	m.Session, m.views, m.view, m.farewell.tried, m.farewell.warned = s, panes.All(), 0, false, false
	m.picker, m.Dialog, m.file, m.playing = nil, nil, nil, false
	if source := s.Run.Subject.Source; source != nil && source.Path != "" {
		m.follow(*source)
	}
}

// readAhead fills the histories of the run on screen from the log that was opened.
func (m *Model) readAhead() {
	if m.Run == m.readRun || !m.Run.InLog() {
		return
	}
	s, run := m.Session, m.Run.Snapshot()
	m.readRun = m.Run
	m.Go(func(ctx context.Context) func() {
		s.ReadAhead(ctx, run)
		return func() {}
	})
}

// offerCutShort tells of the latest session that an explorer did not get to close.
func (m *Model) offerCutShort() {
	if m.Session != nil && m.Run.Subject.InGo() {
		return // it could not be opened from here
	}
	m.farewell.offered = slices.DeleteFunc(session.Kept(), func(k session.KeptSession) bool { return !k.CutShort })
	if len(m.farewell.offered) == 0 {
		return
	}
	how := "p, then enter, returns to it."
	if m.picker != nil {
		how = "enter returns to it."
	}
	m.Say("The session " + filepath.Base(m.farewell.offered[0].Path) + " was cut short, and is kept. " + how)
}
