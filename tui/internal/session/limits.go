package session

import (
	"cmp"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Limit returns the limit that ref is a side of. A constraint is one limit,
// whichever side binds, and each bound is one of its own.
func Limit(ref engine.Ref) engine.Ref {
	if !ref.Bound {
		ref.Side = ""
	}
	return ref
}

// Transition is a change of the working set, and its iteration.
type Transition struct {
	Number int
	engine.Change
}

// Membership is a limit's transitions, in order.
type Membership []Transition

// Membership returns the history of a limit in the working set.
func (r *Run) Membership(limit engine.Ref) Membership { return r.history[Limit(limit)] }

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
		for _, change := range frame.Figures.Changes {
			if limit := Limit(change.Ref); change.Entered == entering {
				r.history[limit] = append(r.history[limit], Transition{frame.Number, change})
			}
		}
	}
}
