package problems_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestIndicesMayStartAnywhereAndListsMakeFamiliesOfConstraints(t *testing.T) {
	p := compile(t, source(`minimize = "u[0] + 10*g[-1, 2]"
[parameters]
caps = { for = "k in 0..2", is = "k == 0 ? 5 : caps[k-1] + k" }
[variables]
u = { size = "0..2", start = "i + 1", max = "caps" }
g = { size = ["-1..0", 2], start = "10*i + j" }
[constraints]
below = "u <= caps"
steps = "-1 <= u[1..2] - u[0..1] <= [3, 4]"
rows = { for = "i in [0]", holds = "g[i] >= i" }
`))
	objective, values := atStart(p)
	var got []string
	for i, c := range p.Outline().Constraints {
		got = append(got, fmt.Sprint(c.Name, "=", values[i], "≤", c.Max))
	}
	testkit.Equal(t, objective, 1+10*-8)
	testkit.Equal(t, strings.Join(got, " "), "below[0]=1≤5 below[1]=2≤6 below[2]=3≤8 steps[1]=1≤3 steps[2]=1≤4 rows[0,1]=1≤+Inf rows[0,2]=2≤+Inf")
	testkit.Equal(t, fmt.Sprint(p.Variables[2].Name, p.Variables[2].Bounds.Max(), p.Variables[3].Name), "u[2]8g[-1,1]")
	testkit.Equal(t, objectiveAtStart(t, p.Source().Set("u[0].start", "2")), 2+10*-8)
}

func TestDefinitionsMayBeFunctionsAndRecursions(t *testing.T) {
	const definitions = `
[variables]
x = 2
[define]
"power(a, n)" = "a^n"
"scaled(t)" = "x * power(t, 2)"
"shadow(x)" = "x + scaled(1)"
even = { for = "k in 0..30000", is = "k == 0 ? x : odd[k-1] + 1" }
odd = { for = "k in 0..30000", is = "even[k] + 1" }
pascal = { for = "i in 0..6, j in 0..i", is = "j == 0 or j == i ? x : pascal[i-1, j-1] + pascal[i-1, j]" }
states = { for = "k in 1..3", is = "k == 1 ? [x, 1] : [[0, 1], [1, 1]] @ states[k-1]" }
`
	for formula, want := range map[string]float64{
		"sum(scaled(1..3))": 28, "shadow(10)": 12, "sum(x in 1..2, scaled(x))": 10, "odd[30000]": 60003, "pascal[6, 3]": 40, "states[3, 2]": 4,
	} {
		if got := objectiveAtStart(t, source("minimize = '"+formula+"'"+definitions)); got != want {
			t.Errorf("%s is %v, not %v", formula, got, want)
		}
	}
}

// A list in its place would start at 1, and so move every element.
func TestAFamilyCannotBeSet(t *testing.T) {
	s := source("minimize = 'x + p[1]'\nvariables.x = 0\nparameters.p = { for = 'k in 0..2', is = '10*k' }")
	testkit.Equal(t, len(compile(t, s).Parameters), 0)
	_, err := s.Set("p", "[0, 10, 20]").Compile()
	testkit.ErrorContains(t, err, "p is a function or a family, and cannot be set")
}

func TestAFamilyOverAListOfWholeNumbersSaysHowItIsNumbered(t *testing.T) {
	for values, notes := range map[string]int{"[2, 5]": 1, "[1, 2]": 0, "[0.5, 2]": 0, "2..5": 0} {
		p := compile(t, source("minimize = 'f[2]'\nvariables.x = 1\ndefine.f = { for = 'i in "+values+"', is = 'i*x' }"))
		testkit.Equal(t, strings.Count(strings.Join(p.Notes, ""), "numbered from 1"), notes)
	}
}

func TestTheSecondArgumentOfSumIsSaidToBeNoAxis(t *testing.T) {
	const matrix = "'\nvariables.A = [[1, 2], [3, 4]]"
	testkit.Contains(t, strings.Join(compile(t, source("minimize = 'sum(A, 1)"+matrix)).Notes, ""), "not an axis", "[sum(row) for row in A]")
	testkit.Equal(t, objectiveAtStart(t, source("minimize = '[sum(row) for row in A][2]"+matrix)), 7)
}

// Each of these was valid in the first release, and had this value.
func TestReleasedFormsKeepTheirMeaning(t *testing.T) {
	for text, want := range map[string]float64{
		"minimize = 'gamma*sign + mean[2] + norm + dot + std + data'\nvariables = { gamma = 2, sign = 3, mean = [4, 5] }\n" +
			"parameters = { norm = 6, dot = 7, data = 9 }\ndefine.std = 'gamma^3'": 41,
		"minimize = 'max(v, 0) + min(v, [7, 8])'\nvariables.v = [-1, 3]":            2,
		"minimize = 'sum(m) + m[2, 3]'\nvariables.m = { size = '2..3', start = 1 }": 7,
		"minimize = 'sum(for in 1..2, for*x)'\nvariables.x = 2":                     6,
		"minimize = 'd*x'\nparameters.d = '2024-10-11'\nvariables.x = 1":            2003,
	} {
		if got := objectiveAtStart(t, source(text)); got != want {
			t.Errorf("got %v, not %v, from\n%s", got, want, text)
		}
	}
}
