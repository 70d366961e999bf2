package session

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
)

// MostStudyRuns keeps a study's plot and list quick to draw. The command line takes more.
const MostStudyRuns = 10_000

// Study is many solves of variants of a run's problem, made behind the user's work. It keeps
// of each only what a list shows, and what [Session.Open] needs to repeat it as a run.
type Study[T any] struct {
	Of      int // the number of that run
	Subject *Subject
	// Stop ends the study, and keeps what has finished.
	Stop context.CancelFunc

	settings []engine.Setting
	options  engine.Options
	done     chan struct{}

	mu    sync.Mutex
	state StudyState[T]
}

// StudyState is how far a study has come. Nothing changes what it refers to.
type StudyState[T any] struct {
	Found           T
	Finished, Total int // runs
	Ended           bool
	Err             error
}

// State returns what the study has found so far.
func (st *Study[T]) State() StudyState[T] {
	st.mu.Lock()
	defer st.mu.Unlock()
	return st.state
}

// Done is closed when the study has ended.
func (st *Study[T]) Done() <-chan struct{} { return st.done }

func (st *Study[T]) update(change func(*StudyState[T])) {
	st.mu.Lock()
	defer st.mu.Unlock()
	change(&st.state)
}

func (st *Study[T]) publish(found T) { st.update(func(state *StudyState[T]) { state.Found = found }) }

// beginStudy starts work on the run on screen, with its options of now.
func beginStudy[T any](s *Session, total int, work func(context.Context, *Study[T], study.Runner) error) (*Study[T], error) {
	run := s.Run
	switch {
	case run.Subject.Inert != nil:
		return nil, run.Subject.Inert
	case total > MostStudyRuns:
		return nil, fmt.Errorf("the explorer takes at most %d runs; the command line takes more", MostStudyRuns)
	}
	ctx, stop := context.WithCancel(s.driver.ctx)
	st := &Study[T]{Of: run.Number, Subject: run.Subject, Stop: stop, settings: run.choices(len(run.Frames)), options: run.Options(), done: make(chan struct{})}
	st.state.Total = total
	go func() {
		defer close(st.done)
		defer stop()
		var err error
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("the study failed internally: %v", cause)
			}
			st.update(func(state *StudyState[T]) { state.Ended, state.Err = true, err })
		}()
		turn := turn{driver: s.driver, needed: st.Subject.InGo()}
		turn.take(ctx)
		defer turn.giveBack()
		err = work(ctx, st, study.Runner{Jobs: jobsFor(st.Subject), Progress: func(finished, total int) {
			st.update(func(state *StudyState[T]) { state.Finished, state.Total = finished, total })
			turn.giveBack()
			turn.take(ctx)
		}})
	}()
	return st, nil
}

// jobsFor leaves a core to the user. Only formulas are known to bear being called at once.
func jobsFor(subject *Subject) int {
	if subject.InGo() || subject.File.Simulated() {
		return 1
	}
	return max(runtime.GOMAXPROCS(0)-1, 1)
}

// turn keeps the engine's goroutine waiting, so that a study can call the functions of a Go
// program while nothing else does.
type turn struct {
	driver  *driver
	needed  bool
	release chan struct{} // nil while the turn is not held
}

// take waits for the engine to be idle, or for ctx to end, after which no function is called.
func (t *turn) take(ctx context.Context) {
	if !t.needed {
		return
	}
	held, release := make(chan struct{}), make(chan struct{})
	t.release = release
	go func() {
		_ = t.driver.inspect(ctx, func() error { // its only error is that of ctx
			close(held)
			<-release
			return nil
		})
	}()
	select {
	case <-held:
	case <-ctx.Done():
	}
}

func (t *turn) giveBack() {
	if t.release != nil {
		close(t.release)
		t.release = nil
	}
}

// Variant is one solve of a study.
type Variant struct {
	subject  *Subject
	settings []engine.Setting
	from     []float64 // nil for the subject's own start
	note     string
}

func (st *Study[T]) variant(from []float64, note string, more ...engine.Setting) Variant {
	return Variant{st.Subject, slices.Concat(st.settings, more), from, note}
}

// Open begins a study's solve as a run, paused at its start.
func (s *Session) Open(v Variant) {
	subject := v.subject
	if v.from != nil || len(subject.extras) > 0 { // a study does without the program's warm start
		subject = subject.StartingAt(v.from)
	}
	s.begin(subject, v.settings, v.note, 1)
}
