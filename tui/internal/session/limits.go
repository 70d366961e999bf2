package session

import (
	"cmp"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// limitKey names the limit that a [engine.Ref] is a side of. A constraint is one
// limit, whichever side binds, and each bound is one of its own.
type limitKey struct {
	index        int32
	bound, upper bool
}

func keyOf(ref engine.Ref) limitKey {
	return limitKey{int32(ref.Index), ref.Bound, ref.Bound && ref.Side == engine.Upper}
}

// Transition is a change of the working set, and its iteration.
type Transition struct {
	Number         int
	*engine.Change // the frame's
}

// Membership is a limit's transitions, in order.
type Membership []Transition

// Membership returns the history of a limit in the working set.
func (r *Run) Membership(limit engine.Ref) Membership { return r.history[keyOf(limit)] }

// Through returns the transitions up to and including iteration k.
func (m Membership) Through(k int) Membership {
	end, _ := slices.BinarySearchFunc(m, k+1, func(t Transition, k int) int { return cmp.Compare(t.Number, k) })
	return m[:end]
}

// In reports whether the limit is a member after these transitions.
func (m Membership) In() bool { return len(m) > 0 && m[len(m)-1].Entered }

func (r *Run) noteChanges(frame *Frame) {
	if frame.Figures == nil {
		return
	}
	// A constraint can leave by one side and enter by the other at once.
	for _, entering := range []bool{false, true} {
		for k, change := range frame.Figures.Changes {
			if limit := keyOf(change.Ref); change.Entered == entering {
				r.history[limit] = append(r.history[limit], Transition{frame.Number, &frame.Figures.Changes[k]})
			}
		}
	}
}
