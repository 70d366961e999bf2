package nl

import (
	"fmt"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// What the indices and counts are called in messages.
const (
	aVariable   = "a variable's index"
	aConstraint = "a constraint's index"
	anObjective = "an objective's index"
	anEntry     = "an entry of the segment"
	entryCount  = "the number of entries"
)

func (r *reader) segment() {
	switch key := r.key("a segment"); key {
	case 'C':
		r.constraintFormula()
	case 'O':
		r.objectiveFormula()
	case 'V':
		r.definedVariable()
	case 'J':
		r.constraintCoefficients()
	case 'G':
		r.objectiveCoefficients()
	case 'r':
		r.rowLimits()
	case 'b':
		r.variableBounds()
	case 'x':
		r.start()
	case 'd':
		r.startingDuals()
	case 'k', 'K':
		r.skipColumnCounts()
	case 'S':
		r.suffix()
	case 'F':
		r.refuseFunction()
	case 'L':
		r.fail("%w", unsupported("logical constraints", noLogic))
	default:
		r.fail("expected a segment, found %q; the one before it is longer than its count says, or the file is damaged", []byte{key})
	}
	if err := r.builder.Err(); err != nil {
		r.fail("%w", err)
	}
}

// once refuses a second segment of the same key and index, and returns the index.
func (r *reader) once(key byte, index int) int {
	if r.seen[segmentName{key, index}] {
		r.fail("this %c segment repeats an earlier one", key)
	}
	r.seen[segmentName{key, index}] = true
	return index
}

// entries ends a segment's head, and reads records that each begin with an index.
func (r *reader) entries(count int, what string, end int, rest func(index int)) {
	r.end()
	for ; count > 0 && r.ok(); count-- {
		r.begin(anEntry)
		if index := r.index(what, end); r.ok() {
			rest(index)
		}
		r.end()
	}
}

func (r *reader) constraintFormula() {
	i := r.once('C', r.index(aConstraint, r.header.Rows))
	r.end()
	if e := r.expression(0); r.ok() {
		r.rows[i].nonlinear = e
	}
}

func (r *reader) objectiveFormula() {
	i := r.once('O', r.index(anObjective, r.header.Objectives))
	sense := r.integer("the objective's sense")
	if sense != 0 && sense != 1 {
		r.fail("the objective's sense must be 0 (minimise) or 1 (maximise), not %d", sense)
	}
	r.end()
	if e := r.expression(0); i == r.settings.Objective {
		r.objective.nonlinear, r.problem.Maximize = e, sense == 1
	}
}

func (r *reader) definedVariable() {
	j := r.index(aVariable, r.header.Variables+r.header.Defined)
	if j < r.header.Variables || r.defined[j-r.header.Variables].given {
		r.fail("variable %d is an ordinary one, or has been defined already", j)
		return
	}
	count := r.count(entryCount)
	r.integer("the defined variable's use")
	r.terms = r.terms[:0]
	r.entries(count, aVariable, r.header.Variables+r.header.Defined, func(k int) {
		r.terms = append(r.terms, tape.Term{Expr: r.variable(k), Coefficient: r.finite("a coefficient")})
	})
	linear := r.builder.Linear(r.terms...)
	r.defined[j-r.header.Variables] = definition{r.builder.Sum(linear, r.expression(0)), true}
}

func (r *reader) constraintCoefficients() {
	i := r.once('J', r.index(aConstraint, r.header.Rows))
	if e := r.linearPart(&r.jacobianEntries); r.ok() {
		r.rows[i].linear = e
	}
}

func (r *reader) objectiveCoefficients() {
	i := r.once('G', r.index(anObjective, r.header.Objectives))
	if e := r.linearPart(&r.gradientEntries); i == r.settings.Objective {
		r.objective.linear = e
	}
}

func (r *reader) linearPart(total *int) tape.Expr {
	count := r.count(entryCount)
	*total += count
	r.terms = r.terms[:0]
	r.linearParts++
	r.entries(count, aVariable, r.header.Variables, func(j int) {
		if r.listedIn[j] == r.linearParts {
			r.fail("variable %s has two coefficients in one segment", r.problem.Variables[j].Name)
		}
		r.listedIn[j] = r.linearParts
		r.terms = append(r.terms, tape.Term{Expr: r.builder.Variable(j), Coefficient: r.finite("a coefficient")})
	})
	return r.builder.Linear(r.terms...)
}

func (r *reader) rowLimits() {
	r.once('r', 0)
	r.end()
	for i := range r.problem.Constraints {
		r.problem.Constraints[i].Limits = r.limits()
	}
}

func (r *reader) variableBounds() {
	r.once('b', 0)
	r.end()
	for j := range r.problem.Variables {
		r.problem.Variables[j].Bounds = r.limits()
	}
}

func (r *reader) limits() engine.Limits {
	lower, upper := math.Inf(-1), math.Inf(1)
	switch kind := r.key("a pair of bounds"); kind {
	case '0':
		lower, upper = r.real("a lower bound"), r.real("an upper bound")
	case '1':
		upper = r.real("an upper bound")
	case '2':
		lower = r.real("a lower bound")
	case '3':
	case '4':
		lower = r.real("a fixed value")
		upper = lower
	case '5':
		r.fail("%w", unsupported("complementarity constraints", noComplementarity))
	default:
		r.fail("expected a kind of bound from 0 to 4, found %q; the segment is shorter than the header says", []byte{kind})
	}
	r.end()
	return engine.Between(lower, upper)
}

func (r *reader) start() {
	r.once('x', 0)
	r.entries(r.count(entryCount), aVariable, r.header.Variables, func(j int) {
		r.problem.Variables[j].Start = r.finite("a starting value")
	})
}

func (r *reader) skipColumnCounts() {
	count := r.count(entryCount)
	if count != r.header.Variables-1 {
		r.fail("this segment counts the entries of %d variables, and the header has %d", count+1, r.header.Variables)
	}
	r.entries(count, "a column's count", r.header.JacobianEntries+1, func(int) {})
}

func (r *reader) refuseFunction() {
	for range 3 { // its index, type and arity
		r.integer("a number that describes the function")
	}
	name := r.name("the function's name")
	r.fail("%w", unsupported(fmt.Sprintf("imported functions (%.60q)", name), noImports))
}
