package checkpoint

import (
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/denseqp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sqp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// sphereProblem minimises x + 2y + z on the sphere of radius √6, with z ≥ 1.
func sphereProblem() *nlp.Problem {
	squaredRadius := nlptest.Quadratic(make([]float64, 3), mat.NewDiagDense(3, []float64{2, 2, 2}))
	p := nlptest.NewProblem([]float64{2, -1, 3}, nlptest.Linear(1, 2, 1), nlptest.Constraint{Function: squaredRadius, Lower: 6, Upper: 6})
	p.Lower[2] = 1
	return p
}

var sphereSolution = []float64{-1, -2, 1}

func newLoop(p *nlp.Problem) *sqp.Loop {
	return sqp.New(p, nlp.Defaults.Derived(), sqp.BackEnd{
		Room: denseqp.Room,
		New: func(p *nlp.Problem, options *nlp.Options, evaluator *nlp.Evaluator, pool *dense.Pool) subproblem.Solver {
			return denseqp.New(p, options, evaluator, pool)
		},
	})
}

// underWay returns a solve of sphereProblem that has begun and not ended.
func underWay(t *testing.T) *sqp.Loop {
	t.Helper()
	l := newLoop(sphereProblem())
	for range 3 {
		l.Advance(t.Context())
	}
	testkit.Equal(t, l.Outcome.Status, nlp.Running)
	return l
}

func save(t *testing.T, l *sqp.Loop, options ...string) string {
	t.Helper()
	var text strings.Builder
	testkit.NoError(t, Write(&text, l, options))
	return text.String()
}

func load(text string, p *nlp.Problem) (*sqp.Loop, error) {
	saved, err := Read(strings.NewReader(text), p)
	if err != nil {
		return nil, err
	}
	l := newLoop(p)
	return l, saved.Restore(l)
}

// edit replaces the line of a field by others, or by none, and mends the checksum.
func edit(t *testing.T, text, name string, with ...string) string {
	t.Helper()
	lines := strings.Split(text[:strings.LastIndex(text, "\nend ")], "\n")
	k := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line+" ", name+" ") })
	if k < 0 {
		t.Fatalf("the state has no field %s", name)
	}
	text = strings.Join(slices.Replace(lines, k, k+1, with...), "\n") + "\n"
	return fmt.Sprintf("%send %08x\n", text, crc32.ChecksumIEEE([]byte(text)))
}

func finish(t *testing.T, l *sqp.Loop) {
	t.Helper()
	for l.Advance(t.Context()) {
	}
	testkit.Equal(t, l.Outcome.Status, nlp.Optimal)
	nlptest.Near(t, "solution", l.At.X, sphereSolution, 1e-4)
}

func TestEveryStateOfASolveLoadsWholeAndTakesTheSameStep(t *testing.T) {
	l := newLoop(sphereProblem())
	for more := true; more; {
		loaded, err := load(save(t, l), sphereProblem())
		testkit.NoError(t, err)
		sameState(t, loaded, l)

		more = l.Advance(t.Context())
		loaded.Advance(t.Context())
		loaded.Elapsed = l.Elapsed
		sameState(t, loaded, l)
	}
	finish(t, l)
}

func TestAStateThatLacksAnyOneFieldButItsPointStillSolves(t *testing.T) {
	l := underWay(t)
	text := save(t, l)
	_, fields := stateOf(l)
	for _, field := range fields {
		t.Run(field.name, func(t *testing.T) {
			missing, older := []string{field.name}, text
			if strings.HasPrefix(field.name, "Best.At.") { // a point is checked against its values, so they go together
				missing = []string{"Best.At.X", "Best.At.C", "Best.At.F"}
			}
			for _, name := range missing {
				older = edit(t, older, name)
			}
			loaded, err := load(older, sphereProblem())
			if field.name == "Iteration" || field.name == "At.X" {
				testkit.ErrorContains(t, err, field.name+" is missing")
				return
			}
			testkit.NoError(t, err)
			testkit.Equal(t, loaded.Iteration, l.Iteration)
			nlptest.Near(t, "point", loaded.At.X, l.At.X, 0)
			finish(t, loaded)
		})
	}
}

func TestUnknownFieldsAndWindowsLineEndsChangeNothing(t *testing.T) {
	l := underWay(t)
	text := edit(t, save(t, l), "Options", "Options", `Later.Field 1 "two"`)
	loaded, err := load(strings.ReplaceAll(text, "\n", "\r\n"), sphereProblem())
	testkit.NoError(t, err)
	sameState(t, loaded, l)
}

func TestTheOptionsAndTheStartComeBackAsSaved(t *testing.T) {
	p := sphereProblem()
	p.Start = make([]float64, p.N)
	saved, err := Read(strings.NewReader(save(t, underWay(t), "tolerance=1e-7", "max-time=1m 3s")), p)
	testkit.NoError(t, err)
	testkit.Equal(t, fmt.Sprintf("%q %v", saved.Options, saved.Start), `["tolerance=1e-7" "max-time=1m 3s"] [2 -1 3]`)
}

func TestAStateThatNoSolveHasIsRefused(t *testing.T) {
	for want, damage := range map[string]func(*sqp.Loop){
		"x3 = 0 is outside its bounds":   func(l *sqp.Loop) { l.At.X[2] = 0 },
		"x1 = NaN is outside its bounds": func(l *sqp.Loop) { l.Best.X[0] = math.NaN() },
		"a bound that does not exist":    func(l *sqp.Loop) { l.At.WorkingSet[0] = nlp.Upper },
		"unknown kind of step":           func(l *sqp.Loop) { l.Jump.Kind = "sideways" },
		`unknown status "splendid"`:      func(l *sqp.Loop) { l.Outcome.Status = "splendid" },
		"a solution that it does not":    func(l *sqp.Loop) { l.Outcome.Status = nlp.Optimal },
		"is not positive":                func(l *sqp.Loop) { l.Scaling.Variable[1] = 0 },
		"contradicts itself":             func(l *sqp.Loop) { l.Direction.Rows = []int{5} },
	} {
		l := underWay(t)
		damage(l)
		_, err := load(save(t, l), sphereProblem())
		testkit.ErrorContains(t, err, "damaged", want)
	}
}

func TestAStateOfAnotherProblemIsRefusedWithTheDifference(t *testing.T) {
	text := save(t, underWay(t))
	for want, change := range map[string]func(*nlp.Problem){
		"not 2 and 1":             func(p *nlp.Problem) { p.N = 2 },
		"the other maximised":     func(p *nlp.Problem) { p.Maximize = true },
		`"x1" where this has "a"`: func(p *nlp.Problem) { p.Name = func(int) string { return "a" } },
		"[6, 6], not [6, 7]":      func(p *nlp.Problem) { p.Upper[3] = 7 },
		"x2 had the scale 0":      func(p *nlp.Problem) { p.Scale[1] = 5 },
		"the objective was":       func(p *nlp.Problem) { p.Objective = nlptest.Linear(1, 2, 1.001) },
		"objective along x2":      func(p *nlp.Problem) { p.Objective.Gradient = nlptest.Linear(1, 3, 1).Gradient },
	} {
		p := sphereProblem()
		change(p)
		_, err := load(text, p)
		testkit.ErrorContains(t, err, "another problem", want)
	}
}
