package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"github.com/minconnlp/minconnlp-tui/internal/safetext"
	"github.com/minconnlp/minconnlp-tui/internal/version"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// TerminalTheme returns the theme for standard output, as far as the environment tells.
func TerminalTheme() *screen.Theme {
	colors := strings.Split(os.Getenv("COLORFGBG"), ";")
	light := slices.Contains([]string{"7", "15"}, colors[len(colors)-1])
	return screen.NewTheme(termenv.NewOutput(os.Stdout).EnvColorProfile(), !light)
}

// Explore takes over the terminal until the user quits, a signal asks it to or
// ctx ends. Whatever ends it, the terminal is restored and the session is kept.
func (m *Model) Explore(ctx context.Context) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	if runtime.GOOS != "windows" && os.Getenv("TERM") != "linux" {
		// The answer arrives among the keys, so a terminal that gives none delays nothing.
		m.commands = append(m.commands, func() tea.Msg {
			_, _ = os.Stdout.WriteString(ansi.RequestBackgroundColor) // without it the theme stays as it is
			return nil
		})
	}
	program := tea.NewProgram(m, tea.WithAltScreen(), tea.WithMouseCellMotion(), tea.WithoutSignalHandler(), tea.WithFPS(30))
	defer context.AfterFunc(ctx, program.Quit)()
	_, err := program.Run()
	if ctx.Err() != nil {
		err = nil // the terminal may have gone
	}
	return errors.Join(err, m.Finish(os.Stderr))
}

// Finish ends the work in hand, keeps what was not exported, and says on w where.
func (m *Model) Finish(w io.Writer) error {
	const patience = 500 * time.Millisecond // a user's function may never return
	m.end()
	m.CancelQueries()
	m.watcher.close()
	if m.Session != nil {
		m.Stop()
		m.farewell.retire(m.Session)
	}
	waitOrElse(&m.working, patience, func() {})
	waitOrElse(&m.farewell.saving, patience, func() { _, _ = fmt.Fprintln(w, "Keeping the session…") })
	m.farewell.saving.Wait()
	for _, path := range m.farewell.paths {
		_, _ = fmt.Fprintf(w, "The session is kept. To return to it:\n  %s replay %s\n", version.Program, shellWord(path))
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

func shellWord(path string) string {
	if strings.ContainsAny(path, " '&();") {
		path = `"` + path + `"`
	}
	return safetext.Line(path)
}

// farewell keeps the sessions that have left the screen.
type farewell struct {
	saving sync.WaitGroup
	mu     sync.Mutex
	paths  []string
	errs   []error
}

func (f *farewell) retire(s *session.Session) {
	unsaved, record := s.Unsaved(), s.Record()
	f.saving.Go(func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		if unsaved {
			path, err := record.Keep()
			if f.errs = append(f.errs, err); err == nil {
				f.paths = append(f.paths, path)
			}
		}
		f.errs = append(f.errs, s.Close())
	})
}

// backgroundReply picks the terminal's answer about its background out of the
// keys, which is how bubbletea delivers it: ESC ] 11;rgb:1e1e/1e1e/2e2e and BEL or ESC \.
type backgroundReply struct {
	reading bool
	text    string
}

// read reports whether the key is part of the answer and, with its last part, what that says.
func (b *backgroundReply) read(key tea.KeyMsg) (dark, answered, taken bool) {
	const prefix, longest = "11;rgb", 40
	name, text := key.String(), b.text+string(key.Runes)
	switch {
	case name == "alt+]":
		*b = backgroundReply{reading: true}
		return false, false, true
	case !b.reading:
		return false, false, false
	case name == "ctrl+g", name == `alt+\`:
		dark, answered = isDark(b.text)
		*b = backgroundReply{}
		return dark, answered, true
	case key.Type == tea.KeyRunes && len(text) <= longest && (strings.HasPrefix(text, prefix) || strings.HasPrefix(prefix, text)):
		b.text = text
		return false, false, true
	}
	*b = backgroundReply{}
	return false, false, false
}

func isDark(reply string) (dark, ok bool) {
	_, color, _ := strings.Cut(reply, ":")
	channels, luma := strings.Split(color, "/"), 0.0
	if len(channels) < 3 {
		return false, false
	}
	for k, weight := range []float64{0.299, 0.587, 0.114} {
		value, err := strconv.ParseUint(channels[k], 16, 16)
		if err != nil {
			return false, false
		}
		luma += weight * float64(value) / (math.Pow(16, float64(len(channels[k]))) - 1)
	}
	return luma < 0.5, true
}
