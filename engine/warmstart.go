package engine

import (
	"fmt"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sqp"
)

// moveStart checks an earlier result, if there is one, and makes its point the start.
func moveStart(p *nlp.Problem, from *Result) error {
	if from == nil {
		return nil
	}
	if len(from.X) != p.N || len(from.Multipliers) != p.M && from.Multipliers != nil {
		return fmt.Errorf("the warm start has %d variables and %d constraints, but the problem has %d and %d", len(from.X), len(from.Multipliers), p.N, p.M)
	}
	if j := nlp.FirstUndefined(from.X); j >= 0 {
		return fmt.Errorf("the warm start's value of %s is %g", p.Name(j), from.X[j])
	}
	for j, x := range from.X {
		p.Start[j] = p.Project(j, x)
	}
	return nil
}

// warmStart gives a new loop the rest of an earlier result, if there is one.
func warmStart(loop *sqp.Loop, from *Result) {
	if from == nil {
		return
	}
	p := loop.At.Problem
	multipliers := make([]float64, p.N+p.M)
	if len(from.BoundMultipliers) == p.N {
		copy(multipliers, from.BoundMultipliers)
	}
	copy(multipliers[p.N:], from.Multipliers)
	loop.WarmStart(signed(p, multipliers), p.Signed(from.Objective), from.warm)
}
