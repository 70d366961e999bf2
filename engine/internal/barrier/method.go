// Package barrier is the back end for large, sparse problems: a primal-dual barrier
// method with a filter line search, whose Newton systems package sparse factors.
//
// Each inequality constraint gets a slack, and each bound of a variable or a slack a
// logarithmic barrier with weight μ. The points stay strictly inside the bounds. The
// method never ends a solve: after each step it offers a working set and multipliers,
// which are judged as those of any other back end are.
//
// See Wächter and Biegler, "On the implementation of an interior-point filter line-search
// algorithm for large-scale nonlinear programming", Mathematical Programming 106 (2006).
package barrier

import (
	"errors"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sparse"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// Method takes barrier steps on one problem.
type Method struct {
	State
	// Trials lists those of the last line search.
	Trials []linesearch.Trial

	problem   *nlp.Problem
	options   *nlp.Options
	evaluator *nlp.Evaluator
	bounds    []bound
	square    bool    // it only has to solve a square system of equations, which needs no Hessian
	layout    *layout // nil until a step needs it
	*workspace
	step Step // the one in hand
}

// workspace is the memory of a step. A copy of a solve has none until it takes one.
type workspace struct {
	system     *system
	hessian    []float64 // in the layout's pattern
	lagrangian []float64 // by k: the Lagrangian's gradient, without the bounds' part
	gradient   []float64 // by k: scratch
	residuals  []float64 // by constraint: its value less its slack and its offset
	targets    []float64 // by bound: the product of gap and multiplier that a step aims at

	direction, spare direction
	trial            trial
}

// Step says how a step went. Its merit is the barrier function, scaled, or in the
// restoration phase the squared violation with its own barrier.
type Step struct {
	linesearch.Result
	Slope       float64 // of the merit along the direction
	Restoration bool
	Began       bool              // the restoration phase, with this step
	Update      subproblem.Update // where its curvature came from
}

// The ways in which a step can fail, besides [sparse.ErrStopped] and a [*sparse.TooLargeError].
var (
	ErrStalled        = errors.New("no step makes progress")
	ErrLeastViolation = errors.New("the violation is at a local minimum")
)

// New returns a method that has not begun.
func New(p *nlp.Problem, options *nlp.Options, e *nlp.Evaluator) *Method {
	return &Method{problem: p, options: options, evaluator: e, bounds: listBounds(p)}
}

// HasBarrier reports whether the problem has inequalities. If not, the steps are Newton's.
func (m *Method) HasBarrier() bool { return len(m.bounds) > 0 }

// prepare analyses the Newton system and makes the workspace, unless both are there.
func (m *Method) prepare(at *nlp.Iterate) (err error) {
	p := m.problem
	if m.workspace == nil {
		m.square = isSquareSystem(at)
	}
	if m.layout == nil || m.layout.source != m.options.Hessian {
		if m.layout, err = newLayout(p, m.hessianPattern(), m.evaluator.Stopped); err != nil {
			return err
		}
		m.layout.source, m.workspace = m.options.Hessian, nil
	}
	if m.workspace != nil {
		return nil
	}
	all, bounds := p.N+p.M, len(m.bounds)
	pool := make(dense.Pool, len(m.layout.hessian)+5*all+5*p.M+4*bounds+p.N+len(p.Columns))
	m.workspace = &workspace{
		system: newSystem(p, m.layout), hessian: pool.Take(len(m.layout.hessian)),
		lagrangian: pool.Take(all), gradient: pool.Take(all), residuals: pool.Take(p.M), targets: pool.Take(bounds),
		direction: direction{pool.Take(all), pool.Take(p.M), pool.Take(bounds)},
		spare:     direction{pool.Take(all), pool.Take(p.M), pool.Take(bounds)},
		trial:     trial{values: pool.Take(all), gaps: pool.Take(bounds), residuals: pool.Take(p.M), derivatives: nlp.NewDerivatives(p, &pool)},
	}
	m.trial.X, m.trial.C = m.trial.values[:p.N], pool.Take(p.M)
	return nil
}

func (m *Method) hessianPattern() nlp.Pattern {
	if !m.square {
		return m.evaluator.HessianPattern()
	}
	return nlp.Pattern{RowStart: make([]int, m.problem.N+1)}
}

// Advance moves the iterate to the next point. After an error it is where it was, or at
// an earlier one. The multipliers and the working set are for [Method.Report] to store.
func (m *Method) Advance(at *nlp.Iterate) (Step, error) {
	m.beginStep()
	err := m.prepare(at)
	if err == nil && m.Unfitted {
		m.estimateMultipliers(at)
	}
	if err == nil {
		err = m.advance(at)
	}
	if err != nil && m.evaluator.Stopped() {
		err = sparse.ErrStopped
	}
	return m.step, err
}

func (m *Method) beginStep() { m.step, m.Trials = Step{Update: subproblem.NoUpdate}, m.Trials[:0] }

func (m *Method) advance(at *nlp.Iterate) error {
	if m.Restoration.Active {
		return m.restore(at)
	}
	if m.Restarts == 0 && m.options.Recovery && !m.square && m.Exploded() {
		return ErrStalled
	}
	m.followObjective(at)
	m.measureResiduals(at)
	m.loadSystem(at, 1)
	err := m.findDirection(at)
	found := err == nil
	if found {
		err = m.searchLine(at)
	}
	switch {
	case err == nil || m.evaluator.Stopped():
		return err
	case m.Watchdog.Steps > 0:
		return m.retreat(at)
	case m.violation(m.residuals) > max(m.violationNoise(at), negligibleViolation):
		if !m.options.Recovery {
			return err
		}
		m.beginRestoration(at)
		return m.restore(at)
	case found:
		return m.forceStep(at)
	}
	return err
}

// Exploded reports whether the multipliers have grown so large that they mean nothing.
func (m *Method) Exploded() bool {
	const exploded = 1e13 // scaled; the objective is lost in the rounding of such terms
	for i, y := range m.Y {
		if math.Abs(y)*m.Units[m.problem.N+i] > exploded*m.ObjectiveUnit {
			return true
		}
	}
	return false
}

// loadSystem gives the Newton system the derivatives, with this weight on the objective.
func (m *Method) loadSystem(at *nlp.Iterate, weight float64) {
	switch {
	case !m.layout.lowRank && !m.square:
		m.evaluator.HessianValues(at.X, weight, m.Y, m.hessian)
		m.system.load(m.hessian, at.Jacobian, m.Units)
		m.step.Update = subproblem.Exact
	case weight == 0 || m.square:
		m.system.load(nil, at.Jacobian, m.Units) // Gauss and Newton's method
	default:
		m.system.load(nil, at.Jacobian, m.Units)
		m.Secants.unroll(m.system, m.ObjectiveUnit)
		m.step.Update = subproblem.BFGS
	}
	for b, bound := range m.bounds {
		m.system.weights[bound.k] += m.Z[b] / m.Gaps[b]
	}
}

func (m *Method) control() sparse.Control {
	return sparse.Control{Threads: m.options.Threads, Stop: m.evaluator.Stopped}
}
