// Package limits states how large a problem may be, for every format alike.
package limits

import (
	"errors"
	"math"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// The maximum sizes.
const (
	FileBytes   = 1 << 30 // of one input file
	Nesting     = 10_000  // depth of one formula
	Variables   = 2_000_000
	Constraints = 2_000_000
	Operations  = 16_000_000  // distinct operations and constants in all formulas, once they are written out
	Terms       = 32_000_000  // of all their sums; a constant factor counts as one
	Derivatives = 100_000_000 // steps that give the gradients of all rows
	Outputs     = 100_000     // numbers in one answer of a simulator
)

// Error reports a problem that exceeds a maximum size.
type Error struct {
	Noun   string // the thing counted
	Where  string // what follows it, as in " in a file"
	Limit  int
	Found  int // 0 if counting stopped at the maximum
	Advice string
}

func (e *Error) Error() string {
	text := "more than the maximum of " + wording.Count(e.Limit, e.Noun) + e.Where
	if e.Found > 0 {
		text = wording.Count(e.Found, e.Noun) + " are " + text
	}
	if e.Advice != "" {
		text += "; " + e.Advice
	}
	return text
}

// Unwrap tells a problem that is sound but too large from one that is malformed.
func (*Error) Unwrap() error { return errors.ErrUnsupported }

// UseLibrary is the advice for a model that is too large.
const UseLibrary = "a Go program can give the solver a larger model"

// CheckFileBytes refuses a file of the given size if it is too large.
func CheckFileBytes(size int64) error {
	return check(int(min(size, math.MaxInt)), FileBytes, "byte", " in a file")
}

// CheckVariables refuses too many variables.
func CheckVariables(count int) error {
	return check(count, Variables, "variable", "")
}

// CheckConstraints refuses too many constraints.
func CheckConstraints(count int) error {
	return check(count, Constraints, "constraint", "")
}

// CheckOutputs refuses a simulator with too many outputs.
func CheckOutputs(count int) error {
	return reached(count, Outputs, "number", " in a simulator's outputs", "")
}

// CheckNesting refuses a formula that has reached too great a depth.
func CheckNesting(depth int) error {
	return reached(depth, Nesting, "level", " of nesting in a formula", "")
}

// CheckOperations refuses formulas that have reached too many operations.
func CheckOperations(count int) error {
	return reached(count, Operations, "operation", " in the expanded formulas", UseLibrary)
}

// CheckTerms refuses sums that have reached too many terms.
func CheckTerms(count int) error {
	return reached(count, Terms, "term", " in the expanded formulas", UseLibrary)
}

// CheckDerivatives refuses gradients that have reached too many steps.
func CheckDerivatives(count int) error {
	return reached(count, Derivatives, "operation", " in the derivatives", UseLibrary)
}

func check(found, limit int, noun, where string) error {
	if found <= limit {
		return nil
	}
	return &Error{Noun: noun, Where: where, Limit: limit, Found: found, Advice: UseLibrary}
}

func reached(count, limit int, noun, where, advice string) error {
	if count <= limit {
		return nil
	}
	return &Error{Noun: noun, Where: where, Limit: limit, Advice: advice}
}
