package model

import (
	"fmt"
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// formulaCompiler resolves the names of a file, and writes formulas out on a
// tape. It knows nothing of the problem that they are parts of.
type formulaCompiler struct {
	document *document.Document // nil if the file is past a maximum size
	parser   formula.Parser
	data     Data
	mistakes *mistake.List
	notes    []string
	noted    []mistake.Span

	tape    *tape.Builder
	origins []mistake.Span // of the tape's expressions
	terms   []tape.Term    // of the sums under way

	symbols     map[string]*symbol
	names       []string
	tables      []*dataTable
	unknown     []string // the names reported in the present formula
	partial     bool     // a mistake hid some declarations, so that an unknown name proves nothing
	noObjective bool     // the file has neither an objective nor constraints

	context
	scope   []binding
	pending []*symbol // being resolved, outermost first

	curves map[curveKey]*curve
	fits   fitFinder

	steps, listed, depth int
	halted               bool // at a maximum size
}

// context is where evaluation stands within one formula.
type context struct {
	floor    int       // the scope below it belongs to the formulas that wait for this one
	position []float64 // the indices of the current element, in work element by element
	// tentative says that a choice may yet discard the result, so that it may lack a value.
	tentative bool
}

func newFormulaCompiler(name, text string, data Data) *formulaCompiler {
	c := &formulaCompiler{
		data: data, mistakes: mistake.NewList(name, text), tape: tape.NewBuilder(0),
		symbols: map[string]*symbol{}, curves: map[curveKey]*curve{}, fits: fitFinder{partial: map[*dataColumn]*residuals{}},
	}
	c.parser = formula.Parser{
		Mistakes: c.mistakes, Arity: c.arity,
		Declared: func(name string) bool { return c.symbols[name] != nil },
		IsTable:  func(name string) bool { return c.symbols[name] != nil && c.symbols[name].role == tableRole },
	}
	if c.document = document.Parse(text, c.mistakes); c.document != nil {
		c.partial = c.document.Partial
	}
	return c
}

// arity serves the parser's advice. A declared name is not taken for a built-in function.
func (c *formulaCompiler) arity(name string) int {
	switch s := c.symbols[name]; {
	case s != nil && s.function != nil:
		return len(s.function.arguments)
	case s != nil:
		return 0
	}
	if _, isConstant := builtIn(name); isConstant {
		return 0
	}
	return functionNamed(name).arity
}

// note adds a sentence on what is allowed but may give trouble.
func (c *formulaCompiler) note(format string, args ...any) {
	c.notes = append(c.notes, mistake.Printable(fmt.Sprintf(format, args...)))
}

// noteAt is note for a place in a formula. It notes each place once, however often it is evaluated.
func (c *formulaCompiler) noteAt(at mistake.Span, format string, args ...any) {
	const most = 8 // places; more would only repeat these
	if len(c.noted) < most && !slices.Contains(c.noted, at) {
		c.noted = append(c.noted, at)
		c.note("On line %d, %s", c.mistakes.Line(at), fmt.Sprintf(format, args...))
	}
}
