package tape

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// sample is an expression together with the same thing in plain Go.
type sample struct {
	expr Expr
	at   func(x []float64) float64
}

type generator struct {
	*Builder
	*rand.Rand
	pool []sample
}

func newGenerator(seed uint64, variables int) *generator {
	g := &generator{Builder: NewBuilder(variables), Rand: rand.New(rand.NewPCG(seed, 1))}
	for j := range variables {
		g.pool = append(g.pool, sample{g.Variable(j), func(x []float64) float64 { return x[j] }})
	}
	return g
}

func (g *generator) constant(v float64) sample {
	return sample{g.Constant(v), func([]float64) float64 { return v }}
}

func (g *generator) pick() sample {
	if g.IntN(8) == 0 {
		return g.constant(float64(g.IntN(9)-4) / 3)
	}
	return g.pool[g.IntN(len(g.pool))]
}

func (g *generator) unary(op Op, f func(float64) float64, a sample) sample {
	return sample{g.Apply(op, a.expr), func(x []float64) float64 { return f(a.at(x)) }}
}

func (g *generator) binary(op Op, a, b sample) sample {
	return sample{g.Apply(op, a.expr, b.expr), func(x []float64) float64 { return plainBinary[op](a.at(x), b.at(x)) }}
}

// within squeezes a into the interval of radius 0.6 about centre.
func (g *generator) within(centre float64, a sample) sample {
	return g.binary(Add, g.binary(Mul, g.constant(0.6), g.unary(Tanh, math.Tanh, a)), g.constant(centre))
}

var plainBinary = map[Op]func(a, b float64) float64{
	Add: func(a, b float64) float64 { return a + b }, Sub: func(a, b float64) float64 { return a - b },
	Mul: func(a, b float64) float64 { return a * b }, Div: func(a, b float64) float64 { return a / b },
	Pow: math.Pow, Atan2: math.Atan2, Min: math.Min, Max: math.Max, Rem: math.Mod,
	SignPow: func(a, b float64) float64 { return math.Copysign(math.Pow(math.Abs(a), b), a) },
}

var plainUnary = []struct {
	op     Op
	f      func(float64) float64
	centre float64 // of an interval where it is smooth
}{
	{Neg, func(a float64) float64 { return -a }, 0}, {Sqrt, math.Sqrt, 1}, {Exp, math.Exp, 0},
	{Log, math.Log, 1}, {Log10, math.Log10, 1}, {Log2, math.Log2, 1},
	{Sin, math.Sin, 0}, {Cos, math.Cos, 1}, {Tan, math.Tan, 0}, {Asin, math.Asin, 0}, {Acos, math.Acos, 0},
	{Atan, math.Atan, 1}, {Sinh, math.Sinh, 0}, {Cosh, math.Cosh, 0}, {Asinh, math.Asinh, -1},
	{Acosh, math.Acosh, 2}, {Atanh, math.Atanh, 0}, {Erf, math.Erf, 0}, {Abs, math.Abs, -1}, {Abs, math.Abs, 1},
	{Logistic, func(a float64) float64 { return 0.5 + math.Tanh(a/2)/2 }, 1}, {Floor, math.Floor, 1.01},
}

// grow adds an expression that is defined everywhere, and may share earlier ones.
func (g *generator) grow() {
	a, b := g.pick(), g.pick()
	var s sample
	switch g.IntN(10) {
	case 0, 1, 2:
		u := plainUnary[g.IntN(len(plainUnary))]
		s = g.unary(u.op, u.f, g.within(u.centre, a))
	case 3, 4, 5:
		s = g.binary([]Op{Add, Add, Sub, Mul, Mul, Min, Max}[g.IntN(7)], a, b)
	case 6:
		s = g.binary([]Op{Div, Pow, Atan2, Rem}[g.IntN(4)], g.within(1, a), g.within(1.3, b))
	case 7:
		s = g.binary(Pow, g.within(1, a), g.constant([]float64{2, 3, 4, -1, -2, 0.5, 1.7, -0.3, 0, 1}[g.IntN(10)]))
	case 8:
		s = g.binary(Div, g.binary(SignPow, g.within(float64(2*g.IntN(2)-1), a), g.within(1, b)), g.constant(3))
	default:
		c := g.pool[0]
		s = sample{g.Apply(If, g.Apply(Less, c.expr, 0), a.expr, b.expr), func(x []float64) float64 {
			if c.at(x) < 0 {
				return a.at(x)
			}
			return b.at(x)
		}}
	}
	g.pool = append(g.pool, s)
}

func (g *generator) vector(size int) []float64 {
	v := make([]float64, size)
	for k := range v {
		v[k] = 2*g.Float64() - 1
	}
	return v
}

func compile(t testing.TB, b *Builder, objective Expr, rows ...Expr) *Tape {
	t.Helper()
	compiled, err := b.Compile(objective, rows)
	if err != nil {
		t.Fatal(err)
	}
	return compiled
}

// valuesAt returns the objective, then the rows.
func valuesAt(e *evaluator, x []float64) []float64 {
	values := make([]float64, len(e.roots))
	values[0] = e.Values(x, values[1:])
	return values
}

// gradientsAt returns the dense gradients of the objective, then the rows.
func gradientsAt(e *evaluator, x []float64) [][]float64 {
	s := e.Structure()
	all, jacobian := [][]float64{slices.Repeat([]float64{7}, len(x))}, slices.Repeat([]float64{7}, len(s.Columns))
	e.Gradients(x, all[0], jacobian)
	for i := range len(s.RowStart) - 1 {
		row := make([]float64, len(x))
		for k := s.RowStart[i]; k < s.RowStart[i+1]; k++ {
			row[s.Columns[k]] = jacobian[k]
		}
		all = append(all, row)
	}
	return all
}

// hessianAt returns the whole matrix by rows; weights begins with the objective's.
func hessianAt(t testing.TB, e engine.HessianEvaluator, x, weights []float64) []float64 {
	n := len(x)
	matrix := make([]float64, n*n)
	e.Hessian(x, weights[0], weights[1:], func(i, j int, v float64) {
		if i < j {
			t.Fatalf("entry %d, %d is above the diagonal", i, j)
		}
		matrix[i*n+j] += v
		matrix[j*n+i] = matrix[i*n+j]
	})
	return matrix
}

// eachHessianPlan runs check with the tape forced to each way of computing.
func eachHessianPlan(compiled *Tape, check func(plan string, e *evaluator)) {
	for _, plan := range []string{"sparse", "dense", "columns"} {
		compiled.hessian = hessianPlan{dense: plan == "dense"}
		if inner := compiled.planAdjoints(); plan == "columns" {
			compiled.planColumns(inner)
		} else {
			compiled.planTangents(inner, math.MaxInt)
		}
		compiled.hessianRows = sync.OnceValue(compiled.planRows)
		check(plan, compiled.newEvaluator())
	}
}

func difference(f func([]float64) float64, x []float64, j int) float64 {
	const step = 1e-6
	ahead, behind := slices.Clone(x), slices.Clone(x)
	ahead[j], behind[j] = x[j]+step, x[j]-step
	return (f(ahead) - f(behind)) / (2 * step)
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*(1+math.Abs(b)) }

func randomTape(t *testing.T, seed uint64) (*generator, []sample, *Tape) {
	g := newGenerator(seed, 1+int(seed%5))
	for range 14 {
		g.grow()
	}
	rows := []sample{g.pool[len(g.pool)-1], g.pool[len(g.pool)-2], g.pick(), g.pick()}
	return g, rows, compile(t, g.Builder, rows[0].expr, rows[1].expr, rows[2].expr, rows[3].expr)
}

func TestValuesAndGradientsAgreeWithPlainGo(t *testing.T) {
	for seed := range uint64(1500) {
		g, rows, compiled := randomTape(t, seed)
		e, x := compiled.newEvaluator(), g.vector(g.variables)
		values, gradients := valuesAt(e, x), gradientsAt(e, x)
		elsewhere := gradientsAt(e, g.vector(g.variables))
		linear := slices.Concat([]bool{compiled.structure.LinearObjective}, compiled.structure.Linear)
		for i, row := range rows {
			if !near(values[i], row.at(x), 1e-12) {
				t.Fatalf("seed %d, row %d: value %g, want %g", seed, i, values[i], row.at(x))
			}
			for j, got := range gradients[i] {
				if want := difference(row.at, x, j); !near(got, want, 1e-6) {
					t.Fatalf("seed %d, row %d: slope %d is %g, want %g", seed, i, j, got, want)
				}
			}
			if linear[i] && !slices.Equal(gradients[i], elsewhere[i]) {
				t.Fatalf("seed %d: row %d is called linear, and its gradient varies", seed, i)
			}
		}
	}
}

func TestHessiansAgreeWithDifferencesOfGradients(t *testing.T) {
	for seed := range uint64(600) {
		g, rows, compiled := randomTape(t, seed)
		x, weights := g.vector(g.variables), g.vector(len(rows))
		eachHessianPlan(compiled, func(plan string, e *evaluator) {
			hessianAt(t, e, g.vector(len(x)), weights) // must leave nothing behind
			for k, got := range hessianAt(t, e, x, weights) {
				want := difference(func(x []float64) (slope float64) {
					for i, gradient := range gradientsAt(e, x) {
						slope += weights[i] * gradient[k/len(x)]
					}
					return slope
				}, x, k%len(x))
				if !near(got, want, 1e-6) {
					t.Fatalf("seed %d, %s: entry %d is %g, want %g", seed, plan, k, got, want)
				}
			}
		})
	}
}

func TestResultsDoNotDependOnEarlierCalls(t *testing.T) {
	for seed := range uint64(100) {
		g, rows, compiled := randomTape(t, seed)
		points, weights := [][]float64{g.vector(g.variables), g.vector(g.variables)}, g.vector(len(rows))
		calls := []func(*evaluator, []float64) []float64{
			valuesAt,
			func(e *evaluator, x []float64) []float64 { return slices.Concat(gradientsAt(e, x)...) },
			func(e *evaluator, x []float64) []float64 { return hessianAt(t, e, x, weights) },
		}
		used := compiled.newEvaluator()
		for range 20 {
			call, x := calls[g.IntN(len(calls))], points[g.IntN(len(points))]
			if got, want := call(used, x), call(compiled.newEvaluator(), x); !slices.EqualFunc(got, want, sameBits) {
				t.Fatalf("seed %d: got %v, and a new evaluator %v", seed, got, want)
			}
		}
	}
}
