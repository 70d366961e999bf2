package session

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Breakpoint pauses a run at an iteration where it holds.
type Breakpoint struct {
	Name   string // of a preset, or the text of a condition
	Preset bool
	On     bool
	// Err says why a condition does not fit the problem on screen, after an edit.
	Err error

	holds   func(Moment) bool
	subject *Subject // the one that a condition was compiled for
}

func presets() []Breakpoint {
	preset := func(name string, holds func(Moment) bool) Breakpoint {
		return Breakpoint{Name: name, Preset: true, holds: holds}
	}
	return []Breakpoint{
		preset("working set changed", func(m Moment) bool { return len(m.Figures.Changes) > 0 }),
		preset("regularised step", func(m Moment) bool { return m.Step == engine.StepRegularised }),
		preset("step cut", func(m Moment) bool { return m.Figures.Cuts > 0 }),
		preset("evaluation failed", func(m Moment) bool { return m.Figures.Undefined > 0 }),
		preset("safeguard acted", func(m Moment) bool { return len(m.Safeguards) > 0 }),
	}
}

// AddCondition sets a breakpoint on an expr condition.
func (s *Session) AddCondition(text string) error {
	holds, err := compileCondition(text, s.Run.Subject.Outline)
	if err == nil {
		s.Breakpoints = append(s.Breakpoints, Breakpoint{Name: text, On: true, holds: holds, subject: s.Run.Subject})
	}
	return err
}

// armed returns the breakpoints that are on, compiled for the run on screen.
func (s *Session) armed() []Breakpoint {
	for k := range s.Breakpoints {
		if b := &s.Breakpoints[k]; !b.Preset && b.subject != s.Run.Subject {
			b.subject = s.Run.Subject
			b.holds, b.Err = compileCondition(b.Name, b.subject.Outline)
		}
	}
	return slices.DeleteFunc(slices.Clone(s.Breakpoints), func(b Breakpoint) bool { return !b.On || b.Err != nil })
}

// firstHit returns the name of the first breakpoint that holds, or "". None holds at the start.
func firstHit(breakpoints []Breakpoint, m Moment) string {
	if len(breakpoints) == 0 || m.Number == 0 {
		return ""
	}
	if m.Figures == nil {
		m.Frame = &Frame{Iteration: m.Iteration, Figures: &engine.Figures{}}
	}
	for _, b := range breakpoints {
		if b.holds(m) {
			return b.Name
		}
	}
	return ""
}
