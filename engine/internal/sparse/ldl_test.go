package sparse

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// triangle is a lower triangle under construction.
type triangle []map[int32]float64

func newTriangle(n int) triangle {
	t := make(triangle, n)
	for i := range t {
		t[i] = map[int32]float64{int32(i): 0}
	}
	return t
}

func (t triangle) add(i, j int, v float64) { t[max(i, j)][int32(min(i, j))] += v }

func (t triangle) compress() (p Pattern, values []float64) {
	p.RowStart = []int32{0}
	for _, row := range t {
		for _, j := range slices.Sorted(maps.Keys(row)) {
			p.Columns, values = append(p.Columns, j), append(values, row[j])
		}
		p.RowStart = append(p.RowStart, int32(len(values)))
	}
	return p, values
}

// inertia counts eigenvalues, and reports whether all are clearly zero or clearly not.
func (t triangle) inertia() (in Inertia, distinct bool) {
	full := mat.NewSymDense(len(t), nil)
	for i, row := range t {
		for j, v := range row {
			full.SetSym(i, int(j), v)
		}
	}
	var eigen mat.EigenSym
	distinct = eigen.Factorize(full, false)
	for _, v := range eigen.Values(nil) {
		switch size := math.Abs(v); {
		case size < 1e-12:
			in.Zero++
		case size < 1e-6:
			distinct = false
		case v < 0:
			in.Negative++
		}
	}
	return in, distinct
}

// randomKKT has an indefinite Hessian with some zeros on its diagonal, and m rows.
func randomKKT(r *rand.Rand, n, m, perRow int) triangle {
	t := newTriangle(n + m)
	for j := range n {
		if r.IntN(4) > 0 {
			t.add(j, j, r.NormFloat64())
		}
		for range 1 + r.IntN(perRow) {
			t.add(j, r.IntN(n), r.NormFloat64())
		}
	}
	for i := range m {
		t.add(n+i, i, 1)
		for range perRow {
			t.add(n+i, r.IntN(n), r.NormFloat64())
		}
	}
	return t
}

func grid(side int) triangle {
	t := newTriangle(side * side)
	for k := range t {
		if t.add(k, k, 4); k%side > 0 {
			t.add(k, k-1, -1)
		}
		if k >= side {
			t.add(k, k-side, -1)
		}
	}
	return t
}

// trajectory is the KKT matrix of a system with two states and a control.
func trajectory(steps int) triangle {
	n := 3 * (steps + 1)
	t := newTriangle(n + 2*steps)
	for j := range n {
		t.add(j, j, 0.01)
	}
	for k := range steps {
		for state := range 2 {
			row := n + 2*k + state
			t.add(row, 3*k+state, -1)
			t.add(row, 3*k+3+state, 1)
			t.add(row, 3*k+state+1, 0.01)
			t.add(row, 3*k+state+4, 0.01)
		}
	}
	return t
}

func prepare(tb testing.TB, t triangle) (*LDL, []float64) {
	tb.Helper()
	p, values := t.compress()
	a, err := Analyse(p, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return NewLDL(a), values
}

var anyInertia = Pivoting{Threshold: 1e-4, MaxNegative: math.MaxInt}

// solveConsistent solves for a right-hand side in the range, and returns the solution
// and its residual, computed from the triangle.
func solveConsistent(l *LDL, t triangle) (x []float64, residual float64) {
	product := func(x []float64) []float64 {
		b := make([]float64, len(t))
		for i, row := range t {
			for _, j := range slices.Sorted(maps.Keys(row)) {
				if b[i] += row[j] * x[j]; int(j) != i {
					b[j] += row[j] * x[i]
				}
			}
		}
		return b
	}
	x = make([]float64, len(t))
	for i := range x {
		x[i] = math.Sin(float64(i + 1))
	}
	b := product(x)
	copy(x, b)
	l.SolveRefined(x, 1e-15)
	for i, v := range product(x) {
		residual = max(residual, math.Abs(v-b[i]))
	}
	return x, residual
}

func TestInertiaAndSolutionAgreeWithEigenvalues(t *testing.T) {
	checked := 0
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		n := 1 + r.IntN(10+int(seed)/3)
		matrix := randomKKT(r, n, r.IntN(n+1), 1+r.IntN(5))
		want, distinct := matrix.inertia()
		if !distinct || want.Zero > 0 {
			continue
		}
		checked++
		l, values := prepare(t, matrix)
		for _, threshold := range []float64{1e-8, 1e-2, 0.4} {
			got, err := l.Factor(values, Pivoting{threshold, math.MaxInt}, Control{})
			if _, residual := solveConsistent(l, matrix); err != nil || got != want || !(residual < 1e-11) {
				t.Fatalf("seed %d, threshold %g: inertia %v, want %v; residual %g; error %v", seed, threshold, got, want, residual, err)
			}
		}
		if _, err := l.Factor(values, Pivoting{0.01, want.Negative - 1}, Control{}); !errors.Is(err, ErrInertia) {
			t.Fatalf("seed %d: one negative eigenvalue too many gave %v", seed, err)
		}
	}
	if checked < 200 {
		t.Errorf("only %d matrices were checked", checked)
	}
}

func TestRepeatedAndEmptyRowsAreZeroPivots(t *testing.T) {
	matrix := append(trajectory(20), nil, nil)
	last := len(matrix) - 1
	matrix[last], matrix[last-1] = map[int32]float64{int32(last): 0}, maps.Clone(matrix[last-9])
	delete(matrix[last-1], int32(last-9))
	matrix.add(last-1, last-1, 0)
	l, values := prepare(t, matrix)
	got, err := l.Factor(values, anyInertia, Control{})
	if _, residual := solveConsistent(l, matrix); err != nil || got != (Inertia{40, 2}) || !(residual < 1e-12) {
		t.Errorf("inertia %v, residual %g, error %v", got, residual, err)
	}
}

func TestUnitsDoNotChangeTheInertia(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	l, values := prepare(t, trajectory(200))
	units := make([]float64, l.Order())
	for i := range units {
		units[i] = math.Pow(10, 8*r.Float64()-4)
		for k := l.RowStart[i]; k < l.RowStart[i+1]; k++ {
			values[k] *= units[i] * units[l.Columns[k]]
		}
	}
	if got, err := l.Factor(values, anyInertia, Control{}); err != nil || got != (Inertia{Negative: 400}) {
		t.Errorf("inertia %v, error %v", got, err)
	}
}

func tall(variables, rows int, diagonal float64) triangle {
	t := newTriangle(variables + rows)
	for i := range rows {
		t.add(variables+i, variables+i, diagonal)
		for j := range variables {
			t.add(variables+i, j, math.Cos(float64(i*j)))
		}
	}
	return t
}

func TestFillStaysSmall(t *testing.T) {
	for name, c := range map[string]struct {
		matrix triangle
		most   int
	}{
		"grid":       {grid(60), 65_000}, // a band would have 216,000
		"trajectory": {trajectory(1000), 22_000},
		"tall":       {tall(4, 3000, -1), 15_010},
	} {
		l, values := prepare(t, c.matrix)
		_, err := l.Factor(values, anyInertia, Control{})
		if _, residual := solveConsistent(l, c.matrix); err != nil || l.Entries > c.most || !(residual < 1e-9) {
			t.Errorf("%s: %d entries, want at most %d; residual %g; error %v", name, l.Entries, c.most, residual, err)
		}
	}
}

func TestUnusableMatricesAreRefused(t *testing.T) {
	undefined := grid(3)
	undefined.add(4, 3, math.NaN())
	for name, matrix := range map[string]triangle{"undefined": undefined, "rows without pivots": tall(3, 2000, 0)} {
		l, values := prepare(t, matrix)
		if _, err := l.Factor(values, anyInertia, Control{}); !errors.Is(err, ErrSingular) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	for _, matrix := range []triangle{grid(90), randomKKT(rand.New(rand.NewPCG(3, 4)), 900, 500, 3)} {
		l, values := prepare(t, matrix)
		var want []float64
		for _, threads := range []int{1, 2, 5, 1} {
			if _, err := l.Factor(values, Pivoting{0.1, math.MaxInt}, Control{Threads: threads}); err != nil {
				t.Fatal(err)
			}
			x, residual := solveConsistent(l, matrix)
			if want == nil {
				want = x
			}
			if !slices.Equal(x, want) || !(residual < 1e-9) || len(l.parts) <= 2 {
				t.Errorf("%d threads on %d parts: the solution differs, or its residual %g is large", threads, len(l.parts), residual)
			}
		}
	}
}

func TestStop(t *testing.T) {
	l, values := prepare(t, grid(120))
	stop := func() bool { return true }
	if _, err := Analyse(l.Pattern, stop); !errors.Is(err, ErrStopped) {
		t.Errorf("the analysis gave %v", err)
	}
	if _, err := l.Factor(values, anyInertia, Control{Stop: stop}); !errors.Is(err, ErrStopped) {
		t.Errorf("the factorisation gave %v", err)
	}
}

func TestAFactorThatWouldNotFitIsRefused(t *testing.T) {
	// Joining each row to three at random leaves a factor that is dense in a good part of them.
	const n = 30_000
	r, p := rand.New(rand.NewPCG(5, 6)), Pattern{RowStart: []int32{0}}
	for i := range int32(n) {
		for third := range int32(3) {
			if i >= 3 {
				p.Columns = append(p.Columns, third*(i/3)+r.Int32N(i/3))
			}
		}
		p.Columns = append(p.Columns, i)
		p.RowStart = append(p.RowStart, int32(len(p.Columns)))
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(100 << 20))
	var refusal *TooLargeError
	if _, err := Analyse(p, nil); !errors.As(err, &refusal) || refusal.Needed < 8*refusal.Entries || refusal.Available > 100<<20 {
		t.Errorf("got %v", err)
	}
}

func TestASteadyFactorisationAllocatesNothing(t *testing.T) {
	l, values := prepare(t, grid(40))
	b := make([]float64, l.Order())
	if count := testing.AllocsPerRun(3, func() {
		if _, err := l.Factor(values, anyInertia, Control{}); err != nil {
			t.Error(err)
		}
		l.SolveRefined(b, 0)
	}); count > 0 {
		t.Errorf("%g allocations", count)
	}
}

func BenchmarkLDL(b *testing.B) {
	for name, matrix := range map[string]triangle{"grid": grid(300), "trajectory": trajectory(30_000), "tall": tall(4, 10_000, -1)} {
		l, values := prepare(b, matrix)
		b.Run(name+"/analyse", func(b *testing.B) {
			for b.Loop() {
				_, _ = Analyse(l.Pattern, nil)
			}
		})
		for _, threads := range []int{1, 2} {
			b.Run(fmt.Sprint(name, "/factor/threads=", threads), func(b *testing.B) {
				for b.Loop() {
					_, _ = l.Factor(values, anyInertia, Control{Threads: threads})
				}
			})
		}
		b.Run(name+"/solve", func(b *testing.B) {
			x := make([]float64, l.Order())
			for b.Loop() {
				copy(x, values)
				l.Solve(x)
			}
		})
	}
}
