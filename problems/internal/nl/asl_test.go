package nl

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
)

const shared = "../../../../shared"

var python = flag.String("asl", "", "a Python with NumPy and SciPy, to compare every shared model with the AMPL Solver Library")

func sharedModels(t testing.TB) []string {
	paths, _ := filepath.Glob(shared + "/models/*/*.nl")
	if len(paths) == 0 {
		t.Skip("the shared models are not beside the repository")
	}
	return paths
}

func readFile(t testing.TB, path string) engine.Problem {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	model, err := Read(Files{Name: path, Model: data})
	if err != nil {
		t.Fatal(err)
	}
	return model.Problem
}

// oracle holds the lines that testdata/asl.py printed, and counts what was checked.
type oracle struct {
	lines               []string
	compared, undefined int
	worst               float64
}

func (o *oracle) next() (vector []float64) {
	for word := range strings.FieldsSeq(o.lines[0]) {
		v, _ := strconv.ParseFloat(word, 64)
		vector = append(vector, v)
	}
	o.lines = o.lines[1:]
	return vector
}

// compare checks sense·got against want. Where the library fails, it
// gives NaN for the whole vector, and there is nothing to compare.
func (o *oracle) compare(t *testing.T, what string, got, want []float64, sense float64) {
	if slices.ContainsFunc(want, func(v float64) bool { return !isFinite(v) }) {
		o.undefined++
		return
	}
	o.compared++
	tolerance := 1e-8
	if strings.Contains(t.Name(), "dallas") {
		tolerance = 1e-6 // these cancel so badly that both sides are 3e-7 from a 60-digit answer
	}
	for k := range want {
		gap := math.Abs(sense*got[k]-want[k]) / (1 + math.Abs(want[k]))
		if !(gap <= tolerance) {
			t.Errorf("%s %d is %g, and the library's %g", what, k, sense*got[k], want[k])
			return
		}
		o.worst = max(o.worst, gap)
	}
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func TestSharedModelsAgreeWithASL(t *testing.T) {
	if *python == "" {
		t.Skip("give -asl with a Python to run this")
	}
	paths := sharedModels(t)
	script := exec.CommandContext(t.Context(), *python, slices.Concat([]string{"testdata/asl.py", shared + "/bench"}, paths)...)
	script.Stderr = os.Stderr
	output, err := script.Output()
	if err != nil {
		t.Fatal(err)
	}
	o := &oracle{lines: strings.Split(string(output), "\n")}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { o.check(t, readFile(t, path)) })
	}
	t.Logf("%d models: %d vectors agree, the worst within %.1e, and the library refused %d", len(paths), o.compared, o.worst, o.undefined)
}

func (o *oracle) check(t *testing.T, p engine.Problem) {
	sense, start, lower, upper, rowLower, rowUpper := o.next()[0], o.next(), o.next(), o.next(), o.next(), o.next()
	if p.Maximize != (sense < 0) {
		t.Error("the sense differs")
	}
	for j, v := range p.Variables {
		// The oracle moves the start into the bounds.
		if min(max(v.Start, lower[j]), upper[j]) != start[j] || v.Bounds != engine.Between(lower[j], upper[j]) {
			t.Errorf("variable %d differs", j)
		}
	}
	for i, c := range p.Constraints {
		if c.Limits != engine.Between(rowLower[i], rowUpper[i]) {
			t.Errorf("constraint %d differs", i)
		}
	}
	rows, columns := o.next(), o.next()
	s, e := p.Model.Structure(), p.Model.NewEvaluator()
	for point := range 4 {
		x, values, gradient, jacobian := o.next(), make([]float64, len(rowLower)), make([]float64, len(start)), make([]float64, len(s.Columns))
		o.compare(t, "objective", []float64{e.Values(x, values)}, o.next(), sense)
		o.compare(t, "row", values, o.next(), 1)
		e.Gradients(x, gradient, jacobian)
		o.compare(t, "gradient entry", gradient, o.next(), sense)
		ordered := make([]float64, len(rows))
		for k, i := range rows {
			from, to := s.RowStart[int(i)], s.RowStart[int(i)+1]
			if at, found := slices.BinarySearch(s.Columns[from:to], int(columns[k])); found {
				ordered[k], jacobian[from+at] = jacobian[from+at], 0
			}
		}
		o.compare(t, "Jacobian entry", ordered, o.next(), 1)
		if slices.ContainsFunc(jacobian, func(v float64) bool { return v != 0 }) {
			t.Error("the Jacobian has an entry that the library lacks")
		}
		if point == 1 {
			checkHessian(t, p, x)
		}
	}
}

// checkHessian compares a Hessian-vector product with differences of gradients,
// at the best of several step lengths.
func checkHessian(t *testing.T, p engine.Problem, x []float64) {
	random, s := rand.New(rand.NewPCG(1, 2)), p.Model.Structure()
	e, _ := p.Model.NewEvaluator().(engine.HessianEvaluator)
	multipliers, direction, got := make([]float64, len(p.Constraints)), make([]float64, len(x)), make([]float64, len(x))
	for i := range multipliers {
		multipliers[i] = random.NormFloat64()
	}
	for j, v := range p.Variables {
		if x[j] > v.Bounds.Min() && x[j] < v.Bounds.Max() {
			direction[j] = random.NormFloat64() * (0.01 + math.Abs(x[j]))
		}
	}
	e.Hessian(x, 1, multipliers, func(i, j int, v float64) {
		if direction[i] != 0 && direction[j] != 0 {
			if got[i] += v * direction[j]; i != j {
				got[j] += v * direction[i]
			}
		}
	})
	lagrangian := func(step float64) []float64 {
		at, gradient, jacobian := slices.Clone(x), make([]float64, len(x)), make([]float64, len(s.Columns))
		for j := range at {
			at[j] += step * direction[j]
		}
		e.Gradients(at, gradient, jacobian)
		for i, multiplier := range multipliers {
			for k := s.RowStart[i]; k < s.RowStart[i+1]; k++ {
				gradient[s.Columns[k]] += multiplier * jacobian[k]
			}
		}
		return gradient
	}
	var gaps []float64
	for step := 1e-2; step > 1e-10; step /= 10 {
		ahead, behind := lagrangian(step), lagrangian(-step)
		gap, size := 0.0, 1.0
		for j := range got {
			if want := (ahead[j] - behind[j]) / (2 * step); direction[j] != 0 {
				gap, size = max(gap, math.Abs(got[j]-want)), max(size, math.Abs(want))
			}
		}
		if isFinite(size) {
			gaps = append(gaps, gap/size)
		}
	}
	if len(gaps) == 0 {
		t.Log("no Hessian checked: the gradient is undefined")
	} else if !(slices.Min(gaps) <= 1e-6) {
		t.Errorf("the Hessian is %.1e from differences of gradients", slices.Min(gaps))
	}
}

// BenchmarkSharedModels times each evaluation at points that alternate, so
// that each includes the ones before it.
func BenchmarkSharedModels(b *testing.B) {
	for _, path := range sharedModels(b) {
		b.Run(strings.TrimSuffix(filepath.Base(path), ".nl"), func(b *testing.B) { benchmarkModel(b, readFile(b, path)) })
	}
}

func benchmarkModel(b *testing.B, p engine.Problem) {
	n, m := len(p.Variables), len(p.Constraints)
	points := [2][]float64{make([]float64, n), make([]float64, n)}
	for j, v := range p.Variables {
		points[0][j], points[1][j] = v.Start+0.01, v.Start+0.02
	}
	e, _ := p.Model.NewEvaluator().(engine.HessianEvaluator)
	values, gradient, jacobian := make([]float64, m), make([]float64, n), make([]float64, len(p.Model.Structure().Columns))
	multipliers, matrix := slices.Repeat([]float64{1}, m), make([]float64, n*n)
	add := func(i, j int, v float64) { matrix[i*n+j] += v }
	run := func(name string, evaluate func(x []float64)) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for k := 0; b.Loop(); k++ {
				evaluate(points[k%2])
			}
		})
	}
	run("values", func(x []float64) { e.Values(x, values) })
	run("gradients", func(x []float64) { e.Gradients(x, gradient, jacobian) })
	run("hessian", func(x []float64) { e.Hessian(x, 1, multipliers, add) })
}
