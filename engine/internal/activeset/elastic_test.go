package activeset_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine/internal/activeset"
)

// regularise calls SolveElasticQP and checks the Kuhn-Tucker conditions of the QP
// with slacks. They suffice, since it is strictly convex.
func (in *instance) regularise() error {
	if err := in.solver.SolveElasticQP(&in.Problem); err != nil {
		return err
	}
	for constraint, multiplier := range in.solver.Multiplier {
		value, slop := in.place(constraint)
		excess := max(in.Low[constraint]-value, value-in.High[constraint], 0)
		if multiplier > 0 && value > in.Low[constraint]+slop || multiplier < 0 && value < in.High[constraint]-slop {
			return fmt.Errorf("constraint %d has the multiplier %g at %g, within [%g, %g]", constraint, multiplier, value, in.Low[constraint], in.High[constraint])
		}
		if constraint < in.n {
			if excess > slop {
				return fmt.Errorf("bound %d is violated by %g", constraint, excess)
			}
			continue
		}
		// A row gives way once its multiplier passes the penalty, as a spring would.
		i := constraint - in.n
		slack := max(0, math.Abs(multiplier)-in.LinearPenalty[i]) / in.QuadraticPenalty[i]
		if math.Abs(excess-slack) > slop || math.Abs(in.solver.Slack(&in.Problem, i)-slack) > slop {
			return fmt.Errorf("row %d is violated by %g and has the slack %g, but its multiplier pays for %g", i, excess, in.solver.Slack(&in.Problem, i), slack)
		}
	}
	if !in.solver.Valid(in.n, in.m) {
		return errors.New("the solver's state is not valid")
	}
	return in.checkStationary()
}

func TestRegulariseReachesTheSolutionFromAnyFace(t *testing.T) {
	eachInstance(t, func(in *instance) error {
		var first []float64
		for _, chance := range []float64{0, 0.3, 1} {
			in.solver.SolveEqualityQP(&in.Problem, in.guessSides(chance))
			if err := in.regularise(); err != nil {
				return fmt.Errorf("from %g of the constraints: %w", chance, err)
			}
			if first == nil {
				first = slices.Clone(in.solver.D)
			}
			if !floats.EqualApprox(first, in.solver.D, 1e-6) {
				return fmt.Errorf("one face leads to %g and another to %g", first, in.solver.D)
			}
		}
		return nil
	})
}

func TestRegulariseFollowsRisingPrices(t *testing.T) {
	eachInstance(t, func(in *instance) error {
		in.solver.SolveEqualityQP(&in.Problem, in.guessSides(0.3))
		for round := range 6 {
			if err := in.regularise(); err != nil {
				return fmt.Errorf("after %d rises: %w", round, err)
			}
			floats.Scale(10, in.LinearPenalty)
			floats.Scale(10, in.QuadraticPenalty)
			in.solver.Refactor(&in.Problem)
		}
		return nil
	})
}

// As in a solve: the matrix is updated and the nonlinear rows move between
// subproblems, while the solver keeps what it can of its factorisation.
func TestSubproblemsInSequence(t *testing.T) {
	carried := 0
	eachInstance(t, func(in *instance) error {
		in.Linear = make([]bool, in.m)
		for i := range in.Linear {
			in.Linear[i] = in.IntN(20) > 0
		}
		floats.Scale(1e3, in.LinearPenalty)
		sides := in.guessSides(0.4)
		for round := range 10 {
			err := in.hold(sides)
			if err == nil && in.IntN(3) == 0 {
				err = in.regularise()
			}
			if err != nil {
				return fmt.Errorf("round %d: %w", round, err)
			}
			copy(sides, in.solver.Side)
			if in.moveOn(); in.solver.Factored {
				carried++
			}
		}
		return nil
	})
	if carried == 0 {
		t.Error("no factorisation was carried from one subproblem to the next")
	}
}

func (in *instance) moveOn() {
	if in.IntN(3) == 0 {
		in.solver.ScaleMatrix(0.7)
		in.b.Scale(0.7, in.b)
	}
	if in.IntN(4) == 0 {
		in.solver.Moved(&in.Problem)
	} else {
		in.updateMatrix()
	}
	floats.Add(in.Gradient, in.vector(0.3))
	for i, linear := range in.Linear {
		if !linear {
			floats.AddScaled(in.gradients[in.n+i], 1/in.Scale[in.n+i], in.vector(0.1))
		}
	}
	in.compress()
}

func TestStopEndsASubproblemAndLeavesTheSolverUsable(t *testing.T) {
	eachInstance(t, func(in *instance) error {
		polls := in.IntN(6)
		in.Control.Stop = func() bool {
			polls--
			return polls < 0
		}
		in.solver.SolveEqualityQP(&in.Problem, in.guessSides(0.3))
		if err := in.solver.SolveElasticQP(&in.Problem); polls < 0 && !errors.Is(err, activeset.ErrStopped) {
			return fmt.Errorf("told to stop, it returned %w", err)
		}
		in.Control.Stop = nil
		if err := in.hold(in.guessSides(0.3)); err != nil {
			return err
		}
		return in.regularise()
	})
}
