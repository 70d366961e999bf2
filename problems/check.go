package problems

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// listed is the most lines that a report gives to findings of one kind.
const listed = 8

// Report is what [Problem.Check] found.
type Report struct {
	// Defined says that all functions have a value at the start.
	Defined bool

	name     string
	sections []section
}

type section struct {
	title string
	lines []string
}

// String returns the report as text for a terminal, ending in a line break.
func (r Report) String() string {
	var b strings.Builder
	b.WriteString(mistake.Printable(r.name) + "\n")
	for _, s := range r.sections {
		if len(s.lines) > 0 {
			b.WriteString("\n" + s.title + "\n")
		}
		for _, line := range s.lines {
			b.WriteString("  " + mistake.Printable(line) + "\n")
		}
	}
	return b.String()
}

// survey is a problem seen from its start, moved inside the bounds as the solver moves it.
type survey struct {
	*Problem
	tape      *tape.Tape
	structure engine.Structure

	x, values, gradient, jacobian []float64
	objective                     float64
}

func newSurvey(p *Problem, compiled *tape.Tape) *survey {
	s := &survey{Problem: p, tape: compiled, structure: compiled.Structure(), values: make([]float64, len(p.Constraints))}
	for _, v := range p.Variables {
		s.x = append(s.x, min(max(v.Start, v.Bounds.Min()), v.Bounds.Max()))
	}
	return s
}

// Check reports on the problem's size, start, scaling and derivatives, without
// solving it. The problem must come from [Source.Compile].
func (p *Problem) Check() Report {
	if p.Simulated() {
		return p.checkSimulated()
	}
	compiled, ok := p.Model.(*compiledModel)
	if !ok {
		return Report{name: p.Name, sections: []section{{"Not checked", []string{"Only a problem that was read from a file can be checked."}}}}
	}
	s := newSurvey(p, compiled.Tape)
	s.gradient, s.jacobian = make([]float64, len(s.x)), make([]float64, len(s.structure.Columns))
	evaluator := compiled.NewEvaluator()
	s.objective = evaluator.Values(s.x, s.values)
	evaluator.Gradients(s.x, s.gradient, s.jacobian)

	undefined, steep := s.faults()
	return Report{name: p.Name, Defined: undefined == nil, sections: []section{
		{"Size", s.sizes()},
		{"Data", p.dataLines},
		{"At the start", s.start()},
		{"Undefined at the start", undefined},
		{"Without a derivative at the start", steep},
		{"Scaling", s.scaling()},
		{"Notes", s.notes()},
	}}
}

func (s *survey) sizes() []string {
	var bounded, fixed, equalities, linear int
	for _, v := range s.Variables {
		if v.Bounds.Min() == v.Bounds.Max() {
			fixed++
		} else if finite(v.Bounds.Min()) || finite(v.Bounds.Max()) {
			bounded++
		}
	}
	for i, c := range s.Constraints {
		if c.Limits.Min() == c.Limits.Max() {
			equalities++
		}
		if s.structure.Linear != nil && s.structure.Linear[i] {
			linear++
		}
	}
	n, m := len(s.Variables), len(s.Constraints)
	goal := "minimise a "
	if s.Maximize {
		goal = "maximise a "
	}
	switch {
	case s.ObjectiveFormula == "":
		goal = "no objective: find a feasible point"
	case s.Simulated():
		goal = strings.TrimSuffix(goal, " a ")
	case s.structure.LinearObjective:
		goal += "linear objective"
	default:
		goal += "nonlinear objective"
	}
	lines := []string{goal, fmt.Sprintf("%s: %d free, %d bounded, %d fixed", wording.Count(n, "variable"), n-bounded-fixed, bounded, fixed)}
	if m == 0 {
		return append(lines, "no constraints")
	}
	kinds := fmt.Sprintf("%s: %d equality, %d inequality", wording.Count(m, "constraint"), equalities, m-equalities)
	if s.Simulated() {
		lines = append(lines, kinds)
	} else {
		lines = append(lines, fmt.Sprintf("%s; %d linear, %d nonlinear", kinds, linear, m-linear),
			fmt.Sprintf("exact derivatives; the Jacobian is %d by %d, with %s", m, n, wording.Count(len(s.jacobian), "nonzero")))
	}
	if equalities > n-fixed {
		lines = append(lines, "there are more equalities than free variables, so some are redundant or in conflict")
	}
	return lines
}

func (s *survey) start() (lines []string) {
	if s.ObjectiveFormula != "" && finite(s.objective) {
		lines = append(lines, fmt.Sprintf("the objective is %.7g", positiveZero(s.objective)))
	}
	var moved []string
	for j, v := range s.Variables {
		if s.x[j] != v.Start {
			moved = append(moved, fmt.Sprintf("%s starts at %g, outside its bounds, and is moved to %g", mistake.Short(v.Name), v.Start, s.x[j]))
		}
	}
	lines = append(lines, abridge(moved)...)

	excess := func(i int) float64 {
		return max(s.Constraints[i].Limits.Min()-s.values[i], s.values[i]-s.Constraints[i].Limits.Max())
	}
	var violated []int
	for i, value := range s.values {
		if finite(value) && excess(i) > 1e-12*max(1, math.Abs(value)) { // beyond rounding
			violated = append(violated, i)
		}
	}
	slices.SortStableFunc(violated, func(a, b int) int { return cmp.Compare(excess(b), excess(a)) })
	var violations []string
	for _, i := range violated {
		violations = append(violations, fmt.Sprintf("%s is violated by %.4g: it is %.7g, and must be %s",
			s.rowName(i), excess(i), positiveZero(s.values[i]), requirement(s.Constraints[i].Limits)))
	}
	if len(violated) == 0 && len(s.values) > 0 && !slices.ContainsFunc(s.values, func(v float64) bool { return !finite(v) }) {
		return append(lines, "every constraint holds")
	}
	return append(lines, abridge(violations)...)
}

func requirement(limits engine.Limits) string {
	switch lower, upper := limits.Min(), limits.Max(); {
	case lower == upper:
		return fmt.Sprintf("%.7g", lower)
	case !finite(lower):
		return fmt.Sprintf("at most %.7g", upper)
	case !finite(upper):
		return fmt.Sprintf("at least %.7g", lower)
	default:
		return fmt.Sprintf("from %.7g to %.7g", lower, upper)
	}
}

func (s *survey) notes() (lines []string) {
	if unused := s.tape.Unused(); len(unused) > 0 {
		lines = append(lines, "Unused: neither the objective nor any constraint depends on "+mistake.Names(s.variableNames(unused))+".")
	}
	return slices.Concat(lines, s.Notes, s.Options.Warnings())
}

func abridge(lines []string) []string {
	if len(lines) > listed+1 {
		return append(lines[:listed], fmt.Sprintf("and %d more like these", len(lines)-listed))
	}
	return lines
}

// positiveZero turns -0 into 0.
func positiveZero(v float64) float64 {
	if v == 0 {
		return 0
	}
	return v
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
