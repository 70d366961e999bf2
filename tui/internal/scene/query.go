package scene

import "context"

// Query holds an answer that is too slow to work out while drawing.
type Query[K comparable, V any] struct {
	// Value and Err are the latest answer, which may be to an earlier question.
	Value V
	Err   error

	answered, asked K
	has             bool
	cancel          context.CancelFunc // set while a question is in hand
}

// Ask reports whether the answer is the one to key. If not, it has work find
// that on another goroutine, as soon as the engine is idle.
func (q *Query[K, V]) Ask(s *Scene, key K, work func(context.Context) (V, error)) bool {
	switch {
	case q.has && q.answered == key:
		return true
	case q.cancel != nil:
		if q.asked != key {
			q.cancel()
		}
		return false
	case s.Session != nil && s.Busy():
		return false
	}
	if s.looking == nil {
		s.looking, s.endLooking = context.WithCancel(context.Background())
	}
	ctx, cancel := context.WithCancel(s.looking)
	q.asked, q.cancel = key, cancel
	s.Go(func(context.Context) func() {
		defer cancel()
		value, err := work(ctx)
		abandoned := err != nil && ctx.Err() != nil
		return func() {
			if q.cancel = nil; !abandoned {
				q.Value, q.Err, q.answered, q.has = value, err, key, true
			}
		}
	})
	return false
}

// Answered returns the question that Value answers.
func (q *Query[K, V]) Answered() K { return q.answered }
