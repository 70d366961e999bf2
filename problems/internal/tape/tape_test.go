package tape

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
)

var inf, nan = math.Inf(1), math.NaN()

// parse builds an expression of x, y and z from prefix notation, as in "log - x 1".
func parse(b *Builder, text string) Expr {
	words := strings.Fields(text)
	var next func() Expr
	next = func() Expr {
		word := words[0]
		words = words[1:]
		if j := strings.Index("xyz", word); j >= 0 {
			return b.Variable(j)
		}
		op, found := map[string]Op{"neg": Neg, "-": Sub, "^": Pow}[word]
		if k := slices.Index(opNames[:], word); !found && k < 0 {
			return b.Constant(parseNumber(word))
		} else if !found {
			op = Op(k)
		}
		operands := make([]Expr, op.Arity())
		for k := range operands {
			operands[k] = next()
		}
		return b.Apply(op, operands...)
	}
	return next()
}

func parseNumber(word string) float64 {
	v, err := strconv.ParseFloat(word, 64)
	if err != nil {
		panic(err)
	}
	return v
}

func tapeOf(t *testing.T, objective string, rows ...string) *Tape {
	b := NewBuilder(3)
	var exprs []Expr
	for _, row := range rows {
		exprs = append(exprs, parse(b, row))
	}
	return compile(t, b, parse(b, objective), exprs...)
}

func same(a, b float64) bool {
	return a == b || math.IsNaN(a) && math.IsNaN(b) || finite(b) && near(a, b, 1e-15)
}

type vector = []float64

func TestAwkwardPoints(t *testing.T) {
	for _, c := range []struct {
		formula  string
		x        vector
		value    float64
		gradient vector
		fault    string
	}{
		{"+ sqrt x * 3 y", vector{0, 1, 0}, 3, vector{inf, 3, 0}, "the slope of sqrt of 0"},
		{"sqrt neg x", vector{0, 0, 0}, 0, vector{-inf, 0, 0}, "the slope of sqrt of 0"},
		{"sqrt * x y", vector{0, 1, 0}, 0, vector{inf, 0, 0}, "the slope of sqrt of 0"},
		{"* y sqrt x", vector{0, 0, 0}, 0, vector{0, 0, 0}, ""},
		{"+ z sqrt + ^ x 2 ^ y 2", vector{0, 0, 0}, 0, vector{nan, nan, 1}, "the slope of sqrt of 0"},
		{"cos * 3 acos x", vector{1, 0, 0}, 1, vector{nan, 0, 0}, "the slope of acos of 1"},
		{"^ sqrt x 2", vector{0, 0, 0}, 0, vector{nan, 0, 0}, "the slope of sqrt of 0"},
		{"^ x 1.5", vector{0, 0, 0}, 0, vector{0, 0, 0}, ""},
		{"^ x 0.3", vector{0, 0, 0}, 0, vector{inf, 0, 0}, "the slope of 0 to the power 0.3"},
		{"^ x y", vector{0, 2, 0}, 0, vector{0, 0, 0}, ""},
		{"^ x 3", vector{-2, 0, 0}, -8, vector{12, 0, 0}, ""},
		{"^ x 2000", vector{-1, 0, 0}, 1, vector{-2000, 0, 0}, ""},
		{"^ x 1.5", vector{-4, 0, 0}, nan, vector{nan, 0, 0}, "-4 to the power 1.5"},
		{"if > x 0 log x * 2 y", vector{-1, 3, 0}, 6, vector{0, 2, 0}, ""},
		{"sqrt if > x 0 y z", vector{1, 0, 5}, 0, vector{0, inf, 0}, "the slope of sqrt of 0"},
		{"if > x 0 sqrt y log y", vector{-1, -2, 0}, nan, vector{0, nan, 0}, "log of -2"},
		{"if > log x 0 1 2", vector{-1, 0, 0}, nan, vector{0, 0, 0}, "log of -1"},
		{"if and > x 0 > log x 1 y z", vector{-1, 1, 2}, 2, vector{0, 0, 1}, ""},
		{"if or < x 0 > log x 1 y z", vector{-1, 1, 2}, 1, vector{0, 1, 0}, ""},
		{"+ y exp log - x 7", vector{1, 0, 0}, nan, vector{nan, 1, 0}, "log of -6"},
		{"+ x * 2 log -6", vector{1, 0, 0}, nan, vector{1, 0, 0}, "log of -6"},
		{"* 0 log x", vector{-1, 0, 0}, nan, vector{0, 0, 0}, "log of -1"},
		{"/ x y", vector{1, 0, 0}, nan, vector{inf, nan, 0}, "division of 1 by 0"},
		{"exp x", vector{1000, 0, 0}, inf, vector{inf, 0, 0}, "exp of 1000"},
		{"acos x", vector{1.00000001, 0, 0}, nan, vector{nan, 0, 0}, "acos of 1.00000001"},
		{"max x log y", vector{1, -1, 0}, nan, vector{nan, nan, 0}, "log of -1"},
		{"+ abs x min y z", vector{0, 1, 1}, 1, vector{1, 1, 0}, ""},
		{"logistic x", vector{-800, 0, 0}, 0, vector{0, 0, 0}, ""},
		{"floor / x 49", vector{49, 0, 0}, 1, vector{0, 0, 0}, ""},
		{"+ x - y z", vector{1e-10, 1e9, 1e9}, 1e-10, vector{1, 1, -1}, ""},
		{"* 1e17 - x 1", vector{1 + 0x1p-52, 0, 0}, 1e17 * 0x1p-52, vector{1e17, 0, 0}, ""},
	} {
		e := tapeOf(t, "* x y", c.formula, "+ ^ z 2 x").newEvaluator()
		values, gradients := valuesAt(e, c.x), gradientsAt(e, c.x)
		if !same(values[1], c.value) || !slices.EqualFunc(gradients[1], c.gradient, same) {
			t.Errorf("%s: got %g and %g, want %g and %g", c.formula, values[1], gradients[1], c.value, c.gradient)
		}
		if got := e.Explain(c.x, 0); got != c.fault {
			t.Errorf("%s: the fault is %q, want %q", c.formula, got, c.fault)
		}
		if !slices.Equal(gradients[0], vector{c.x[1], c.x[0], 0}) || !slices.Equal(gradients[2], vector{1, 0, 2 * c.x[2]}) ||
			e.Explain(c.x, Objective)+e.Explain(c.x, 1) != "" {
			t.Errorf("%s spoils the other rows: %g", c.formula, gradients)
		}
	}
}

func TestFaultsPointAtTheirOperation(t *testing.T) {
	b := NewBuilder(3)
	compiled := compile(t, b, parse(b, "+ y log x"), parse(b, "y"), parse(b, "* 2 sqrt z"))
	want := map[int]Fault{
		Objective: {Expr: parse(b, "log x"), Text: "log of -6"},
		1:         {Expr: parse(b, "sqrt z"), Text: "the slope of sqrt of 0", Derivative: true},
	}
	if got := compiled.Faults(vector{-6, 0, 0}); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestHessianIgnoresWhatDoesNotCount(t *testing.T) {
	compiled := tapeOf(t, "+ * x y if > z 0 log z ^ z 3", "* y log z", "+ sqrt x ^ y 2")
	eachHessianPlan(compiled, func(plan string, e *evaluator) {
		got := hessianAt(t, e, vector{0, 2, -1}, vector{1, 0, 1})
		if want := (vector{-inf, 1, 0, 1, 2, 0, 0, 0, -6}); !slices.Equal(got, want) {
			t.Errorf("%s: got %g, want %g", plan, got, want)
		}
	})
}

func TestHessianOfLongSums(t *testing.T) {
	const n = 30
	b := NewBuilder(n)
	var terms []Term
	for j := range n {
		terms = append(terms, Term{float64(j + 1), b.Variable(j)})
	}
	square := b.Apply(Pow, b.Linear(terms[3:]...), b.Constant(2))
	eachHessianPlan(compile(t, b, square), func(plan string, e *evaluator) {
		for k, got := range hessianAt(t, e, make(vector, n), vector{0.5}) {
			if i, j := k/n, k%n; got != truth(min(i, j) >= 3)*float64((i+1)*(j+1)) {
				t.Fatalf("%s: entry %d, %d is %g", plan, i, j, got)
			}
		}
	})
}

func TestHessianCostFollowsStructure(t *testing.T) {
	const n = 1000
	b := NewBuilder(n)
	var chain, deep Expr
	for j := range n - 1 {
		chain = b.Sum(chain, b.Apply(Sin, b.Apply(Sub, b.Variable(j), b.Variable(j+1))))
		deep = b.Apply(Sin, b.Sum(deep, b.Variable(j)))
	}
	x, entries := newGenerator(1, 1).vector(n), 0
	compile(t, b, chain).newEvaluator().Hessian(x, 1, nil, func(int, int, float64) { entries++ })
	testkit.Equal(t, entries, 3*(n-1))
	testkit.Equal(t, compile(t, b, deep).hessian.byColumns, true) // its outer products would take n³/6 steps
}

func TestConstantsFold(t *testing.T) {
	for formula, want := range map[string]float64{
		"+ 1 * 2 ^ 3 2": 19, "* 0 x": 0, "^ x 0": 1, "if < 1 2 5 log x": 5, "and 0 x": 0, "or 2 x": 1, "neg inf": -inf,
		"mod -7 2": -1, "div -7 2": -3, "round 2.346 2": 2.35, "round 1250 -2": 1300, "trunc 0.29 2": 0.29,
		"trunc -2.349 2": -2.34, "precision 123456 2": 120000, "ceil 1.2": 2, "not 3": 0, "iff 0 0": 1, "iff 2 0": 0,
		"<= 1 1": 1, ">= 1 2": 0, "== 1 1": 1, "!= 1 1": 0, "signpow -4 0.5": -2, "^ 2 -2": 0.25,
	} {
		b := NewBuilder(3)
		e := parse(b, formula)
		if got, constant := b.Value(e); !constant || got != want || b.Undefined(e) != "" {
			t.Errorf("%s is %g (constant: %t), want %g", formula, got, constant, want)
		}
	}
	b := NewBuilder(3)
	testkit.Equal(t, b.Undefined(parse(b, "+ 1 sin / 1 0")), "division of 1 by 0")
}

func TestSharedSubexpressionsAreComputedOnce(t *testing.T) {
	compiled := tapeOf(t, "exp + x y", "exp + x y", "sin + x y")
	testkit.Equal(t, len(compiled.nodes)-compiled.variables, 3)

	// Written out, this would have 2²⁰⁰ terms.
	b := NewBuilder(1)
	e := b.Variable(0)
	for range 200 {
		e = b.Sum(e, e)
	}
	testkit.Equal(t, gradientsAt(compile(t, b, e).newEvaluator(), vector{1})[0][0], 0x1p200)
}

func TestStructure(t *testing.T) {
	compiled := tapeOf(t, "/ - x * 2 z 3", "+ z x", "4", "floor z", "* z x")
	s := compiled.Structure()
	if !slices.Equal(s.RowStart, []int{0, 2, 2, 3, 5}) || !slices.Equal(s.Columns, []int{0, 2, 2, 0, 2}) ||
		!slices.Equal(s.Linear, []bool{true, true, false, false}) || !s.LinearObjective {
		t.Errorf("got %+v", s)
	}
	testkit.Equal(t, len(compiled.gradients.links), 2) // all else is known at compile time
	if got := compiled.Unused(); !slices.Equal(got, []int{1}) {
		t.Errorf("the unused variables are %v", got)
	}
	got := tapeOf(t, "+ abs x max abs y z", "sin x", "if x y z").NonSmooth()
	if !maps.EqualFunc(got, map[int][]string{Objective: {"abs", "max"}, 1: {"if"}}, slices.Equal) {
		t.Errorf("the operations that are not smooth are %v", got)
	}
}

func TestPiecewise(t *testing.T) {
	b := NewBuilder(1)
	e := compile(t, b, b.Piecewise(b.Variable(0), vector{-3, 1, 2, 5}, vector{-1, 0, 2})).newEvaluator()
	for _, c := range [][3]float64{{-3, 5, -3}, {-0.5, -0.5, 1}, {0, 0, 1}, {1, 2, 2}, {4, 14, 5}} {
		testkit.Equal(t, [3]float64{c[0], valuesAt(e, c[:1])[0], gradientsAt(e, c[:1])[0][0]}, c)
	}
}

func TestFormula(t *testing.T) {
	name := func(j int) string { return []string{"x", "y", "θ"}[j] }
	for formula, want := range map[string]string{
		"- + * 2 x ^ y 2 3":          "2*x + y^2 - 3",
		"- x - y z":                  "x - (y - θ)",
		"/ x * y z":                  "x/(y*θ)",
		"/ x * 3 y":                  "x/(3*y)",
		"* + x 1 neg y":              "-(x + 1)*y",
		"^ neg x -3":                 "(-x)^(-3)",
		"^ ^ x y z":                  "(x^y)^θ",
		"+ 1 if and < x y z sin x 0": "1 + (x < y and θ ? sin(x) : 0)",
		"atan2 + x y -1":             "atan2(x + y, -1)",
	} {
		testkit.Equal(t, tapeOf(t, formula).Formula(Objective, name, 80), want)
	}
	b := NewBuilder(3)
	wide, deep := b.Variable(2), b.Variable(2)
	for range 10_000 {
		wide, deep = b.Apply(Atan2, wide, wide), b.Apply(Div, deep, b.Variable(0))
	}
	for row := range 2 {
		got := compile(t, b, 0, wide, deep).Formula(row, name, 30)
		if utf8.RuneCountInString(got) != 30 || !strings.HasSuffix(got, ellipsis) {
			t.Errorf("got %q", got)
		}
	}
}

func TestEvaluatorsAllocateNothingAndShareNothing(t *testing.T) {
	_, _, compiled := randomTape(t, 4)
	first, _ := compiled.NewEvaluator().(engine.HessianEvaluator)
	if first == compiled.NewEvaluator() {
		t.Fatal("one evaluator was handed out twice")
	}
	x, values, gradient, jacobian := make(vector, 5), make(vector, 3), make(vector, 5), make(vector, len(compiled.structure.Columns))
	testkit.Equal(t, testing.AllocsPerRun(10, func() {
		x[0] += 0.1
		first.Values(x, values)
		first.Gradients(x, gradient, jacobian)
		first.Hessian(x, 1, values, func(int, int, float64) {})
	}), 0)
}

// The limits are too high for a test to reach them quickly.
func BenchmarkLimits(b *testing.B) {
	for b.Loop() {
		reachLimits(b)
	}
}

func reachLimits(t testing.TB) {
	t.Helper()
	const n = 2000
	b := NewBuilder(n)
	terms := make([]Term, n)
	for j := range terms {
		terms[j] = Term{1, b.Variable(j)}
	}
	_, err := b.Compile(0, slices.Repeat([]Expr{b.Linear(terms...)}, limits.Derivatives/n+1))
	testkit.ErrorContains(t, err, "maximum of 100,000,000 operations in the derivatives")

	for b.Err() == nil {
		terms[0].Coefficient++
		b.Linear(terms...)
	}
	_, err = b.Compile(b.Apply(Sin, b.Sum(b.Variable(0), b.Constant(0.3))), nil)
	testkit.ErrorContains(t, err, "maximum of 32,000,000 terms in the expanded formulas")
	testkit.Equal(t, errors.Is(err, errors.ErrUnsupported), true)
}
