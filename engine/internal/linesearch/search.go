package linesearch

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// Armijo is the share of the predicted fall that a step must achieve.
const Armijo = 1e-4

// LongestStep times ‖x‖ + 1 bounds a step, in scaled units.
const LongestStep = 4

const (
	shortestStep = 1e-12           // relative to the first trial
	shortestMove = nlp.Epsilon / 4 // scaled; a variable of its usual size no longer changes
	mostCuts     = 40              // so many halvings reach shortestStep
	// A sum with cancellation may be this noisy, relative to its value. A step that
	// promises less is taken on the word of the gradient.
	cancellationNoise = 1e-11
)

// Corrector moves a step back onto constraints, as a [subproblem.Solver] does.
type Corrector interface {
	Correct(step, change []float64) bool
}

// Request asks for a step along the arc P(x + σd + σ²c), where P projects onto the
// bounds and c is the second-order correction.
type Request struct {
	At                    *nlp.Iterate
	Direction             *subproblem.Direction
	Merit                 Merit
	DirectionalDerivative float64 // of the merit
	MaxInfeasibility      float64 // the scaled violation that no trial may pass, unless x does
}

// Result says how a search went.
type Result struct {
	Length        float64 // σ, or 0 if no step was accepted
	Corrected     bool
	Cuts          int
	Undefined     int     // trials without a value or a derivative
	Before, After float64 // the merit
	Noise         float64 // of the merit
}

// Outcome says what became of a trial.
type Outcome string

// The outcomes.
const (
	Accepted   Outcome = "accepted"
	TooHigh    Outcome = "too-high"
	Strayed    Outcome = "strayed"
	Undefined  Outcome = "undefined"
	Superseded Outcome = "superseded"
)

// Trial is a point tried on the arc.
type Trial struct {
	Length, Merit, Violation float64
	Corrected                bool
	Outcome                  Outcome
}

// Search owns the memory of line searches.
type Search struct {
	// Point and Derivatives are those of the step that was accepted last. The caller
	// may swap them for others of the same size.
	Point       nlp.Point
	Derivatives nlp.Derivatives
	// Trials lists those of the last search, if Record is set.
	Trials []Trial
	Record bool

	evaluator *nlp.Evaluator
	options   *nlp.Options
	corrector Corrector

	request              Request
	result               Result
	kept                 nlp.Point // the best trial, while another is tried
	correction, previous []float64
	change               []float64 // by constraint
}

// Init readies a zero search, with memory from the pool.
func (s *Search) Init(p *nlp.Problem, options *nlp.Options, evaluator *nlp.Evaluator, corrector Corrector, pool *dense.Pool) {
	s.options, s.evaluator, s.corrector = options, evaluator, corrector
	s.Point, s.kept, s.Derivatives = nlp.NewPoint(p, pool), nlp.NewPoint(p, pool), nlp.NewDerivatives(p, pool)
	s.correction, s.previous, s.change = pool.Take(p.N), pool.Take(p.N), pool.Take(p.M)
}

// Run finds a step that lowers the merit enough, by Armijo backtracking, and at
// whose end the derivatives are defined.
func (s *Search) Run(r Request) Result {
	scaling, result := r.Merit.Scaling, &s.result
	r.MaxInfeasibility = max(r.MaxInfeasibility, scaling.Violation(r.At.C))
	before := r.Merit.Value(&r.At.Point)
	s.request, s.result = r, Result{Before: before, After: before, Noise: r.Merit.Noise(r.At, s.options.FunctionPrecision)}
	if noise := cancellationNoise * math.Abs(before); math.Abs(r.DirectionalDerivative) <= noise {
		result.Noise = max(result.Noise, noise)
	}
	if !(r.DirectionalDerivative <= result.Noise) || r.Direction.Length == 0 {
		return *result
	}
	longest := LongestStep * (scaling.Norm(r.At.X) + 1) / r.Direction.Length
	for best := s.firstTrial(min(1, longest)); ; {
		if best.Outcome == Accepted {
			if best = s.improve(best, longest); s.evaluator.Differentiate(&s.Point, &s.Derivatives) {
				result.Length, result.After, result.Corrected = best.Length, best.Merit, best.Corrected
				s.amendTrials(best)
				return *result
			}
			result.Undefined++
			best.Outcome = Undefined
			s.amendTrials(best)
		}
		length := s.shorten(best)
		vanished := length < shortestStep*min(1, longest) || length*r.Direction.Length < shortestMove
		if result.Cuts++; vanished || result.Cuts >= mostCuts || s.evaluator.Stopped() {
			return *result
		}
		best = s.try(length, best.Corrected)
	}
}

// try evaluates the point at σ = length into s.Point.
func (s *Search) try(length float64, corrected bool) Trial {
	r, at := &s.request, s.request.At
	for j, x := range at.X {
		to := x + length*(r.Direction.Step[j]+length*r.Direction.Bend[j])
		if corrected {
			to += length * length * s.correction[j]
		}
		if side := r.Direction.Active[j]; length >= 1 && side == nlp.Lower {
			to = at.Lower[j]
		} else if length >= 1 && side == nlp.Upper {
			to = at.Upper[j]
		}
		s.Point.X[j] = at.Project(j, to)
	}
	trial := Trial{Length: length, Corrected: corrected, Merit: math.NaN(), Violation: math.NaN(), Outcome: Undefined}
	if s.evaluator.Evaluate(&s.Point) {
		trial.Merit, trial.Violation = r.Merit.Value(&s.Point), r.Merit.Scaling.Violation(s.Point.C)
		switch {
		case !r.Merit.Feasibility && trial.Violation > r.MaxInfeasibility:
			trial.Outcome = Strayed
		case trial.Merit <= s.result.Before+Armijo*length*r.DirectionalDerivative+s.result.Noise:
			trial.Outcome = Accepted
		default:
			trial.Outcome = TooHigh
		}
	} else {
		s.result.Undefined++
	}
	s.recordTrial(trial)
	return trial
}

// swap exchanges the last trial's point and the one that is kept.
func (s *Search) swap() { s.kept, s.Point = s.Point, s.kept }

// recordTrial counts a trial as superseded until amendTrials hears that it was taken.
func (s *Search) recordTrial(trial Trial) {
	if trial.Outcome == Accepted {
		trial.Outcome = Superseded
	}
	if s.Record {
		s.Trials = append(s.Trials, trial)
	}
}

func (s *Search) amendTrials(final Trial) {
	for k, trial := range s.Trials {
		if trial.Length == final.Length && trial.Merit == final.Merit && trial.Corrected == final.Corrected {
			s.Trials[k].Outcome = final.Outcome
		}
	}
}
