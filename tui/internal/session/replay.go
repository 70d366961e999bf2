package session

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/logfile"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// Replay opens the session log at path, at the end of its last run. The notice,
// if there is one, tells the user what cannot be shown. The simulator may be nil.
func Replay(path string, simulator *problems.Simulator) (s *Session, notice string, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, "", err
	}
	s = newSession()
	s.log = file
	var latest *Run
	reader, err := logging.NewFileReader(file)
	if err == nil {
		latest, err = s.load(reader, simulator)
	}
	if err != nil {
		return nil, "", errors.Join(fmt.Errorf("%s: %w", path, err), s.Close())
	}
	s.Run = s.Runs[len(s.Runs)-1]
	s.Selected, s.saved = s.Run.Last(), s.changes
	if reader.CutShort() {
		latest.CutShort = latest.Finished == nil
		notice = "The log was cut short. It is shown up to its last whole record."
		if s.Run.CutShort && s.Run.Subject.Inert == nil {
			notice += " c goes on from there."
		}
	} else if k := slices.IndexFunc(s.Runs, func(r *Run) bool { return r.resumed }); k >= 0 {
		notice = fmt.Sprintf("Run %d was resumed from a saved state, so only its result is shown. The command export prints its iterations.", s.Runs[k].Number)
	}
	return s, notice, nil
}

// load reads the runs, and returns the one that the last record is of.
func (s *Session) load(reader *logging.Reader, simulator *problems.Simulator) (latest *Run, err error) {
	runs, sources, subjects := map[int]*Run{}, map[int]*logging.Source{}, map[*logging.Source]*Subject{}
	for {
		head, event, err := reader.Next()
		switch {
		case errors.Is(err, io.EOF) && len(s.Runs) == 0:
			return nil, errors.New("the log holds no run")
		case errors.Is(err, io.EOF):
			return latest, nil
		case err != nil:
			return nil, err
		}
		run := runs[head.Number]
		if event == nil {
			run = &Run{Number: head.Number, Note: head.Note, Fork: head.Fork}
			runs[head.Number], sources[head.Number] = s.adopt(run, runs), sourceOf(head, sources, reader.Header())
		}
		if latest = run; event == nil {
			continue
		}
		if started, ok := event.(engine.Started); ok {
			source := sources[head.Number]
			if subjects[source] == nil || !sameShape(subjects[source].Outline, started.Problem) || source == nil {
				subjects[source] = recordedSubject(source, started.Problem, simulator)
			}
			subject := subjects[source]
			if start := startOf(started.Problem); !slices.Equal(start, startOf(subject.Outline)) {
				subject = subject.StartingAt(start)
			}
			s.open(run, subject, started.Settings)
		}
		if run.Subject != nil {
			run.record(event)
		}
	}
}

// adopt gives a fork its parent's history. Another run is listed once it has started.
func (s *Session) adopt(run *Run, runs map[int]*Run) *Run {
	if run.Fork == nil {
		return run
	}
	if parent := runs[run.Fork.Run]; parent.Subject != nil && run.Fork.Iteration <= parent.Last() {
		s.open(run, nil, nil)
		run.inherit(parent)
		run.script = nil
	}
	return run
}

// open empties a run that was read, and lists it if it is not listed yet.
func (s *Session) open(run *Run, subject *Subject, settings []engine.Setting) {
	if run.archive == nil {
		s.Runs = append(s.Runs, run)
	}
	*run = blankRun(s.archive, run.Number, run.Note, run.Fork)
	run.Subject, run.settings = subject, settings
}

func sourceOf(run logging.Run, earlier map[int]*logging.Source, header logging.Header) *logging.Source {
	switch {
	case run.Source != nil:
		return run.Source
	case run.Fork != nil:
		return earlier[run.Fork.Run]
	}
	return header.Source
}

// recordedSubject rebuilds a logged problem. If that fails, the log can still be looked at.
func recordedSubject(recorded *logging.Source, outline engine.Outline, simulator *problems.Simulator) *Subject {
	if recorded == nil {
		return &Subject{Outline: outline, Inert: errNoSource}
	}
	source := logfile.RestoreSource(*recorded)
	subject, err := FromSource(source)
	if errors.Is(err, problems.ErrNoSimulator) {
		if simulator == nil {
			return &Subject{Outline: outline, Source: &source, Inert: err}
		}
		source.Simulator = simulator
		subject, err = FromSource(source)
	}
	if err == nil && !sameShape(subject.Outline, outline) {
		err = errors.New("its size differs from that of the records")
	}
	if err != nil {
		return &Subject{Outline: outline, Source: &source, Inert: fmt.Errorf("the log's problem cannot be rebuilt: %w", err)}
	}
	subject.File.Options = engine.Options{} // the run's settings include the file's
	return subject
}

func sameShape(a, b engine.Outline) bool {
	return len(a.Variables) == len(b.Variables) && len(a.Constraints) == len(b.Constraints)
}
