// Package diagnose looks for the causes of trouble in a solve, and checks gradients.
package diagnose

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// View is what a diagnosis sees of a solve. It changes none of it, and the Evaluator is
// one of its own.
type View struct {
	kkt.Candidate
	Iteration     int // -1 if the start has not been evaluated
	Warm          bool
	Measures      *kkt.Measures
	Merit         float64
	Outcome       nlp.Outcome
	Best          *nlp.Point
	BestViolation float64 // 0 if a feasible point has been seen
	Solver        Solver
}

// Solver makes the solves that a diagnosis needs.
type Solver interface {
	// LookAhead takes more steps on a copy of the solve, and reports whether they solve
	// it. It shows visit the present iterate, and each that follows.
	LookAhead(steps int, visit func(*nlp.Iterate)) (solved bool)
	// Minimise spends a bounded effort on a problem. It returns the best point reached, and
	// whether that is feasible.
	Minimise(p *nlp.Problem) (x []float64, feasible bool)
}

// Examine appends the findings, the likeliest first. Those made before a panic stand.
func Examine(view *View, findings *[]Finding) {
	status := view.Outcome.Status
	e := examiner{View: view, stoppedByUser: status == nlp.Interrupted || status == nlp.TimeLimit}
	e.unsolved = status != nlp.Running && status != nlp.Optimal && !e.stoppedByUser
	defer func() { *findings = append(*findings, e.findings...) }()
	switch {
	case status == nlp.EvaluationError:
		e.findUndefinedStart()
	case e.Iteration < 0, e.findUnbounded():
	case e.stoppedByUser:
		e.findBadScaling()
		e.findTimeLimit()
	default:
		e.findCauses()
	}
}

// examiner collects the findings on a view.
type examiner struct {
	*View
	// unsolved says that the solve has ended short of optimal. Milder symptoms are then
	// worth a finding.
	unsolved      bool
	stoppedByUser bool      // so the problem's functions are not called again
	nearby        nlp.Point // a point off the path, once it is needed
	findings      []Finding
}

const (
	nearbyShare  = 0.2 // of its size, by which a variable moves to a point nearby
	mostProbed   = 50  // variables that are tried one by one
	mostExamples = 4   // of those, that get a line of evidence each
)

// probedVariables returns those of a function's variables that are tried one by one.
func (e *examiner) probedVariables(row int) []int {
	variables := e.At.VariablesOf(row)
	return variables[:min(len(variables), mostProbed)]
}

// findCauses leaves out the symptoms of a cause that explains them.
func (e *examiner) findCauses() {
	probes := e.probeSlopes()
	if e.findWrongGradient(probes) {
		return
	}
	rough := e.findNoise() || e.findJump() || e.findKink(probes)
	if e.findConflicts() {
		e.findBadScaling()
		return
	}
	e.findDomainEdge()
	e.findDependence()
	e.findBadScaling()
	if !rough {
		e.findTightTolerance()
		e.findSlowProgress()
	}
}

func (e *examiner) report(f Finding) bool {
	e.findings = append(e.findings, f)
	return true
}
