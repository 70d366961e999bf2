package session

import (
	"context"
	"encoding/csv"
	"errors"
	"io"
	"log/slog"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/logfile"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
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

// OnlyShown returns the record of the run on screen alone.
func (r Record) OnlyShown() Record {
	whole := *r.shown
	whole.inherited = 0
	r.runs = []*Run{&whole}
	return r
}

// MarkSaved notes that the record's log has been written.
func (s *Session) MarkSaved(record Record) { s.saved = record.changes }

// Export is one of a record's ways to write itself at a level.
type Export func(r Record, ctx context.Context, w io.Writer, level slog.Level) error

// WriteLog writes the session log. It recomputes the details and matrices that were not kept.
func (r Record) WriteLog(ctx context.Context, w io.Writer, level slog.Level) error {
	writer := logging.NewWriter(w, loggedSource(r.runs[0].Subject))
	for _, run := range r.runs {
		if err := writer.WriteRun(r.headOf(run)); err != nil {
			return err
		}
		write := func(event engine.Event) error { return writer.WriteEvent(run.Number, event) }
		if err := r.each(ctx, run, run.Entries[run.inherited:], level, write); err != nil {
			return err
		}
	}
	return writer.End()
}

// headOf returns the record that opens a run in the session log.
func (r Record) headOf(run *Run) logging.Run {
	head := logging.Run{Number: run.Number, Note: run.Note, Fork: run.Fork}
	if run.Subject.Source != r.runs[0].Subject.Source && run.inherited == 0 {
		head.Source = loggedSource(run.Subject)
	}
	return head
}

// WriteText writes the text report of the run on screen.
func (r Record) WriteText(ctx context.Context, w io.Writer, level slog.Level) error {
	text := report.New(r.shown.Subject.Outline, level)
	write := func(event engine.Event) error { return text.Lines(event).Write(w) }
	return r.each(ctx, r.shown, r.shown.Entries, level, write)
}

func (r Record) each(ctx context.Context, run *Run, entries []Entry, level slog.Level, write func(engine.Event) error) error {
	event := r.eventsOf(ctx, run)
	for _, entry := range entries {
		if entry.Level < level {
			continue
		}
		event, err := event(entry)
		if event != nil && err == nil {
			err = write(event)
		}
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// eventsOf returns a function that finds the event of any of a run's entries. It
// gives nil for one that the log lacked and that cannot be recomputed here.
func (r Record) eventsOf(ctx context.Context, run *Run) func(Entry) (engine.Event, error) {
	recomputable := run.Subject.Inert == nil
	return func(entry Entry) (engine.Event, error) {
		if event := run.Event(entry); event != nil || !recomputable && run.slotOf(entry).load == nil {
			return event, nil
		}
		event, err := r.session.Large(ctx, run, entry)
		if errors.Is(err, errDiffers) {
			recomputable = false
			return nil, nil
		}
		return event, err
	}
}

// WriteCSV writes the iterations of all runs, from FINER on with the variables.
func (r Record) WriteCSV(ctx context.Context, w io.Writer, level slog.Level) error {
	return logging.WriteCSV(w, r.logged(ctx, level <= engine.LevelFiner)...)
}

// WriteSVG plots the convergence of all runs.
func (r Record) WriteSVG(ctx context.Context, w io.Writer, _ slog.Level) error {
	return logging.WriteSVG(w, r.logged(ctx, false)...)
}

// logged returns the runs with their small events and, if asked, with deferred details.
func (r Record) logged(ctx context.Context, details bool) []logging.Run {
	runs := make([]logging.Run, len(r.runs))
	for k, run := range r.runs {
		runs[k] = logging.Run{Number: run.Number, Note: run.Note, Fork: run.Fork}
		event := r.eventsOf(ctx, run)
		for _, entry := range run.Entries {
			if entry.event != nil {
				runs[k].Events = append(runs[k].Events, entry.event)
			} else if details && entry.Level == engine.LevelFiner {
				load := func() (engine.Event, error) { return event(entry) }
				runs[k].Events = append(runs[k].Events, logging.Deferred{Of: engine.Detail{Number: entry.Number}, Load: load})
			}
		}
	}
	return runs
}

// WriteProblem writes the problem file of the run on screen, with its edits and options.
func (r Record) WriteProblem(_ context.Context, w io.Writer, _ slog.Level) error {
	source, err := r.shown.Subject.sourceWithStart()
	if err != nil {
		return err
	}
	data, err := source.Rewrite(r.shown.Options())
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

// WriteSolution writes a CSV row for each variable and constraint, at the result
// of the run on screen or, if that has not ended, at its latest iteration.
func (r Record) WriteSolution(ctx context.Context, w io.Writer, _ slog.Level) error {
	if r.shown.Finished == nil && r.shown.Last() >= 0 {
		if _, err := r.session.Detail(ctx, r.shown, r.shown.Last()); err != nil {
			return err
		}
	}
	result, problem := r.shown.Result(), r.shown.Subject.Outline
	rows := [][]string{{"kind", "name", "value", "multiplier"}}
	add := func(kind, name string, value, multiplier float64) {
		rows = append(rows, []string{kind, wording.SafeCell(name), studies.Exact(value), studies.Exact(multiplier)})
	}
	for j, x := range result.X {
		add("variable", problem.Variables[j].Name, x, result.BoundMultipliers[j])
	}
	for i, value := range result.Values {
		add("constraint", problem.Constraints[i].Name, value, result.Multipliers[i])
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// Estimate returns about how many bytes an export would write. It writes all but
// the large events, and takes those of one iteration for the rest.
func (r Record) Estimate(ctx context.Context, write Export, level slog.Level) (int64, error) {
	var errs []error
	size := func(record Record, level slog.Level) int64 {
		meter := NewMeter(ctx, io.Discard)
		errs = append(errs, write(record, ctx, meter, level))
		return meter.Bytes()
	}
	total := size(r, max(level, engine.LevelFine))
	if level < engine.LevelFine {
		sample, iterations := r.OnlyShown(), 0
		sample.shown = sample.runs[0]
		sample.shown.Entries = slices.DeleteFunc(slices.Clone(r.shown.Entries), func(entry Entry) bool {
			_, started := entry.event.(engine.Started)
			_, finished := entry.event.(engine.Finished)
			return !started && (finished || entry.Number != r.shown.Last())
		})
		for _, run := range r.runs {
			if iterations += len(run.Frames); run.inherited > 0 {
				iterations -= run.Fork.Iteration + 1
			}
		}
		total += int64(iterations) * (size(sample, level) - size(sample, engine.LevelFine))
	}
	return total, errors.Join(errs...)
}

func loggedSource(subject *Subject) *logging.Source {
	if subject.Source == nil {
		return nil
	}
	return logfile.StoreSource(*subject.Source)
}
