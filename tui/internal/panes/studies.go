package panes

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// StudiesView is the name of the view that holds a [Studies].
const StudiesView = "Studies"

// Studies shows the latest multistart, sweep and trial of remedies, one at a time.
type Studies struct {
	pages [studyKinds]studyPage // nil for a kind that has not been run
	shown int
	// As last typed.
	starts, over string
}

const (
	multistartKind = iota
	sweepKind
	remediesKind
	studyKinds
)

// studyPage shows one study.
type studyPage interface {
	scene.Pane
	Done() <-chan struct{}
	stop()
}

func running(page studyPage) bool {
	select {
	case <-page.Done():
		return false
	default:
		return true
	}
}

// AskStarts asks for the number of starts of a multistart, and begins it.
func (v *Studies) AskStarts(s *scene.Scene) {
	if v.starts == "" {
		v.starts = strconv.Itoa(studies.DefaultStarts)
	}
	about := "The first start is the problem's own. The others are spread over the bounds, or around that start where there are none."
	s.Dialog = scene.NewPrompt("Multistart", "starts", v.starts, about, func(text string) error {
		starts, err := strconv.Atoi(text)
		if err != nil || starts < 1 {
			return errors.New("the number of starts must be a whole number, at least 1")
		}
		study, err := s.Multistart(starts)
		if err == nil {
			v.starts = text
			v.begin(s, multistartKind, &minimaPage{Multistart: study})
		}
		return err
	})
}

// AskSweep asks for the range of a sweep, and begins it.
func (v *Studies) AskSweep(s *scene.Scene) {
	var names []string
	for _, parameter := range s.Run.Subject.File.Parameters {
		names = append(names, parameter.Name)
		if value, err := strconv.ParseFloat(parameter.Value, 64); v.over == "" && err == nil && value != 0 {
			v.over = fmt.Sprintf("%s=%g..%g:16", parameter.Name, value/2, 2*value)
		}
	}
	about := "Write NAME=FROM..TO:COUNT or NAME=[A,B,C]. The name can be a bound, such as " + s.Problem().Variables[0].Name + ".max"
	if names != nil {
		about += ", or a parameter: " + strings.Join(names, ", ")
	}
	s.Dialog = scene.NewPrompt("Sweep", "over", v.over, about+".", func(text string) error {
		over, err := studies.ParseRange(text)
		if err != nil {
			return err
		}
		study, err := s.Sweep(over)
		if err == nil {
			v.over = text
			v.begin(s, sweepKind, &sweepPage{Sweep: study})
		}
		return err
	})
}

// TryRemedies begins a trial of remedies for the run on screen.
func (v *Studies) TryRemedies(s *scene.Scene) {
	if study, err := s.TryRemedies(); s.Check(err) {
		v.begin(s, remediesKind, &remediesPage{Remedies: study})
	}
}

func (v *Studies) begin(s *scene.Scene, kind int, page studyPage) {
	if old := v.pages[kind]; old != nil {
		old.stop()
	}
	v.pages[kind], v.shown = page, kind
	s.ShowView(StudiesView)
	s.RedrawUntil(page.Done())
}

// Hints implements [scene.Pane].
func (v *Studies) Hints() ([]keys.Binding, bool) {
	page := v.pages[v.shown]
	if page == nil {
		return []keys.Binding{keys.Starts, keys.Sweep, keys.Remedies}, false
	}
	hints, typing := page.Hints()
	if typing {
		return hints, true
	}
	if running(page) {
		hints = slices.Insert(hints, 1, keys.Stop)
	}
	if v.next() != v.shown {
		hints = append(hints, keys.Studies.Saying("next study"))
	}
	return hints, false
}

func (v *Studies) next() int {
	for step := 1; step < studyKinds; step++ {
		if kind := (v.shown + step) % studyKinds; v.pages[kind] != nil {
			return kind
		}
	}
	return v.shown
}

// Key implements [scene.Pane].
func (v *Studies) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch page := v.pages[v.shown]; {
	case page == nil:
		return false
	case page.Key(key, s):
	case keys.Stop.Is(key) && running(page):
		page.stop()
	case keys.Studies.Is(key):
		v.shown = v.next()
	default:
		return false
	}
	return true
}

// Draw implements [scene.Pane].
func (v *Studies) Draw(a screen.Area, s *scene.Scene) {
	if page := v.pages[v.shown]; page != nil {
		page.Draw(a, s)
		return
	}
	inside := a.Box(StudiesView).Inset(1)
	lines := []screen.Line{{screen.Default.Bold("A study solves many variants of the problem, while you go on working.")}, nil}
	for _, b := range []keys.Binding{keys.Starts, keys.Sweep, keys.Remedies} {
		lines = append(lines, screen.Line{screen.Accent.Bold(b.Label + "  "), screen.Plain(b.Help)})
	}
	inside.Lines(lines)
}

// progressOf says how far a study has come, in a box's caption.
func progressOf[T any](state session.StudyState[T]) screen.Span {
	count := words.Count(state.Finished) + " of " + words.Count(state.Total)
	switch {
	case state.Err != nil:
		return screen.Bad.Bold("✗ " + scene.OneLine(state.Err.Error()))
	case !state.Ended && state.Total == 0:
		return screen.Warn.Bold("▶ solving")
	case !state.Ended:
		return screen.Warn.Bold("▶ solving: " + count + " done")
	case state.Finished < state.Total:
		return screen.Warn.Bold("‖ stopped after " + count)
	}
	return screen.Muted.Text("all " + words.Count(state.Total) + " done")
}

// openVariant makes a run of a study's solve, and shows it.
func openVariant(s *scene.Scene, variant session.Variant) {
	s.Open(variant)
	s.ShowView(Overview)
	s.Say(fmt.Sprintf("Run %d: %s. n steps, c runs to the end, and u goes back to the study.", s.Run.Number, s.Run.Note))
}

// drawAbove writes a paragraph at the top of an area, and returns the rest.
func drawAbove(a screen.Area, text string) screen.Area {
	lines := screen.Wrap(a.W-2, screen.Plain(text))
	top, rest := a.CutTop(min(len(lines)+1, a.H/2))
	top.Inset(1).Lines(lines)
	return rest
}
