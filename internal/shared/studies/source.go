// Package studies joins package study to what people type and read: a problem's
// source, the range of a sweep, and a remedy's flags. The command line, -AMPL and
// the explorer share it.
package studies

import (
	"math"
	"slices"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// The defaults of a multistart.
const (
	DefaultSeed   = 1
	DefaultStarts = 20
)

// MostRuns bounds a study, so that a typing mistake is an error and not a week's work.
const MostRuns = 1_000_000

// StartingAt returns the source of a problem with another start, or as it is if that is nil.
func StartingAt(source problems.Source, problem engine.Outline, start []float64) problems.Source {
	var overrides []problems.Assignment
	for j, x := range start {
		if v := problem.Variables[j]; x != v.Start {
			overrides = append(overrides, problems.Assignment{Name: v.Name + ".start", Value: Exact(x)})
		}
	}
	return Override(source, overrides)
}

// Override is [problems.Source.Set] for many at once.
func Override(source problems.Source, overrides []problems.Assignment) problems.Source {
	replaced := map[string]bool{}
	for _, a := range overrides {
		replaced[a.Name] = true
	}
	kept := slices.DeleteFunc(slices.Clone(source.Overrides), func(a problems.Assignment) bool { return replaced[a.Name] })
	source.Overrides = slices.Concat(kept, overrides)
	return source
}

// Exact returns text that reads back as x, with all the digits of a whole number.
func Exact(x float64) string {
	if x == 0 {
		return "0" // never -0
	}
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
