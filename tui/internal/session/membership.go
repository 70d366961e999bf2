package session

import (
	"cmp"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// refKey is the constraint or bound that an [engine.Ref] is a side of. A constraint
// has one key, whichever side binds, and each bound has its own.
type refKey struct {
	index        int32
	bound, upper bool
}

func keyOf(ref engine.Ref) refKey {
	return refKey{int32(ref.Index), ref.Bound, ref.Bound && ref.Side == engine.Upper}
}

// Transition is a change of the working set, and its iteration.
type Transition struct {
	Number         int
	*engine.Change // the frame's
}

// Membership is a constraint's or a bound's transitions, in order.
type Membership []Transition

// Membership returns the history of a constraint or a bound in the working set.
func (r *Run) Membership(ref engine.Ref) Membership { return r.history[keyOf(ref)] }

// Through returns the transitions up to and including iteration k.
func (m Membership) Through(k int) Membership {
	end, _ := slices.BinarySearchFunc(m, k+1, func(t Transition, k int) int { return cmp.Compare(t.Number, k) })
	return m[:end]
}

// In reports whether it is in the working set after these transitions.
func (m Membership) In() bool { return len(m) > 0 && m[len(m)-1].Entered }

func (r *Run) noteChanges(frame *Frame) {
	if frame.Figures == nil {
		return
	}
	// A constraint can leave by one side and enter by the other at once.
	for _, entering := range []bool{false, true} {
		for k, change := range frame.Figures.Changes {
			if key := keyOf(change.Ref); change.Entered == entering {
				r.history[key] = append(r.history[key], Transition{frame.Number, &frame.Figures.Changes[k]})
			}
		}
	}
}
