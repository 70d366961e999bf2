package scene

import (
	"context"
	"fmt"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/family"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// Now returns the selected iteration, which must exist.
func (s *Scene) Now() session.Moment {
	now := s.Run.Moment(s.Selected)
	if now.Detail == nil && s.detail.Answered() == now.Frame {
		now.Detail = s.detail.Value
	}
	return now
}

// FetchDetail has the selected iteration's detail read or recomputed, if it is not at hand.
func (s *Scene) FetchDetail() {
	if s.Selected < 0 {
		return
	}
	if now := s.Now(); now.Detail == nil && now.Figures != nil {
		owner, run := s.Session, s.Run.Snapshot()
		s.detail.Ask(s, now.Frame, func(ctx context.Context) (*engine.Detail, error) { return owner.Detail(ctx, run, now.Number) })
	}
}

// WhyNoDetail says why the selected iteration has too little to show.
func (s *Scene) WhyNoDetail() string {
	switch now := s.Now(); {
	case now.Figures == nil:
		return "The log has no details of this iteration. r reruns, and records them."
	case s.detail.Answered() == now.Frame && s.detail.Err != nil:
		return "This iteration's point cannot be shown: " + s.detail.Err.Error() + "."
	case s.Racing():
		return "It is shown once the run pauses."
	}
	return fmt.Sprintf("Loading iteration %d…", s.Selected)
}

// Problem returns the outline of the run on screen.
func (s *Scene) Problem() engine.Outline { return s.Run.Subject.Outline }

// Families returns those of the run on screen.
func (s *Scene) Families() *family.Problem {
	return s.families.Get(s.Run.Subject, func() *family.Problem { return family.Of(s.Problem()) })
}

// Memo holds the latest value of something that is too slow to work out for every frame.
type Memo[K comparable, V any] struct {
	key   K
	value V
	has   bool
}

// Get returns the value for key, from work unless it is the latest key.
func (m *Memo[K, V]) Get(key K, work func() V) V {
	if !m.has || m.key != key {
		m.value, m.key, m.has = work(), key, true
	}
	return m.value
}
