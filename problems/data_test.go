package problems_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/logfile"
	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// folderWith writes pairs of names and contents to a new folder.
func folderWith(t testing.TB, files ...string) string {
	t.Helper()
	folder := t.TempDir()
	for pair := range slices.Chunk(files, 2) {
		testkit.NoError(t, os.WriteFile(filepath.Join(folder, pair[0]), []byte(pair[1]), 0o666))
	}
	return folder
}

// withFiles opens a problem file that has other files beside it.
func withFiles(t testing.TB, text string, files ...string) problems.Source {
	t.Helper()
	return open(t, filepath.Join(folderWith(t, append(files, "p.toml", text)...), "p.toml"))
}

func objectiveAtStart(t *testing.T, s problems.Source) float64 {
	t.Helper()
	objective, _ := atStart(compile(t, s))
	return objective
}

const (
	lineFit = `minimize = "sum((t.y - a*t['Time (s)'])^2) + sum(m)"
[data]
t = "t.csv"
m = { file = "m.csv", header = false }
[variables]
a = 1
`
	lineTable   = "Run 7\nTime (s);remark;Y\n1;secret;2,5\n2;;4\n"
	lineMatrix  = "10 20\n30 40\n"
	lineAtStart = 1.5*1.5 + 2*2 + 100
)

func openLineFit(t *testing.T) problems.Source {
	return withFiles(t, lineFit, "t.csv", lineTable, "m.csv", lineMatrix)
}

func TestLabelsInDifferentOrdersGetANote(t *testing.T) {
	const text = "minimize = 'w @ cov @ w - dot(assets.gain, w)'\nvariables.w.size = 2\ndata = { cov = 'cov.csv', assets = 'assets.csv' }"
	for _, c := range []struct{ cov, assets, want string }{
		{",A,B\nA,4,1\nB,1,9", "name,gain\nA,1\nB,2", ""},
		{",A,B\nA,4,1\nB,1,9", "name,gain\nB,2\nA,1", "The rows of assets.csv and the rows of cov.csv"},
		{"A,B\n4,1\n1,9", "gain,name\n2,B\n1,A", "The rows of assets.csv and the columns of cov.csv"},
		{"name,B,A\nA,1,4\nB,9,1", "gain\n1\n2", "The rows of cov.csv and the columns of cov.csv"},
	} {
		got := ""
		for _, note := range compile(t, withFiles(t, text, "cov.csv", c.cov, "assets.csv", c.assets)).Notes {
			if which, found := strings.CutSuffix(note, " have the same labels in different orders. Formulas match them by position, so sort them alike."); found {
				got = which
			}
		}
		testkit.Equal(t, got, c.want)
	}
}

func TestTablesAreFoundBesideTheFileAndSwappedFromTheWorkingFolder(t *testing.T) {
	s := openLineFit(t)
	t.Chdir(folderWith(t, "t.csv", "time (s),y\n1,4\n"))
	testkit.Equal(t, objectiveAtStart(t, s), lineAtStart)
	testkit.Contains(t, compile(t, s).Check().String(), "t.csv: y and Time (s) in 2 rows, from row 3 to row 4", "m.csv: a 2 by 2 matrix")
	swapped := s.Set("t", "./t.csv")
	testkit.Equal(t, objectiveAtStart(t, swapped), 109)
	testkit.Equal(t, strings.Join(swapped.DataFiles(), " "), "./t.csv "+filepath.Join(filepath.Dir(s.Path), "m.csv"))
	// The other file has the same name as the one that was read first.
	testkit.Equal(t, objectiveAtStart(t, compile(t, s).Source().Set("t", "t.csv")), 109)
}

func TestALogHoldsTheNumbersUsedAndReadsNoFile(t *testing.T) {
	s := openLineFit(t)
	t.Chdir(filepath.Dir(s.Path))
	stored := logfile.StoreSource(compile(t, s).Source())
	testkit.Lacks(t, string(stored.Tables), "secret")
	testkit.NoError(t, os.WriteFile("t.csv", []byte("time (s),y\n1,4\n"), 0o666))
	testkit.Equal(t, objectiveAtStart(t, logfile.RestoreSource(*stored)), lineAtStart)

	_, err := logfile.RestoreSource(*stored).Set("t", s.DataFiles()[0]).Compile()
	testkit.ErrorContains(t, err, "is not stored with the problem")
	for tables, want := range map[string]string{
		`null`: "is not stored", `{"name": 1}`: "is not stored",
		`[{"name": "t", "file": "t.csv", "columns": [{"name": "y", "values": []}]}]`: "stored copy of t.csv is damaged",
	} {
		stored.Tables = []byte(tables)
		_, err := logfile.RestoreSource(*stored).Compile()
		testkit.ErrorContains(t, err, want)
	}
}

func TestARewrittenFileStillHasItsData(t *testing.T) {
	s := openLineFit(t)
	for name, from := range map[string]problems.Source{"file": s, "log": logfile.RestoreSource(*logfile.StoreSource(compile(t, s).Source()))} {
		text, err := from.Rewrite(engine.Options{})
		testkit.NoError(t, err)
		if got := objectiveAtStart(t, withFiles(t, string(text))); got != lineAtStart {
			t.Errorf("from the %s, the objective is %v:\n%s", name, got, text)
		}
	}
}

func TestAFaultyDataFileIsNamed(t *testing.T) {
	s := withFiles(t, lineFit, "t.csv", "time (s),y\n1,2\n2,n/a\n", "huge.csv", "")
	t.Chdir(filepath.Dir(s.Path))
	testkit.NoError(t, os.Truncate("huge.csv", 129<<20))
	_, err := s.Compile()
	testkit.ErrorContains(t, err, `t.csv, row 3, column B (y): "n/a" is not a number`, "skip = [3]")
	for file, want := range map[string]string{"huge.csv": "maximum of 134,217,728 bytes", ".": "not a regular file", "hugo.csv": "did you mean huge.csv?"} {
		_, err = s.Set("t", file).Compile()
		testkit.ErrorContains(t, err, want)
	}
}

func TestAFitGivesItsDataAndItsCurve(t *testing.T) {
	const rest = "\n[data]\nt.text = \"x,y,s\\n1,3,2\\n2,7,4\"\n[variables]\na = 1\n[parameters]\nw = [1, 1]\ny = [3, 7]\nx = [1, 2]"
	for _, objective := range []string{
		"sum((t.y - a*t.x^2)^2)", "sum(((a*t.x^2 - t.y) / t.s)^2)", "norm(t.y - t.x^2*(a - 1) - t.x^2)",
		"sum(i in 1..2, (t.y[i] - (a*t.x[i]^2 + 0*(t.x[i] - a)))^2)", "sum(w[i] * (y[i] - a*x[i]^2)^2 for i in [2, 1])", "sum((y - a*x^2)^2)",
	} {
		fit := modelinfo.Of(compile(t, source("minimize = '"+objective+"'"+rest)).Problem).Fit
		if fit == nil {
			t.Fatalf("%s is no fit", objective)
		}
		testkit.Equal(t, fmt.Sprint(fit.X, fit.Y, fit.Fitted([]float64{3})), "{x [1 2]} {y [3 7]} [3 12]")
	}
	for _, objective := range []string{"sum(t.y) * a", "sum(t.y + a*t.x)", "(y[1] - a)^2"} {
		if modelinfo.Of(compile(t, source("minimize = '"+objective+"'"+rest)).Problem).Fit != nil {
			t.Errorf("%s is taken for a fit", objective)
		}
	}
}

type returns []float64

// garchReturns draws daily returns with ω = 5e-6, α = 0.1 and β = 0.85.
func garchReturns(count int) (r returns) {
	random, variance := rand.New(rand.NewPCG(3, 4)), 1e-4
	for k := range count {
		r = append(r, math.Sqrt(variance)*random.NormFloat64())
		variance = 5e-6 + 0.1*r[k]*r[k] + 0.85*variance
	}
	return r
}

func (r returns) csv() string {
	return "day,return\n" + lines(len(r), func(k int) string { return fmt.Sprintf("%d,%g\n", k, r[k]) })
}

// likelihood returns the negated log-likelihood, less its constant.
func (r returns) likelihood(x []float64) (total float64) {
	mean, variance := stat.MeanVariance(r, nil)
	for _, v := range r {
		square := (v - mean) * (v - mean)
		total += (math.Log(variance) + square/variance) / 2
		variance = x[0] + x[1]*square + x[2]*variance
	}
	return total
}

func TestGarchOverAThousandReturnsHasThreeVariables(t *testing.T) {
	r := garchReturns(1000)
	p := compile(t, withFiles(t, manualsFile(t, "garch.toml"), "returns.csv", r.csv()))
	result, err := engine.Solve(t.Context(), p.Problem)
	testkit.NoError(t, err)
	if len(result.X) != 3 || !near(result.Objective, r.likelihood(result.X)) {
		t.Fatalf("got %v at %v", result.Objective, result.X)
	}
	for k := range 27 { // the neighbours on a grid
		x := slices.Clone(result.X)
		for j, digit := range []int{k % 3, k / 3 % 3, k / 9} {
			x[j] *= 1 + 1e-3*float64(digit-1)
		}
		if r.likelihood(x) < r.likelihood(result.X) {
			t.Errorf("%v is more likely than %v", x, result.X)
		}
	}
}

// readAndSolve measures all from opening the problem file to the answer.
func readAndSolve(b *testing.B, text string, files ...string) {
	path := withFiles(b, text, files...).Path
	b.ReportAllocs()
	for b.Loop() {
		p := compile(b, open(b, path))
		result, err := engine.Solve(b.Context(), p.Problem, p.Options)
		testkit.NoError(b, err)
		b.ReportMetric(float64(result.Iterations), "iterations")
	}
}

func BenchmarkFit(b *testing.B) {
	for _, rows := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 2))
			readAndSolve(b, `minimize = "sum((t.volts - top*exp(-t.time/tau) - offset)^2)"
data.t = "t.csv"
variables = { top = 1, tau = { start = 1, min = 0.01 }, offset = 0 }`, "t.csv", "time,volts\n"+lines(rows, func(k int) string {
				time := 10 * float64(k) / float64(rows)
				return fmt.Sprintf("%.6f,%.6f\n", time, 5*math.Exp(-time/2)+0.2+0.05*random.NormFloat64())
			}))
		})
	}
}

func BenchmarkPortfolio(b *testing.B) {
	const assets, factors = 500, 5
	random, loadings := rand.New(rand.NewPCG(1, 2)), make([][factors]float64, assets)
	for i := range assets * factors {
		loadings[i/factors][i%factors] = 0.05 + 0.05*random.NormFloat64()
	}
	covariance := lines(assets, func(i int) string {
		return lines(assets, func(j int) string {
			v := 0.0
			for k := range factors {
				v += loadings[i][k] * loadings[j][k]
			}
			if i == j {
				v += 0.02 + 0.0001*float64(i)
			}
			return fmt.Sprintf("%.10g,", v)
		}) + "\n"
	})
	readAndSolve(b, `minimize = "w @ cov @ w"
data = { cov = { file = "cov.csv", header = false }, assets = "assets.csv" }
variables.w = { size = "len(cov)", start = "1 / len(cov)", min = 0 }
constraints = { invested = "sum(w) == 1", earns = "dot(assets.yield, w) >= 0.08" }`,
		"cov.csv", covariance, "assets.csv", "yield\n"+lines(assets, func(int) string { return fmt.Sprintf("%.5f\n", 0.02+0.1*random.Float64()) }))
}
