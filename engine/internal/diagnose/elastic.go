package diagnose

import (
	"math"
	"slices"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// elastic returns the problem of the least multiple t of a relaxation that makes p
// feasible. t is its last variable, and each bound that moves with t becomes a constraint.
// Without members, it is the problem of finding a feasible point of p.
func (e *examiner) elastic(p *nlp.Problem, r relaxation, start []float64) *nlp.Problem {
	n := p.N
	model := &elasticModel{evaluator: e.Evaluator, rates: make([]float64, p.M), objective: min(float64(len(r.members)), 1)}
	model.at.Problem, model.at.Derivatives = p, nlp.Derivatives{Gradient: make([]float64, n), Jacobian: make([]float64, len(p.Columns))}
	model.at.Multipliers = make([]float64, n+p.M)
	q := &nlp.Problem{
		N: n + 1, Name: strconv.Itoa, RowStart: []int{0}, LinearObjective: true, NewModel: func() nlp.Model { return model },
		Lower: slices.Concat(p.Lower[:n], []float64{0}, p.Lower[n:]), Upper: slices.Concat(p.Upper[:n], []float64{math.Inf(1)}, p.Upper[n:]),
		Start: append(slices.Clone(start), 1), Scale: append(slices.Clone(e.Scaling.Variable), 1),
	}
	if e.Evaluator.HasHessian() {
		q.NewModel = func() nlp.Model { return curvedElasticModel{model} }
	}
	for _, ref := range r.members {
		// Only an equality moves as a whole. The far end of a constraint's range is left
		// to the solve that checks the relaxation.
		rate, lower, upper := float64(ref.Side)*r.amount, p.Lower[ref.K], p.Upper[ref.K]
		if !p.IsEquality(ref.K) && ref.Side == nlp.Lower {
			upper = math.Inf(1)
		} else if !p.IsEquality(ref.K) {
			lower = math.Inf(-1)
		}
		if ref.K >= n {
			model.rates[ref.K-n], q.Lower[ref.K+1], q.Upper[ref.K+1] = rate, lower, upper
			continue
		}
		model.bounded, model.rates = append(model.bounded, ref.K), append(model.rates, rate)
		q.Lower, q.Upper = append(q.Lower, lower), append(q.Upper, upper)
		if ref.Side == nlp.Lower {
			q.Lower[ref.K] = math.Inf(-1)
		} else {
			q.Upper[ref.K] = math.Inf(1)
		}
	}
	for i, rate := range model.rates {
		if i < p.M {
			q.Columns = append(q.Columns, p.VariablesOf(i)...)
		} else {
			q.Columns = append(q.Columns, model.bounded[i-p.M])
		}
		if rate != 0 {
			q.Columns = append(q.Columns, n)
		}
		q.M, q.RowStart, q.Linear = q.M+1, append(q.RowStart, len(q.Columns)), append(q.Linear, i >= p.M || p.IsLinear(i))
	}
	return q
}

// elasticModel adds a multiple of t to the constraints of a problem, and to some of its
// variables as further constraints. It serves one solve.
type elasticModel struct {
	evaluator *nlp.Evaluator // of that problem
	at        nlp.Iterate    // scratch for it
	bounded   []int          // the variables of the further constraints
	rates     []float64      // by constraint: the multiple of t
	objective float64        // the same for the objective
}

func (m *elasticModel) Values(x, constraints []float64) float64 {
	n := m.at.N
	m.at.Point = m.evaluator.Probe(x[:n])
	copy(constraints, m.at.C)
	for k, j := range m.bounded {
		constraints[m.at.M+k] = x[j]
	}
	for i, rate := range m.rates {
		constraints[i] += rate * x[n]
	}
	if !nlp.Finite(m.at.F) {
		return math.NaN() // a point without an objective is of no use to the user
	}
	return m.objective * x[n]
}

func (m *elasticModel) Gradients(x, objective, jacobian []float64) {
	n := m.at.N
	clear(objective)
	objective[n] = m.objective
	if !slices.Equal(m.at.X, x[:n]) {
		m.at.Point = m.evaluator.Probe(x[:n])
	}
	if m.evaluator.ProbeDerivatives(&m.at.Point, &m.at.Derivatives) != nil {
		nlp.Fill(m.at.Jacobian, math.NaN())
	}
	entries := jacobian[:0]
	for i, rate := range m.rates {
		if i < m.at.M {
			entries = append(entries, m.at.Of(m.at.Problem, i)...)
		} else {
			entries = append(entries, 1)
		}
		if rate != 0 {
			entries = append(entries, rate)
		}
	}
}

// curvedElasticModel is an elasticModel of a problem with second derivatives.
type curvedElasticModel struct{ *elasticModel }

func (m curvedElasticModel) Hessian(x []float64, _ float64, multipliers []float64, add func(i, j int, value float64)) {
	at := m.at
	at.X = x[:at.N]
	for i := range at.M {
		at.Multipliers[at.N+i] = -multipliers[i]
	}
	for _, entry := range m.evaluator.Hessian(&at, true) {
		add(int(entry.I), int(entry.J), entry.Value)
	}
}
