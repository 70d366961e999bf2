package model

import (
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// The maximum sizes of a problem file, beside those of every format.
const (
	maxSymbols  = 1_000_000          // numbers, names, operators and brackets in all formulas as written
	maxSteps    = 150_000_000        // numbers, names and operations, with all ranges written out
	maxElements = 40_000_000         // of all the lists that formulas make, which hold 24 bytes for each
	maxDepth    = 2 * limits.Nesting // of a formula together with the definitions that it uses
	maxIndices  = 32                 // and names of let, in scope at once
)

// spend counts steps of evaluation, and reports whether to go on.
func (c *formulaCompiler) spend(steps int, at mistake.Span) bool {
	if c.steps += steps; c.steps > maxSteps {
		c.tooManySteps(at)
	}
	return !c.halted
}

// spendOnList counts the elements of a list that is about to be made, and reports whether to go on.
func (c *formulaCompiler) spendOnList(length int, at mistake.Span) bool {
	if c.listed += min(length, maxElements+1); c.listed > maxElements {
		c.halt(at, "the formulas make lists of more than the maximum of "+wording.Count(maxElements, "element")+" in all").
			Advise("a sum over an index, as in sum(x[i]^2 for i in 1..n), makes none")
	}
	return !c.halted && c.spend(length, at)
}

// willExceedSteps reports that a loop is certain to take too many steps, so that there is no
// need to wait for it. A triangular loop averages half the cost of its first round, so there is a margin.
func willExceedSteps(steps, done, rounds int) bool {
	return steps > maxSteps/200 && float64(steps)/float64(done)*float64(rounds) > 4*maxSteps
}

func (c *formulaCompiler) tooManySteps(at mistake.Span) {
	c.halt(at, "expanding the formulas takes more than the maximum of "+wording.Count(maxSteps, "step")).
		Advise("name a repeated part in [define]; %s", limits.UseLibrary)
}

func (c *formulaCompiler) exceeds(at mistake.Span, err error) {
	c.halt(at, "the problem has "+err.Error())
}

// halt reports that a maximum size is exceeded, and ends all evaluation.
func (c *formulaCompiler) halt(at mistake.Span, message string) *mistake.Mistake {
	if c.halted {
		return &mistake.Mistake{}
	}
	c.halted = true
	return c.mistakes.Add(at, "%s", message)
}

func countSymbols(table *document.Table) (count int) {
	pending := []*document.Value{{Table: table}}
	for len(pending) > 0 && count <= maxSymbols {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		count += formula.Size(v.Text, maxSymbols+1-count)
		for k := range v.Items {
			if item := &v.Items[k]; item.Kind != document.Number {
				pending = append(pending, item)
			}
		}
		if v.Table != nil {
			for _, entry := range v.Table.Entries {
				pending = append(pending, &entry.Value)
			}
		}
	}
	return count
}
