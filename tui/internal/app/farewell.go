package app

import (
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// quit ends the explorer once the session is kept. If it cannot be, the
// explorer stays so that the user can export it, and the next quit is final.
func (m *Model) quit() {
	if m.Session == nil || !m.Unsaved() || m.farewell.tried {
		m.quitting = true
		return
	}
	m.farewell.tried, m.playing = true, false
	m.Stop()
	m.Say("Keeping the session…")
	m.draw()
	m.terminal.show(m.picture)
	if err := m.KeepNow(); err != nil {
		m.Check(fmt.Errorf("%w. e exports it, and q quits without it", err))
		return
	}
	m.quitting = true
}

// keep has the session's new work written, and says once if that has failed.
func (m *Model) keep() {
	if err := m.Keep(); err != nil && !m.farewell.warned && !m.farewell.tried && m.Dialog == nil && m.Notice == nil {
		m.farewell.warned = true
		m.Check(fmt.Errorf("%w. e exports it", err))
	}
}

// leave ends the work in hand, keeps what was not exported, and says on w where.
func (m *Model) leave(w io.Writer) error {
	const patience = 500 * time.Millisecond // a user's function may never return
	m.end()
	m.CancelQueries()
	m.file.close()
	for _, offered := range m.farewell.offered {
		offered.Acknowledge()
	}
	if m.Session != nil {
		m.Stop()
		m.farewell.retire(m.Session)
	}
	waitOrElse(&m.working, patience, func() {})
	waitOrElse(&m.farewell.saving, patience, func() { _, _ = fmt.Fprintln(w, "Keeping the session…") })
	m.farewell.saving.Wait()
	for _, path := range m.farewell.paths {
		_, _ = fmt.Fprintf(w, "The session is kept. To return to it:\n  %s replay %s\n", version.Program, wording.SafeLine(wording.ShellWord(path)))
	}
	return errors.Join(m.farewell.errs...)
}

func waitOrElse(group *sync.WaitGroup, patience time.Duration, otherwise func()) {
	done := make(chan struct{})
	go func() {
		group.Wait()
		close(done)
	}()
	select {
	case <-done:
	case <-time.After(patience):
		otherwise()
	}
}

// farewell keeps the sessions that have left the screen.
type farewell struct {
	tried   bool                  // to keep the session on screen
	warned  bool                  // that it is not being kept
	offered []session.KeptSession // as cut short
	saving  sync.WaitGroup
	mu      sync.Mutex
	paths   []string
	errs    []error
}

func (f *farewell) retire(s *session.Session) {
	seal := s.Seal()
	f.saving.Go(func() {
		path, err := seal()
		closeErr := s.Close()
		f.mu.Lock()
		defer f.mu.Unlock()
		if f.errs = append(f.errs, err, closeErr); path != "" && err == nil {
			f.paths = append(f.paths, path)
		}
	})
}
