package family

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func group(names string) []Family {
	list := strings.Fields(names)
	return Group(len(list), func(k int) string { return list[k] })
}

func spell(families []Family) string {
	var parts []string
	for _, f := range families {
		parts = append(parts, fmt.Sprint(f.Name, f.Members, f.Positions))
	}
	return strings.Join(parts, "; ")
}

func TestNamesAsModellingSystemsWriteThemAreGroupedAndSorted(t *testing.T) {
	for names, want := range map[string]string{
		"x[10] y x[9] z[1]":                     "x[*][2 0] [9 10]; y[1] [1]; z[1][3] [1]",
		"u[0.5] u[0.0] u[1e-1]":                 "u[*][1 2 0] [0 0.1 0.5]",
		"m.s[1].T[0.0] m.s[2].T[0.0] m.s[1].p":  "m.s[*].T[*][0 1] [1 2]; m.s[1].p[2] [1]",
		"flow[H2O] flow[CO2] flow[nan]":         "flow[*][0 1 2] [1 2 3]",
		"x2 x1 x(3) x(4) same same":             "x*[1 0] [1 2]; x(*)[2 3] [3 4]; same[4] [1]; same[5] [1]",
		"a[1] a[1,1] a[1] open[ ]shut 7 8 b[] ": "a[*][0 2] [1 2]; a[1,1][1] [1]; open[[3] [1]; ]shut[4] [1]; *[5 6] [7 8]; b[][7] [1]",
	} {
		testkit.Equal(t, spell(group(names)), want)
	}
}

func TestTwoSubscriptsMakeAGrid(t *testing.T) {
	grid := group("z[2,b] z[1,a] z[1,b] z[3,a]")[0].Grid
	testkit.Equal(t, fmt.Sprint(*grid), "{[1 2 3] [1 2] [2 1 0 -1 -1 3]}")
	diagonal := Group(20, func(k int) string { return fmt.Sprintf("d[%d,%[1]d]", k) })
	testkit.Equal(t, diagonal[0].Grid, nil)
}

func TestBoundsMakeAFamilyForEachSide(t *testing.T) {
	inf := math.Inf(1)
	p := Of(engine.Outline{
		Constraints: []engine.ConstraintOutline{{Name: "c"}},
		Variables: []engine.VariableOutline{
			{Name: "x[1]", Min: 2, Max: 2}, {Name: "x[2]", Max: 5}, {Name: "x[3]", Max: 6}, {Name: "x[4]", Min: -inf, Max: inf},
		},
	})
	testkit.Equal(t, spell(p.RefFamilies), "c[0] [1]; x[*] = 2[1] [1]; x[*] ≥ 0[2 4] [2 3]; x[*] ≤ max[3 5] [2 3]")
	testkit.Equal(t, p.Place(engine.Ref{Bound: true, Index: 3, Side: engine.Lower}), -1)
}
