package diagnose

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// chainWith returns a failed solve's view of the equations x[j] = x[j+1], and x[a] = x[b]
// for each of the shortcuts.
func chainWith(n int, shortcuts ...[2]int) *examiner {
	p := &nlp.Problem{N: n, M: n - 1 + len(shortcuts), Name: strconv.Itoa, RowStart: []int{0}}
	p.Lower = append(slices.Repeat([]float64{math.Inf(-1)}, n), make([]float64, p.M)...)
	p.Upper = append(slices.Repeat([]float64{math.Inf(1)}, n), make([]float64, p.M)...)
	for i := range p.M {
		link := [2]int{i, i + 1}
		if i >= n-1 {
			link = shortcuts[i-n+1]
		}
		p.Columns, p.RowStart = append(p.Columns, link[:]...), append(p.RowStart, 2*i+2)
	}
	options, pool := nlp.Defaults.Derived(), new(dense.Pool)
	c := kkt.Candidate{
		At:      &nlp.Iterate{Problem: p, Point: nlp.NewPoint(p, pool), Duals: nlp.NewDuals(p, pool)},
		Options: &options, Scaling: new(nlp.Scaling), Direction: new(subproblem.Direction), Evaluator: new(nlp.Evaluator),
	}
	c.At.Jacobian = slices.Repeat([]float64{1, -1}, p.M)
	c.Scaling.Init(p, &options, pool)
	c.Direction.Init(p, pool)
	c.Evaluator.Init(p, &options, c.Scaling.LeastSize)
	for _, sizes := range [][]float64{c.Scaling.Variable, c.Scaling.Row, c.Scaling.RowNorm} {
		nlp.Fill(sizes, 1)
	}
	return &examiner{View: &View{Candidate: c, Outcome: nlp.Outcome{Status: nlp.Failed}}, unsolved: true}
}

func TestDependencesOfALargeModelNeedNoDenseFactor(t *testing.T) {
	const n = 100_000
	if found := chainWith(n).dependences(); len(found) > 0 {
		t.Errorf("the chain is independent, but got row %d", found[0].row)
	}
	found := chainWith(n, [2]int{10, 13}, [2]int{70_000, 70_001}).dependences()
	want := []dependence{{n - 1, []int{10, 11, 12}, []float64{1, 1, 1}, nil}, {n, []int{70_000}, []float64{1}, nil}}
	if got, want := fmt.Sprintf("%.3v", found), fmt.Sprintf("%.3v", want); got != want {
		t.Errorf("got %.300s, want %s", got, want)
	}
	if found := chainWith(n, [2]int{0, n / 2}).dependences(); len(found) != 1 || found[0].row != n-1 || len(found[0].others) != n/2 {
		t.Errorf("got %.300s, want the loop through half the chain", fmt.Sprint(found))
	}
}
