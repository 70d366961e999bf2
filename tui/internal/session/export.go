package session

import (
	"context"
	"errors"
	"io"
	"log/slog"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/logfile"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/logging"
)

// Record is the session at one time. Its methods may be called from any goroutine.
type Record struct {
	session *Session
	runs    []*Run
	shown   *Run
	changes int
}

// Record returns the session as it is now.
func (s *Session) Record() Record {
	record := Record{session: s, shown: s.Run.Snapshot(), changes: s.changes}
	for _, run := range s.Runs {
		record.runs = append(record.runs, run.Snapshot())
	}
	return record
}

// MarkSaved notes that the record's log has been written.
func (s *Session) MarkSaved(record Record) { s.saved = record.changes }

// WriteLog writes the session log, with all that the views need. At FINEST it
// also recomputes the matrices that were not kept.
func (r Record) WriteLog(ctx context.Context, w io.Writer, level slog.Level) error {
	first := r.runs[0].Subject
	writer := logging.NewWriter(w, loggedSource(first))
	for _, run := range r.runs {
		head := logging.Run{Number: run.Number, Note: run.Note, Fork: run.Fork}
		if run.Subject != first && run.inherited == 0 {
			head.Source = loggedSource(run.Subject)
		}
		if err := writer.WriteRun(head); err != nil {
			return err
		}
		write := func(event engine.Event) error { return writer.WriteEvent(run.Number, event) }
		if err := r.each(ctx, run, run.Entries[run.inherited:], level <= engine.LevelFinest, write); err != nil {
			return err
		}
	}
	return writer.Err()
}

// WriteText writes the text report of the run on screen.
func (r Record) WriteText(ctx context.Context, w io.Writer, level slog.Level) error {
	text := report.New(r.shown.Subject.Outline, level)
	write := func(event engine.Event) error { return text.Lines(event).Write(w) }
	return r.each(ctx, r.shown, r.shown.Entries, level <= engine.LevelFinest, write)
}

func (r Record) each(ctx context.Context, run *Run, entries []Entry, recompute bool, write func(engine.Event) error) error {
	for _, entry := range entries {
		event, err := run.Event(entry)
		if event == nil && err == nil && recompute && run.Subject.Inert == nil {
			event, err = r.session.Matrices(ctx, run, entry.Number)
		}
		if event != nil && err == nil {
			err = write(event)
		}
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// WriteCSV writes the iterations of all runs.
func (r Record) WriteCSV(w io.Writer) error { return logging.WriteCSV(w, r.outlines()...) }

// WriteSVG plots the convergence of all runs.
func (r Record) WriteSVG(w io.Writer) error { return logging.WriteSVG(w, r.outlines()...) }

// outlines returns the runs with no more of their large events than the points.
func (r Record) outlines() []logging.Run {
	runs := make([]logging.Run, len(r.runs))
	for k, run := range r.runs {
		runs[k] = logging.Run{Number: run.Number, Note: run.Note, Fork: run.Fork}
		for _, entry := range run.Entries {
			if entry.event != nil {
				runs[k].Events = append(runs[k].Events, entry.event)
			} else if entry.Level == engine.LevelFiner {
				runs[k].Events = append(runs[k].Events, engine.Detail{Number: entry.Number, X: run.Frames[entry.Number].X})
			}
		}
	}
	return runs
}

// WriteProblem writes the problem file of the run on screen, with its edits and options.
func (r Record) WriteProblem(w io.Writer) error {
	source := r.shown.Subject.Source
	if source == nil {
		return errors.New("a problem written in Go has no problem file")
	}
	data, err := source.Rewrite(r.shown.Options())
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

func loggedSource(subject *Subject) *logging.Source {
	if subject.Source == nil {
		return nil
	}
	return logfile.StoreSource(*subject.Source)
}
