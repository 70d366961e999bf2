package diagnose

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Kind names a cause of trouble. The engine's FindingKind describes the values.
type Kind string

// The kinds.
const (
	KindConflict  Kind = "conflicting-constraints"
	KindUnbounded Kind = "unbounded"
	KindUndefined Kind = "undefined"
	KindDependent Kind = "dependent-constraints"
	KindScaling   Kind = "bad-scaling"
	KindGradient  Kind = "wrong-gradient"
	KindKink      Kind = "not-smooth"
	KindZigzag    Kind = "zigzagging"
	KindNoise     Kind = "tolerance-below-noise"
	KindLimit     Kind = "stopped-early"
)

// Finding is one cause of trouble, as the engine's type of this name describes it.
type Finding struct {
	Kind       Kind
	Summary    string
	Evidence   []string
	Advice     string
	Involved   []nlp.Ref // constraints and bounds
	Variables  []int
	Remedy     []Setting
	Relaxation []NewBound
}

// NewBound is another value for a bound of a variable.
type NewBound struct {
	Ref   nlp.Ref
	Value float64
}

// Setting gives an option a value.
type Setting struct{ Name, Value string }

func setting[T any](name string, value T) Setting { return Setting{name, fmt.Sprint(value)} }

// refsOf points at the constraints among rows.
func (e *examiner) refsOf(rows ...int) (refs []nlp.Ref) {
	for _, row := range rows {
		if k := e.At.N + row; row != nlp.ObjectiveRow {
			refs = append(refs, e.At.Ref(k, e.At.WorkingSet[k]))
		}
	}
	return refs
}

func (e *examiner) listVariables(variables []int) string { return nlp.ListNames(variables, e.At.Name) }

// listFunctions names rows within a sentence.
func (e *examiner) listFunctions(rows []int) string {
	return nlp.ListNames(rows, func(row int) string {
		if row == nlp.ObjectiveRow || len(rows) == 1 {
			return e.At.FunctionName(row)
		}
		return e.At.ConstraintName(row)
	})
}

// LineEach returns a line for each of the first few items, and counts the rest.
func LineEach[T any](items []T, line func(T) string) (lines []string) {
	const most = 6
	for k, item := range items {
		if k == most-1 && len(items) > most {
			return append(lines, "and "+strconv.Itoa(len(items)-k)+" more")
		}
		lines = append(lines, line(item))
	}
	return lines
}

// distinct sorts indices in place, and returns each once.
func distinct(indices []int) []int {
	slices.Sort(indices)
	return slices.Compact(indices)
}

// inflect chooses the words that agree with a count.
func inflect(count int, one, many string) string {
	if count == 1 {
		return one
	}
	return many
}

// powerOfTenAbove returns the least power of ten that is at least v.
func powerOfTenAbove(v float64) float64 { return math.Pow10(int(math.Ceil(math.Log10(v)))) }
