package problems_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/expr-lang/expr"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// atStart returns the objective and the constraints' values at the start.
func atStart(p *problems.Problem) (objective float64, values []float64) {
	var x []float64
	for _, v := range p.Variables {
		x = append(x, v.Start)
	}
	values = make([]float64, len(p.Constraints))
	return p.Model.NewEvaluator().Values(x, values), values
}

const declarations = `
[parameters]
n = 3
a = [10, 20, "a3"]
a3 = "30"
m = [[1, 2], [3, 4]]
[variables]
x = 0.5
y = -3
v = { size = "n", start = "i^2" }
w = { size = [2, 3], start = "10*i + j" }
count = 7
µ = 4
x1 = 6
[define]
late = "early + 1"
early = "2*x"
pair = ["x", "y"]
`

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-12*max(1, math.Abs(want)) }

func TestFormulasHaveTheirValues(t *testing.T) {
	const x, y = 0.5, -3.0
	for text, want := range map[string]float64{
		"1/2 + 7 % 4": 3.5, "-y^2": -9, "2^3^2": 512, "2**-y*x": 4, "x - y - 1": 2.5, "8/x/2": 8, "+x - -y": -2.5,
		".5 + 5. + 1_000 + 1E+2 + 010": 1115.5, "100000000000000000000 / 1e20": 1,
		"y² × x − 1": 3.5, "x⁻¹ ÷ 2·y": -3, "2¹⁰": 1024, "(x + 1)³": 3.375, "√(μ)": 2, "x₁": 6, "1e−1": 0.1, "x\u00a0+\u200by": -2.5,
		"pi + π + PI": 3 * math.Pi, "count": 7, "late": 2, "pair[2]": y,
		"sqrt(x)": math.Sqrt(x), "Exp(x)": math.Exp(x), "log(x)": math.Log(x), "ln(x)": math.Log(x), "log10(x)": math.Log10(x), "log2(x)": -1,
		"sin(x)": math.Sin(x), "cos(x)": math.Cos(x), "tan(x)": math.Tan(x), "asin(x)": math.Asin(x), "acos(x)": math.Acos(x),
		"atan(x)": math.Atan(x), "atan2(x, y)": math.Atan2(x, y), "sinh(x)": math.Sinh(x), "cosh(x)": math.Cosh(x), "tanh(x)": math.Tanh(x),
		"asinh(x)": math.Asinh(x), "acosh(-y)": math.Acosh(-y), "atanh(x)": math.Atanh(x), "erf(x)": math.Erf(x), "pow(x, y)": 8,
		"abs(y)": 3, "min(x, y, 0)": y, "max(v)": 9, "max(i in 1..n, -v[i])": -1, "floor(-x) + 10*ceil(x)": 9, "len(a) + len(w[1])": 6,
		"v[n] + v[(n + 1)/2]": 13, "v[0.1*30]": 9, "m[2, 1] + m[1][2]": 5, "w[2, 3]": 23, "a[m[1, 2]]": 20, "[4, 5][2]": 5,
		"sum(i in 1..n, a[i]*v[i])": 360, "sum(v)": 14, "sum(w)": 102, "prod(i in 1..n, v[i])": 36, "∑(i ∈ [1, 3], v[i])": 10, "Σ(v)": 14,
		"sum(i in 1..n, sum(j in 1..i, j))": 10, "sum(i in 1..n, j in 1..n, i < j, v[i]*v[j])": 49, "sum(n in 1..2, n) + n": 6,
		"sum(i in 1..0, v[i]) + prod(i in 3..2, x)": 1, "sum(item in a, item)": 60, "sum(i in 1..n, i > 1 ? v[i-1] : 0)": 5,
		"sum(i in 1..n, i > 1 and v[i-1] > 2 ? 1 : 0)": 1, "sum(i in 1..n, i not in [1, 3] ? v[i] : 0)": 4,
		"y > 0 ? log(y) : x": x, "0 < x <= 1 ? 1 : 2": 1, "-4 < y < x < 0 ? 1 : 2": 2, "x > 1 || not (y > 0) ? 1 : 2": 1, "x>0?.5:1": x,
		"if y >= 0 { y } else { -y }": 3, "let t = x + 1; t*t": 2.25,
		"x /* half */ + 1 // and one more": 1.5, "x # a note\n + 1": 1.5,
	} {
		p, err := source("minimize = '''" + text + "'''" + declarations).Compile()
		if err != nil {
			t.Error(err)
		} else if got, _ := atStart(p); !near(got, want) {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}

// randomFormula has no brackets but those chosen at random, so it tries precedence too.
func randomFormula(random *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"x", "y", "2.0", "0.25", "3.0"}[random.IntN(5)]
	}
	part := func() string { return randomFormula(random, random.IntN(depth)) }
	switch choice := random.IntN(10); choice {
	case 0:
		return "(" + part() + ")"
	case 1:
		return "-" + part()
	case 2:
		return fmt.Sprintf("(%s <= %s < %s ? %s : %s)", part(), part(), part(), part(), part())
	case 3:
		return fmt.Sprintf("max(%s, %s)^2.0", part(), part())
	default:
		return part() + []string{" + ", " - ", " * ", " / ", " - ", " * "}[choice-4] + part()
	}
}

func TestRandomFormulasAgreeWithExprsEvaluator(t *testing.T) {
	random, compared := rand.New(rand.NewPCG(1, 2)), 0
	for range 1500 {
		text := randomFormula(random, 6)
		result, err := expr.Eval(text, map[string]float64{"x": 0.73, "y": -1.9})
		want, _ := result.(float64)
		if err != nil {
			t.Fatal(err)
		}
		p, err := source(`minimize = "` + text + "\"\n[variables]\nx = 0.73\ny = -1.9").Compile()
		if err != nil && strings.Contains(err.Error(), "by 0") || !(math.Abs(want) < 1e9) {
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		if got, _ := atStart(p); math.Abs(got-want) > 1e-9*max(1, math.Abs(want)) {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
		compared++
	}
	if compared < 1200 {
		t.Errorf("only %d formulas were compared", compared)
	}
}

func TestConstraintsKeepTheirNamesSidesAndLimits(t *testing.T) {
	p := compile(t, source(declarations+`
[constraints]
below = "x + y <= n"
flipped = "n ≥ x + y"
both = "x >= y"
equal = "2 == x"
band = "-1 <= y <= a[1]"
down = "4 >= y >= -inf"
ends = { for = "i in [n, 1]", holds = "i == 1 ? v[i] == 0 : v[i] >= i" }
pairs = { for = "i in 1..2, j in i+1..n", holds = "v[i] <= v[j] - 1" }
`))
	inf := math.Inf(1)
	want := []engine.ConstraintOutline{
		{Name: "below", Min: -inf, Max: 3}, {Name: "flipped", Min: -inf, Max: 3}, {Name: "both", Max: inf}, {Name: "equal", Min: 2, Max: 2},
		{Name: "band", Min: -1, Max: 10}, {Name: "down", Min: -inf, Max: 4}, {Name: "ends[3]", Min: 3, Max: inf}, {Name: "ends[1]"},
		{Name: "pairs[1,2]", Min: -inf}, {Name: "pairs[1,3]", Min: -inf}, {Name: "pairs[2,3]", Min: -inf},
	}
	if got := p.Outline().Constraints; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	if _, got := atStart(p); !slices.Equal(got, []float64{-2.5, -2.5, 3.5, 0.5, -3, -3, 9, 1, -2, -7, -4}) {
		t.Errorf("the values are %v", got)
	}
	if got := p.ConstraintFormulas[10]; got != "v[i] <= v[j] - 1 for i in 1..2, j in i+1..n" {
		t.Errorf("the last formula is %q", got)
	}
}

func TestVariablesTakeNumbersListsAndFormulas(t *testing.T) {
	p := compile(t, source(`minimize = "sum(a) + b + sum(c) + sum(d)"
[parameters]
caps = [5, 6]
[variables]
a = { max = "caps", start = [1, "1/4"], scale = "10" }
b = "-2"
c = { size = 2, min = "-caps[i]", max = inf }
d = { size = [1, 2], start = [[7, 8]], min = -inf }
`))
	inf := math.Inf(1)
	want := []engine.VariableOutline{
		{Name: "a[1]", Start: 1, Min: -inf, Max: 5, Scale: 10}, {Name: "a[2]", Start: 0.25, Min: -inf, Max: 6, Scale: 10},
		{Name: "b", Start: -2, Min: -inf, Max: inf}, {Name: "c[1]", Min: -5, Max: inf}, {Name: "c[2]", Min: -6, Max: inf},
		{Name: "d[1,1]", Start: 7, Min: -inf, Max: inf}, {Name: "d[1,2]", Start: 8, Min: -inf, Max: inf},
	}
	if got := p.Outline().Variables; !slices.Equal(got, want) || p.Name != "p" {
		t.Errorf("%s has %v", p.Name, got)
	}
}
