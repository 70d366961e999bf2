package engine

import (
	"fmt"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine/internal/diagnose"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// CheckGradients compares a problem's gradients with finite differences at the
// given points. Without any, it takes the start and a point near it, since round
// numbers hide many mistakes. It returns a [*GradientError] if entries are wrong,
// and another error if the problem is invalid or undefined at a point.
//
// An entry counts as wrong only if differences over several steps agree with each
// other and not with it, to three digits, so that noise and kinks raise no alarm.
// Each point takes 16 evaluations for each variable, all within the bounds.
func CheckGradients(problem Problem, points ...[]float64) error {
	program, err := problem.program()
	if err != nil {
		return err
	}
	for _, x := range points {
		if err := checkPoint(program, x); err != nil {
			return err
		}
	}
	var evaluator nlp.Evaluator
	evaluator.Init(program, new(Options{}.values()), nil)
	entries, outcome := diagnose.CheckGradients(program, &evaluator, points)
	if outcome != nil {
		return failureOf(*outcome)
	}
	if len(entries) == 0 {
		return nil
	}
	wrong := &GradientError{program: program}
	for _, entry := range entries {
		wrong.Entries = append(wrong.Entries, WrongEntry(entry))
	}
	return wrong
}

func checkPoint(p *nlp.Problem, x []float64) error {
	if len(x) != p.N {
		return fmt.Errorf("a point has %d values, but the problem has %d variables", len(x), p.N)
	}
	for j := range x {
		if !nlp.Finite(x[j]) || x[j] < p.Lower[j] || x[j] > p.Upper[j] {
			return fmt.Errorf("%s = %g is not a value within its bounds", p.Name(j), x[j])
		}
	}
	return nil
}

// GradientError lists the entries that [CheckGradients] found wrong.
type GradientError struct {
	Entries []WrongEntry // by function, then by variable

	program *nlp.Problem
}

// WrongEntry is a derivative that finite differences contradict.
type WrongEntry struct {
	Constraint int // its index, or -1 for the objective
	Variable   int
	Given      float64   // by the problem's gradient
	Estimate   float64   // by finite differences
	X          []float64 // where
}

// Error names the first few entries, a line each.
func (e *GradientError) Error() string {
	heading := fmt.Sprintf("%d gradient entries are wrong", len(e.Entries))
	if len(e.Entries) == 1 {
		heading = "1 gradient entry is wrong"
	}
	if e.program == nil {
		return heading
	}
	lines := diagnose.LineEach(e.Entries, func(entry WrongEntry) string { return diagnose.WrongEntry(entry).Describe(e.program) })
	return heading + ":\n\t" + strings.Join(lines, "\n\t")
}
