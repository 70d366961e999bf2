package linesearch

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Surface is the set of constraints that an escape keeps to.
type Surface interface {
	Holds(constraint int) bool
	// Correct moves x so that each constraint i that is held changes by change[i].
	Correct(x, change []float64)
}

// Escape asks for a point along a direction that is lower than a stationary one.
type Escape struct {
	At        *nlp.Iterate
	Merit     Merit
	Surface   Surface
	Direction []float64
	// A change of the merit below Margin + Drift·length is none. Rounding grows with the variables.
	Margin, Drift float64
}

const (
	escapeGrowth     = 8
	mostEscapeGrowth = 14   // so the lengths span 10±¹²
	leastPlateau     = 0.01 // a shorter level stretch is only the bottom of a bowl
	gentleRise       = 1e3  // margins
	edgeBisections   = 24
	mostRestorations = 6
	restoredShare    = 1e-3 // of a trial's drift off the constraints
)

// Escape looks for where the merit first changes, since the point shows neither how far
// that is nor whether it falls there. It reports whether it has left a lower point in
// s.Point. The sign of the first length says which way to go.
func (s *Search) Escape(e *Escape, length float64) bool {
	first := length
	var level, higher float64 // the longest length without a change, and the shortest with a rise
	for growths, bisections := 0, 0; growths < mostEscapeGrowth && bisections < edgeBisections && !s.evaluator.Stopped(); {
		margin := e.Margin + e.Drift*math.Abs(length)
		switch change := s.changeAlong(e, length); {
		case change < -margin:
			return s.confirms(e, length, change)
		case change <= margin:
			level = length
		case change < gentleRise*margin && level != 0:
			return false // the level stretch ends in a rise
		default:
			higher = length
		}
		switch {
		case higher == 0:
			length, growths = length*escapeGrowth, growths+1
		case level == 0:
			length, growths = length/escapeGrowth, growths+1
		case bisections == 0 && level/first < leastPlateau:
			return false // it rises from the outset
		default:
			length, bisections = (level+higher)/2, bisections+1
		}
	}
	return false
}

// confirms reports whether nearly equal lengths show nearly the same fall, as rounding
// would not.
func (s *Search) confirms(e *Escape, length, change float64) bool {
	for _, factor := range [...]float64{1 - 3e-7, 1 - 7e-7, 1 - 1.3e-6} {
		if !(math.Abs(s.changeAlong(e, factor*length)-change) < -change/10) {
			return false
		}
	}
	return true
}

// Lower reports whether it has left a lower point in s.Point, at just this length.
func (s *Search) Lower(e *Escape, length float64) bool { return s.changeAlong(e, length) < -e.Margin }

// changeAlong returns how much higher a trial is once it is back on the constraints, or
// +Inf if it cannot be brought there or violates others.
func (s *Search) changeAlong(e *Escape, length float64) float64 {
	at, trial, scaling := e.At, &s.Point, e.Merit.Scaling
	for j, x := range at.X {
		trial.X[j] = x + length*e.Direction[j]
	}
	across := length
	if !e.Merit.Feasibility {
		across = nlp.Clamp(length, -1, 1) // the objective would gain from overshooting a constraint
	}
	for round, first, last := 0, 0.0, math.Inf(1); round <= mostRestorations; round++ {
		for j, x := range trial.X {
			trial.X[j] = at.Project(j, x)
		}
		if nlp.FirstUndefined(trial.X) >= 0 || !s.evaluator.Evaluate(trial) {
			break
		}
		drift, change, blocked := 0.0, trial.F-at.F, false
		for i, c := range trial.C {
			linear := across * at.Rate(at.N+i, e.Direction)
			rounding := noiseMargin * s.options.FunctionPrecision * (scaling.Terms[i] + math.Abs(length)*scaling.RowNorm[i])
			if s.change[i] = 0; e.Surface.Holds(i) {
				multiplier := at.Multipliers[at.N+i]
				s.change[i] = at.C[i] + linear - c
				drift += max(0, math.Abs(s.change[i])-rounding) * scaling.Row[i]
				change += math.Abs(multiplier*s.change[i]) - multiplier*(c-at.C[i])
			} else {
				blocked = blocked || at.Violation(i, c) > at.Violation(i, at.C[i])+rounding
			}
		}
		if e.Merit.Feasibility {
			change, blocked = e.Merit.Value(trial)-e.Merit.Value(&at.Point), false
		}
		if first = max(first, drift); drift <= restoredShare*first && !blocked || e.Merit.Feasibility && change < -e.Margin {
			return change
		}
		if drift == 0 || drift > last/2 {
			break
		}
		last = drift
		e.Surface.Correct(trial.X, s.change)
	}
	return math.Inf(1)
}
