package session

import (
	"errors"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/logging"
)

func blankRun(archive *archive, number int, note string, fork *logging.Fork) Run {
	return Run{
		Number: number, Note: note, Fork: fork,
		archive: archive, track: &track{stride: 1}, history: map[refKey][]Transition{},
	}
}

func (s *Session) newRun(note string) *Run {
	run := new(blankRun(s.archive, 1, note, nil))
	for _, other := range s.Runs {
		run.Number = max(run.Number, other.Number+1)
	}
	s.Runs = append(s.Runs, run)
	s.changes++
	return run
}

// begin starts a run, and shows it.
func (s *Session) begin(subject *Subject, settings []engine.Setting, note string, steps int) {
	run := s.newRun(note)
	run.Subject, run.settings = subject, settings
	s.Run, s.Selected = run, -1
	s.Pause()
	s.steps = steps
	s.dispatch()
}

// Rerun solves again from the start, at full speed, with the current options and more.
func (s *Session) Rerun(more ...engine.Setting) error {
	old := s.Run
	if old.Subject.Inert != nil {
		return old.Subject.Inert
	}
	options, err := old.Options().With(more...)
	if err != nil {
		return err
	}
	settings := append(old.choices(len(old.Frames)), more...)
	s.begin(old.Subject, settings, differences(old.OptionsAt(-1), options), fullSpeed)
	old.pending = nil
	return nil
}

// Fork continues from the selected iteration as a new run, which is paused.
// Until it is edited, it repeats its parent, later edits and all.
func (s *Session) Fork() error {
	parent, k := s.Run, s.Selected
	if parent.Subject.Inert != nil {
		return parent.Subject.Inert
	}
	if k < 0 {
		return errors.New("the run has no iteration to fork from")
	}
	run := s.newRun("")
	run.Fork = &logging.Fork{Run: parent.Number, Iteration: k}
	run.inherit(parent)
	s.Show(run)
	return nil
}

// SelectedOptions returns the options that an edit would add to.
func (s *Session) SelectedOptions() engine.Options {
	if s.Selected < s.Run.Last() {
		return s.Run.OptionsAt(s.Selected)
	}
	return s.Run.Options()
}

// Set changes an option from the iteration after the selected one. The past
// cannot change, so an edit made there forks.
func (s *Session) Set(setting engine.Setting) error {
	if s.Run.Subject.Inert != nil {
		return s.Run.Subject.Inert
	}
	before := s.SelectedOptions()
	after, err := before.With(setting)
	if err != nil || slices.Equal(before.Settings(), after.Settings()) {
		return err
	}
	if err := s.Run.Subject.Check(after.Settings()...); err != nil {
		return err
	}
	if s.Selected < s.Run.Last() {
		if err := s.Fork(); err != nil {
			return err
		}
	}
	s.Run.pending = append(s.Run.pending, setting)
	s.dispatch()
	return nil
}

// Edit starts a run, paused, on the problem with a value changed as by [Subject.With].
func (s *Session) Edit(name, value string) error {
	old := s.Run
	subject, err := old.Subject.With(name, value)
	if err != nil {
		return err
	}
	note := name + "=" + strings.TrimSpace(value)
	// Several edits in a row make one run.
	if last := len(s.Runs) - 1; last > 0 && old == s.Runs[last] && old.Last() < 1 && old.Fork == nil && old.Note != "" {
		s.Runs, note = s.Runs[:last], old.Note+", "+note
	}
	s.begin(subject, old.choices(len(old.Frames)), note, 1)
	return nil
}

// Reload reruns on a new version of the problem's file. The user's settings
// stay, but for those that the file has changed since.
func (s *Session) Reload(subject *Subject) {
	old := s.Run
	settings := slices.DeleteFunc(old.choices(len(old.Frames)), func(setting engine.Setting) bool {
		return old.Subject.File.Options.Text(setting.Name) != subject.File.Options.Text(setting.Name)
	})
	s.begin(subject, settings, "file saved", fullSpeed)
}
