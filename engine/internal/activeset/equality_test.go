package activeset_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/minconnlp/minconnlp-tui/engine/internal/activeset"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// checkFace checks the Kuhn-Tucker conditions of the QP in which the sides that
// the solver holds are equalities, and nothing else counts.
func (in *instance) checkFace() error {
	for constraint, side := range in.solver.Side {
		value, slop := in.place(constraint)
		if side == nlp.Inactive && in.solver.Multiplier[constraint] != 0 {
			return fmt.Errorf("the loose constraint %d has the multiplier %g", constraint, in.solver.Multiplier[constraint])
		}
		if side != nlp.Inactive && !(math.Abs(value-in.target(constraint, side)) <= slop) {
			return fmt.Errorf("constraint %d is held at %g, not %g", constraint, value, in.target(constraint, side))
		}
	}
	return in.checkStationary()
}

// rank returns that of the gradients of the sides, and how many there are.
func (in *instance) rank(sides []nlp.Side) (rank, count int) {
	rows := slices.Repeat([]float64{0}, in.n) // a row of zeros keeps the matrix from being empty
	for constraint, side := range sides {
		if side != nlp.Inactive {
			rows, count = append(rows, floats.ScaleTo(make([]float64, in.n), in.Scale[constraint], in.gradients[constraint])...), count+1
		}
	}
	var svd mat.SVD
	svd.Factorize(mat.NewDense(count+1, in.n, rows), mat.SVDNone)
	return svd.Rank(1e-12), count
}

// hold calls SolveEqualityQP, and checks that it keeps a basis of the sides and solves on it.
func (in *instance) hold(sides []nlp.Side) error {
	independent := in.solver.SolveEqualityQP(&in.Problem, sides)
	for constraint, side := range sides {
		if left := in.solver.Dependent[constraint]; left && in.solver.Side[constraint] != nlp.Inactive || !left && in.solver.Side[constraint] != side {
			return fmt.Errorf("constraint %d was proposed on side %d, is on %d, and has Dependent %t", constraint, side, in.solver.Side[constraint], left)
		}
	}
	rank, proposed := in.rank(sides)
	if heldRank, held := in.rank(in.solver.Side); held != rank || heldRank != rank || independent != (rank == proposed) {
		return fmt.Errorf("of %d gradients of rank %d, %d of rank %d are held, and independent is %t", proposed, rank, held, heldRank, independent)
	}
	return in.checkFace()
}

func TestHoldSolvesOnABasisOfTheSides(t *testing.T) {
	eachInstance(t, func(in *instance) error { return in.hold(in.guessSides(in.Float64())) })
}

func TestHoldFollowsSmallChanges(t *testing.T) {
	eachInstance(t, func(in *instance) error {
		sides := in.guessSides(0.3)
		for round := range 12 {
			if err := in.hold(sides); err != nil {
				return fmt.Errorf("round %d: %w", round, err)
			}
			constraint := in.IntN(in.n + in.m)
			sides[constraint] = in.guessSides(0.5)[constraint]
		}
		return nil
	})
}

func TestReleaseLeavesNoWrongSign(t *testing.T) {
	eachInstance(t, func(in *instance) error {
		in.solver.SolveEqualityQP(&in.Problem, in.guessSides(0.5))
		before := slices.Clone(in.solver.Side)
		dropped := in.solver.DropWrongSigns(&in.Problem)
		for constraint, side := range in.solver.Side {
			if side != before[constraint] {
				dropped--
			}
			if equality := in.Low[constraint] == in.High[constraint]; equality && side != before[constraint] || !equality && float64(side)*in.solver.Multiplier[constraint] < 0 {
				return fmt.Errorf("constraint %d went from side %d to %d, with the multiplier %g", constraint, before[constraint], side, in.solver.Multiplier[constraint])
			}
		}
		if dropped != 0 {
			return fmt.Errorf("the count is out by %d", dropped)
		}
		return in.checkFace()
	})
}

// The shortest correction is the step of the QP with no gradient, the changes
// as the rows' constraints, and the held variables kept still.
func TestCorrectionIsTheShortest(t *testing.T) {
	eachInstance(t, func(in *instance) error {
		in.solver.SolveEqualityQP(&in.Problem, in.guessSides(0.3))
		clear(in.Gradient)
		clear(in.Low)
		for _, i := range in.solver.Active {
			in.Low[in.n+i] = in.NormFloat64() / in.Scale[in.n+i]
		}
		copy(in.High, in.Low)
		correction := make([]float64, in.n)
		in.solver.Correct(correction, in.Low[in.n:])
		if err := in.hold(slices.Clone(in.solver.Side)); err != nil {
			return err
		}
		if floats.Distance(correction, in.solver.D, 2) > precision*(1+floats.Norm(correction, 2)) {
			return fmt.Errorf("got %g, want %g", correction, in.solver.D)
		}
		return nil
	})
}

func TestConditionGrowsAsRowsLineUp(t *testing.T) {
	for _, angle := range []float64{1, 1e-3, 1e-8} {
		solver, problem := newSolver(2, 2), activeset.Problem{
			Gradient: []float64{0, 0}, Low: make([]float64, 4), High: make([]float64, 4), Tolerance: make([]float64, 4), Dependence: 1e-10,
			Rows: nlp.Matrix{Start: []int{0, 1, 3}, Columns: []int{0, 0, 1}, Values: []float64{1e6, math.Cos(angle), math.Sin(angle)}},
		}
		solver.SolveEqualityQP(&problem, []nlp.Side{nlp.Inactive, nlp.Inactive, nlp.Lower, nlp.Lower})
		if got := solver.Condition() * math.Sin(angle); got < 0.5 || got > 2 {
			t.Errorf("rows at an angle of %g have the condition %g", angle, solver.Condition())
		}
	}
}
