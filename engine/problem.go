package engine

import (
	"errors"
	"fmt"
	"math"
	"strconv"
)

// Problem states what to solve: minimise Objective over the Variables, subject
// to the Constraints.
//
// A function refuses a point by returning NaN or ±Inf. It must neither change
// nor keep the slices it is given. Gradients are optional, one by one; the
// solver takes finite differences for those that are missing.
type Problem struct {
	Name        string
	Variables   []Variable
	Constraints []Constraint

	// Objective is the function to minimise. Without one, the solver looks for
	// a feasible point.
	Objective func(x []float64) float64
	// Gradient stores the objective's gradient in grad, which arrives zeroed.
	Gradient func(x, grad []float64)
	// Maximize reverses the goal. Results keep the objective's own sign.
	Maximize bool

	// Model, when set, evaluates the objective and all constraints together,
	// and the function fields of Problem and Constraint are not used.
	Model Model
}

// Variable is one unknown. Its zero value is unbounded and starts at 0.
type Variable struct {
	Name   string  // x[1], x[2], … if empty
	Start  float64 // moved to the nearest bound if it lies outside them
	Bounds Limits
	Scale  float64 // the solver works on the variable divided by this; 0 leaves the choice to it
}

// Constraint keeps the value of a function within bounds.
type Constraint struct {
	Name     string // c[1], c[2], … if empty
	Func     func(x []float64) float64
	Gradient func(x, grad []float64) // optional; grad arrives zeroed
	Limits   Limits                  // required
}

// Limits is the interval allowed to a variable or a constraint. The zero value
// allows everything. Infinity and [math.MaxFloat64], of either sign, mean no bound.
type Limits struct {
	min, max float64
	stated   bool
}

// Between allows the values from lower to upper.
func Between(lower, upper float64) Limits {
	if lower == -math.MaxFloat64 {
		lower = math.Inf(-1)
	}
	if upper == math.MaxFloat64 {
		upper = math.Inf(1)
	}
	return Limits{min: lower, max: upper, stated: true}
}

// AtLeast allows the values from lower up.
func AtLeast(lower float64) Limits { return Between(lower, math.Inf(1)) }

// AtMost allows the values up to upper.
func AtMost(upper float64) Limits { return Between(math.Inf(-1), upper) }

// EqualTo allows one value: an equality constraint, or a fixed variable.
func EqualTo(value float64) Limits { return Between(value, value) }

// Min returns the lower bound, or -Inf.
func (l Limits) Min() float64 {
	if !l.stated {
		return math.Inf(-1)
	}
	return l.min
}

// Max returns the upper bound, or +Inf.
func (l Limits) Max() float64 {
	if !l.stated {
		return math.Inf(1)
	}
	return l.max
}

func (l Limits) validate() error {
	lower, upper := l.Min(), l.Max()
	switch {
	case math.IsNaN(lower) || math.IsNaN(upper):
		return errors.New("a bound is NaN")
	case lower > upper:
		return fmt.Errorf("its min %g is above its max %g", lower, upper)
	case math.IsInf(lower, 1) || math.IsInf(upper, -1):
		return errors.New("its bounds allow no finite value")
	}
	return nil
}

// Model is a problem whose functions are best evaluated together, such as a
// simulation or one with sparse derivatives. Package problems compiles files to one.
type Model interface {
	// Structure describes the derivatives. The solver does not change it.
	Structure() Structure
	// NewEvaluator returns an evaluator that shares no mutable memory with
	// any other.
	NewEvaluator() Evaluator
}

// Structure says which variables each constraint of a [Model] depends on, in
// compressed rows: those of constraint i are Columns[RowStart[i]:RowStart[i+1]],
// in ascending order. If both are nil, every constraint depends on every variable.
type Structure struct {
	RowStart []int
	Columns  []int
	// Linear marks the constraints whose gradient is constant. It may be nil.
	Linear []bool
	// LinearObjective says that the objective's gradient is constant.
	LinearObjective bool
	// NoObjective says that the objective is 0 everywhere, so that reports speak of a feasible point.
	NoObjective bool
}

// Evaluator computes a [Model]'s functions for one goroutine. The objective is
// the one the user wrote, whether it is minimised or maximised. Whatever is
// undefined at x comes back as NaN or ±Inf, and leaves the rest intact.
//
// Gradients is never called if [Differentiation] asks for finite differences. An
// evaluator may also have a method
//
//	Explain(x []float64, constraint int) string
//
// that says for messages why a constraint, or for -1 the objective, is undefined
// at x: "log of -6", for example.
type Evaluator interface {
	// Values stores each constraint's value and returns the objective.
	Values(x, constraints []float64) float64
	// Gradients stores the objective's gradient, and the constraints' in the
	// order of [Structure.Columns]. It overwrites every entry of both.
	Gradients(x, objective, jacobian []float64)
}

// HessianEvaluator is an [Evaluator] that has second derivatives too. They
// serve the stopping test, the sparse path and the option hessian = exact.
type HessianEvaluator interface {
	Evaluator
	// Hessian calls add with the entries, on and below the diagonal (i ≥ j), of
	// the Hessian of weight·objective + Σ multipliers[k]·constraint k. Entries
	// never given are 0, and those given several times add up.
	Hessian(x []float64, weight float64, multipliers []float64, add func(i, j int, value float64))
}

func (p *Problem) variableName(j int) string { return nameOr(p.Variables[j].Name, "x", j) }

func (p *Problem) constraintName(i int) string { return nameOr(p.Constraints[i].Name, "c", i) }

func nameOr(name, family string, index int) string {
	if name != "" {
		return name
	}
	return family + "[" + strconv.Itoa(index+1) + "]"
}

func (p *Problem) validate() error {
	if len(p.Variables) == 0 {
		return errors.New("the problem has no variables")
	}
	for j, v := range p.Variables {
		if err := v.validate(); err != nil {
			return fmt.Errorf("variable %s: %w", p.variableName(j), err)
		}
	}
	for i, c := range p.Constraints {
		err := c.Limits.validate()
		switch {
		case !c.Limits.stated:
			err = errors.New("it has no Limits; set them with AtLeast, AtMost, EqualTo or Between")
		case c.Func == nil && p.Model == nil:
			err = errors.New("it has no Func")
		}
		if err != nil {
			return fmt.Errorf("constraint %s: %w", p.constraintName(i), err)
		}
	}
	return nil
}

func (v Variable) validate() error {
	if math.IsNaN(v.Start) || math.IsInf(v.Start, 0) {
		return fmt.Errorf("its start is %g", v.Start)
	}
	if !(v.Scale >= 0) || math.IsInf(v.Scale, 0) {
		return fmt.Errorf("its scale must be positive and finite, not %g", v.Scale)
	}
	return v.Bounds.validate()
}
