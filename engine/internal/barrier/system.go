package barrier

import (
	"errors"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sparse"
)

// system is the Newton system in the variables, the slacks and the constraints'
// multipliers. The slacks are eliminated before it is factored.
type system struct {
	*layout
	problem  *nlp.Problem
	ldl      *sparse.LDL
	values   []float64
	diagonal []float64 // by variable: of the Hessian
	weights  []float64 // by k: Σ, the barrier's curvature
	units    []float64 // by k
	solution []float64 // by row
	shifts             // of the last factorisation
}

// shifts are added to the diagonal, in scaled units.
type shifts struct {
	primal float64 // to the Hessian, in the variables and the slacks
	dual   float64 // how far a constraint gives way under a change of its multiplier
}

func newSystem(p *nlp.Problem, l *layout) *system {
	return &system{
		layout: l, problem: p, ldl: sparse.NewLDL(l.Analysis), values: make([]float64, len(l.Columns)+1),
		diagonal: make([]float64, p.N), weights: make([]float64, p.N+p.M), solution: make([]float64, l.Order()),
	}
}

// load stores the derivatives, and clears the weights and the low-rank terms. Second
// derivatives that are nil or undefined count as 0.
func (s *system) load(hessian, jacobian, units []float64) {
	p := s.problem
	s.units = units
	clear(s.weights)
	clear(s.values[:s.RowStart[p.N]])
	for e, v := range hessian {
		if nlp.Finite(v) {
			s.values[s.hessian[e]] = v
		}
	}
	for j := range s.diagonal {
		s.diagonal[j] = s.values[s.Diagonal(j)]
	}
	for e, v := range jacobian {
		s.values[s.jacobian[e]] = v
	}
	for t := range s.terms() {
		clear(s.term(t))
		s.values[s.Diagonal(p.N+p.M+t)] = float64(1 - 2*(t%2))
	}
}

func (s *system) terms() int { return s.Order() - s.problem.N - s.problem.M }

// term returns the vector v of a low-rank term: −vvᵀ if t is even, and otherwise +vvᵀ.
func (s *system) term(t int) []float64 {
	p := s.problem
	return s.values[s.RowStart[p.N+p.M+t]:][:p.N]
}

// weight returns the diagonal of k without the Hessian's.
func (s *system) weight(k int) float64 { return s.weights[k] + s.primal/(s.units[k]*s.units[k]) }

func (s *system) compliance(k int) float64 { return s.dual * s.units[k] * s.units[k] }

var errDependent = errors.New("the constraints' gradients are dependent")

// factor succeeds if the Hessian is positive definite along the constraints, and they
// are independent. Otherwise it returns [sparse.ErrInertia] or errDependent.
func (s *system) factor(shift shifts, threshold float64, ctl sparse.Control) error {
	p := s.problem
	s.shifts = shift
	for j, h := range s.diagonal {
		if s.values[s.Diagonal(j)] = h + s.weight(j); p.IsEquality(j) {
			s.values[s.Diagonal(j)] = 1
		}
	}
	for k := p.N; k < p.N+p.M; k++ {
		d := s.compliance(k)
		if isFree(p, k) {
			d = 1
		} else if !p.IsEquality(k) {
			d += 1 / s.weight(k)
		}
		s.values[s.Diagonal(k)] = -d
	}
	return s.factorValues(threshold, ctl)
}

func (s *system) factorValues(threshold float64, ctl sparse.Control) error {
	negative := s.problem.M + s.terms()/2
	inertia, err := s.ldl.Factor(s.values, sparse.Pivoting{Threshold: threshold, MaxNegative: negative}, ctl)
	switch {
	case errors.Is(err, sparse.ErrSingular), err == nil && inertia.Negative < negative:
		return errDependent
	case err == nil && inertia.Zero > 0:
		return sparse.ErrInertia
	}
	return err
}

// wantedResidual is the relative residual at which refinement ends.
const wantedResidual = 1e-11

// solve finds the step in the variables and slacks, and that in the multipliers, which
// cancel a gradient by k and the constraints' residuals to first order. It returns the
// relative residual of the linear system.
func (s *system) solve(gradient, residuals, primal, dual []float64) float64 {
	p, b := s.problem, s.solution
	for j := range p.N {
		if b[j] = -gradient[j]; p.IsEquality(j) {
			b[j] = 0
		}
	}
	for i, r := range residuals {
		switch k := p.N + i; {
		case p.IsEquality(k):
			b[k] = -r
		case isFree(p, k):
			b[k] = 0
		default:
			b[k] = -r - gradient[k]/s.weight(k)
		}
	}
	clear(b[p.N+p.M:])
	residual := s.ldl.SolveRefined(b, wantedResidual)
	copy(primal, b[:p.N])
	for i, r := range residuals {
		k := p.N + i
		if dual[i], primal[k] = -b[k], 0; !p.IsEquality(k) && !isFree(p, k) {
			primal[k] = s.slackStep(k, gradient[k], r)
		}
	}
	return residual
}

// slackStep takes, of the two equations that give it, the one that cancels less.
func (s *system) slackStep(k int, gradient, residual float64) float64 {
	b := s.solution
	step, terms := residual-s.compliance(k)*b[k], math.Abs(residual)
	for e := s.RowStart[k]; e < s.RowStart[k+1]-1; e++ {
		term := s.values[e] * b[s.Columns[e]]
		step, terms = step+term, terms+math.Abs(term)
	}
	if weight := s.weight(k); math.Abs(gradient) < weight*terms {
		return (b[k] - gradient) / weight
	}
	return step
}
