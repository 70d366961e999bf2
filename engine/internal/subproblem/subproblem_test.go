package subproblem_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// The lists are cut from shared blocks, so a wrong cut would let one overwrite another.
func TestADirectionsListsDoNotOverlap(t *testing.T) {
	const n, m = 2, 3
	for _, room := range []int{0, 100} {
		var d subproblem.Direction
		d.Init(&nlp.Problem{N: n, M: m}, new(make(dense.Pool, room)))
		testkit.Equal(t, fmt.Sprint(d.Active, d.Rows, d.Slacks), "[0 0 0 0 0] [] []")

		nlp.Fill(d.Step, 1)
		nlp.Fill(d.Multipliers, 2)
		nlp.Fill(d.Estimates, 3)
		d.Rows, d.Slacks = append(d.Rows, 0, 1, 2), append(d.Slacks, 2, 1, 0)
		copy(d.Elastic, slices.Repeat([]bool{true}, m))
		testkit.Equal(t, fmt.Sprint(d.Step, d.Multipliers, d.Estimates), "[1 1] [2 2 2 2 2] [3 3 3 3 3]")
		testkit.Equal(t, fmt.Sprint(d.Rows, d.Slacks), "[0 1 2] [2 1 0]")
		testkit.Equal(t, fmt.Sprint(d.Elastic, d.Dependent), "[true true true] [false false false false false]")
	}
}

func TestADirectionHasRoomForEveryConstraint(t *testing.T) {
	var d subproblem.Direction
	d.Init(&nlp.Problem{N: 2, M: 3}, new(dense.Pool))
	fill := func() {
		d.Rows, d.Slacks = append(d.Rows, 0, 1, 2)[:0:cap(d.Rows)], append(d.Slacks, 0, 1, 2)[:0:cap(d.Slacks)]
	}
	testkit.Equal(t, testing.AllocsPerRun(3, fill), 0)
}
