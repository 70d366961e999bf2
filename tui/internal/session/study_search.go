package session

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
)

// Multistart is a study of many starts.
type Multistart struct{ *Study[study.Search] }

// Multistart solves the problem on screen from so many starts.
func (s *Session) Multistart(starts int) (Multistart, error) {
	st, err := beginStudy(s, starts, func(ctx context.Context, st *Study[study.Search], runner study.Runner) error {
		multistart := study.Multistart{Runner: runner, Starts: starts, Seed: studies.DefaultSeed, Watch: st.publish}
		search, err := multistart.Solve(ctx, st.Subject.File.Problem, st.options)
		st.publish(study.Search{Minima: search.Minima, Endings: search.Endings, Beyond: search.Beyond}) // without the best run's solver
		return err
	})
	return Multistart{st}, err
}

// Variant returns the first solve that reached a minimum.
func (m Multistart) Variant(minimum study.Minimum) Variant {
	return m.variant(minimum.From, fmt.Sprintf("start %d of run %d", minimum.Start, m.Of))
}

// Remedies is a study of what would mend a failed run.
type Remedies struct {
	*Study[[]study.Remedy]
	Failure engine.Finished
	Time    time.Duration // for each
}

// Failed reports whether the run came to its end without a solution.
func (r *Run) Failed() bool {
	return r.Finished != nil && !r.Finished.Result.Status.Solved() && r.Finished.Result.Status != engine.StatusInterrupted
}

// TryRemedies tries them on the run on screen, which must have failed.
func (s *Session) TryRemedies() (Remedies, error) {
	switch ended := s.Run.Finished; {
	case ended != nil && ended.Result.Status.Solved():
		return Remedies{}, errors.New("this run reached a solution, so it needs no remedy")
	case !s.Run.Failed():
		return Remedies{}, errors.New("remedies are for a run that has failed; c runs this one to its end")
	}
	failure := *s.Run.Finished
	limit := study.RemedyTime(failure.Result.Elapsed)
	st, err := beginStudy(s, 0, func(ctx context.Context, st *Study[[]study.Remedy], runner study.Runner) error {
		remedies := study.Remedies{Runner: runner, Time: limit, Starts: studies.DefaultStarts, Seed: studies.DefaultSeed, Watch: st.publish}
		_, err := remedies.Try(ctx, study.Failure{Problem: st.Subject.File.Problem, Options: st.options, Result: failure.Result, Findings: failure.Findings})
		return err
	})
	return Remedies{st, failure, limit}, err
}

// Variant returns the solve of a remedy.
func (r Remedies) Variant(remedy study.Remedy) (v Variant, err error) {
	v = r.variant(remedy.From, fmt.Sprintf("%s, for run %d", remedy.Change, r.Of), remedy.Settings...)
	switch {
	case remedy.Bounds == nil:
		return v, nil
	case r.Subject.Source == nil:
		v.subject, err = FromGo(study.Relaxed(r.Subject.File.Problem, remedy.Bounds), r.Subject.File.Options)
		return v, err
	}
	source := studies.Override(*r.Subject.Source, studies.Assignments(remedy))
	if v.subject, err = FromSource(source); err == nil {
		v.subject = r.Subject.carryStart(v.subject, "")
	}
	return v, err
}
