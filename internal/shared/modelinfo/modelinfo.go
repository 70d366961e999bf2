// Package modelinfo holds what package problems finds in a model for the commands and
// the explorer alone. It travels in [engine.Problem.Model], and so is no part of the public API.
package modelinfo

import "github.com/minconnlp/minconnlp-tui/engine"

// Info is embedded in a compiled model.
type Info struct {
	Hints Hints // of a .nl model
	Fit   *Fit  // nil unless the objective compares a formula with data
}

func (i Info) info() Info { return i }

// Of returns the Info in a problem's model, or the zero Info.
func Of(problem engine.Problem) Info {
	if model, ok := problem.Model.(interface{ info() Info }); ok {
		return model.info()
	}
	return Info{}
}

// Hints are the starting multipliers and the scaling factors of a .nl model.
type Hints struct {
	// Multipliers and BoundMultipliers are for the problem as it was compiled. Each is nil if the file has none.
	Multipliers, BoundMultipliers []float64
	// The compiled functions are the file's times these factors.
	ObjectiveFactor   float64
	ConstraintFactors []float64 // nil if all are 1
}

// Fit is a column of data, and the formula that the objective compares it with.
type Fit struct {
	// X is another column of the same table, or else the row numbers.
	X, Y Column
	// Fitted returns the formula's value for each row at a point. It is safe for concurrent use.
	Fitted func(x []float64) []float64
}

// Column is a named list of numbers.
type Column struct {
	Name   string
	Values []float64
}
