// Package limits states how large a problem may be, for every format alike.
package limits

import (
	"errors"
	"fmt"

	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// The limits.
const (
	FileBytes   = 64 << 20 // of one input file
	Nesting     = 10_000   // depth of one formula
	Variables   = 5_000
	Constraints = 50_000
	Operations  = 1_500_000  // distinct operations and constants in all formulas, once they are written out
	Terms       = 3_000_000  // of all their sums; a constant factor counts as one
	Derivatives = 10_000_000 // steps that give the gradients of all rows
)

// Error reports a problem that is past a limit.
type Error struct {
	What   string // the thing counted, in the plural
	Limit  int
	Found  int64 // 0 if counting stopped at the limit
	Advice string
}

func (e *Error) Error() string {
	text := fmt.Sprintf("more than the limit of %s %s", mistake.Grouped(e.Limit), e.What)
	if e.Found > 0 {
		text = fmt.Sprintf("%s %s are more than the limit of %s", mistake.Grouped(e.Found), e.What, mistake.Grouped(e.Limit))
	}
	if e.Advice != "" {
		text += "; " + e.Advice
	}
	return text
}

// Unwrap tells a problem that is sound but too large from one that is malformed.
func (*Error) Unwrap() error { return errors.ErrUnsupported }

// UseSparse is the advice for a model that is too large.
const UseSparse = "this solver is dense, and a sparse solver such as Ipopt is the right tool for a model this large"

// CheckFileBytes refuses a file of the given size if it is too large.
func CheckFileBytes(size int64) error { return check(size, FileBytes, "bytes in a file", UseSparse) }

// CheckVariables refuses too many variables.
func CheckVariables(count int) error { return check(int64(count), Variables, "variables", UseSparse) }

// CheckConstraints refuses too many constraints.
func CheckConstraints(count int) error {
	return check(int64(count), Constraints, "constraints", UseSparse)
}

// CheckNesting refuses a formula that has reached too great a depth.
func CheckNesting(depth int) error {
	return reached(depth, Nesting, "levels of nesting in a formula", "")
}

// CheckOperations refuses formulas that have reached too many operations.
func CheckOperations(count int) error {
	return reached(count, Operations, "operations in the expanded formulas", UseSparse)
}

// CheckTerms refuses sums that have reached too many terms.
func CheckTerms(count int) error {
	return reached(count, Terms, "terms in the expanded formulas", UseSparse)
}

// CheckDerivatives refuses gradients that have reached too many steps.
func CheckDerivatives(count int) error {
	return reached(count, Derivatives, "operations in the derivatives", UseSparse)
}

func check(found int64, limit int, what, advice string) error {
	if found <= int64(limit) {
		return nil
	}
	return &Error{What: what, Limit: limit, Found: found, Advice: advice}
}

func reached(count, limit int, what, advice string) error {
	if count <= limit {
		return nil
	}
	return &Error{What: what, Limit: limit, Advice: advice}
}
