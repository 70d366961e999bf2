// Package model gives a problem file its meaning: it checks the tables, resolves
// the names, and writes the formulas out on a tape.
package model

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// Assignment is a name and its value as text.
type Assignment struct{ Name, Value string }

// Model is a compiled problem file.
type Model struct {
	engine.Problem // without its Model, for which there is Tape

	About   string
	Options engine.Options
	Expect  *Expect
	Notes   []string
	Tape    *tape.Tape
	Blocks  []Block
	// Outputs are a simulator's. The tape takes them as further variables, after the problem's own.
	Outputs []Block
	Fit     *modelinfo.Fit

	Parameters, Definitions []Assignment
	ObjectiveFormula        string
	ConstraintFormulas      []string

	places struct {
		origins []mistake.Span // of the tape's expressions
		in      *mistake.List
	}
}

// Origin returns where an operation on the tape was first written.
func (m *Model) Origin(e tape.Expr) mistake.Span {
	if int(e) < len(m.places.origins) {
		return m.places.origins[e]
	}
	return mistake.Nowhere
}

// Point shows a place in the file, under a message.
func (m *Model) Point(at mistake.Span, message string) string {
	list := m.places.in.Fresh()
	list.Add(at, "%s", message)
	return list.Err().Error()
}

// compiler turns the tables of a file into a [Model].
type compiler struct {
	*Model
	*formulaCompiler

	shortRanges shortRanges
	rows        []tape.Expr
	constants   []string // constraints without variables
}

// Compile builds the problem that a file states, with some of its parameters and
// tables replaced. The error reports all the mistakes found.
func Compile(name string, file []byte, overrides []Assignment, data Data) (*Model, error) {
	text, guessed, err := document.Decode(file)
	if err != nil {
		mistakes := mistake.NewList(name, text)
		mistakes.Add(mistake.Nowhere, "%v", err)
		return nil, mistakes.Err()
	}
	attempt := func(ranges shortRanges) *compiler {
		c := &compiler{Model: &Model{}, formulaCompiler: newFormulaCompiler(name, text, data), shortRanges: ranges}
		if guessed {
			c.note(notUTF8)
		}
		if c.document != nil {
			c.compile(overrides)
		}
		return c
	}
	c := attempt(noneMet)
	if c.shortRanges == readAsShapes && c.mistakes.Len() > 0 {
		c = attempt(readAsIndices)
	}
	switch err := c.mistakes.Err(); {
	case err == nil:
		c.Notes, c.places.origins, c.places.in = c.notes, c.origins, c.mistakes
		return c.Model, nil
	case guessed:
		return nil, fmt.Errorf("%w\n%s", err, notUTF8)
	default:
		return nil, err
	}
}

const notUTF8 = "The file is not in UTF-8, and was read as Windows-1252. If that is wrong, save it as UTF-8."

func (c *compiler) compile(overrides []Assignment) {
	// A byte is two symbols at most, in a superscript.
	if 2*len(c.document.Text) > maxSymbols && countSymbols(c.document.Root) > maxSymbols {
		c.halt(mistake.Nowhere, "the formulas have more than the maximum of "+wording.Count(maxSymbols, "symbol")).
			Advise("write repeated terms with sum, and their numbers as lists; %s", limits.UseLibrary)
		return
	}
	file := c.fields(c.document.Root.Entries, fileSchema)
	c.Name, c.About = c.text(file["name"]), c.text(file["about"])
	c.noObjective = file["minimize"] == nil && file["maximize"] == nil
	tables := c.declareTables(c.section(file["data"]))
	parameters := c.declare(c.section(file["parameters"]), parameterRole)
	variables := c.declare(c.section(file["variables"]), variableRole)
	outputs := c.declareOutputs(file["simulator"])
	definitions := c.declare(c.section(file["define"]), definitionRole)
	constraints := c.section(file["constraints"])
	if err := cmp.Or(limits.CheckVariables(len(variables)), limits.CheckConstraints(len(constraints))); err != nil {
		c.halt(mistake.Nowhere, err.Error())
		return
	}
	c.options(c.section(file["options"]))
	c.checkNotEmpty(len(variables), len(constraints))

	replaced := c.override(overrides)
	c.Parameters = c.resolveAll(parameters, replaced)
	for _, s := range variables {
		c.variable(s)
	}
	inputs := len(c.Variables)
	for _, s := range outputs {
		inputs += c.output(s, inputs)
	}
	// All that came before is constant, and so holds nothing of the first tape.
	c.tape, c.origins = tape.NewBuilder(inputs), slices.Repeat([]mistake.Span{mistake.Nowhere}, inputs+1)
	for _, block := range slices.Concat(c.Blocks, c.Outputs) {
		c.symbols[formula.Canonical(block.Key)].value = c.elementsOf(block)
	}
	c.Definitions = c.resolveAll(definitions, nil)
	objective := c.objective(file["minimize"], file["maximize"])
	residuals := c.fits.found
	c.parser.Relation = true
	for _, entry := range constraints {
		c.constraint(entry)
	}
	c.parser.Relation = false
	if file["expect"] != nil {
		c.Expect = c.expect(c.section(file["expect"]), len(overrides) == 0 && c.mistakes.Len() == 0)
	}
	if c.mistakes.Len() == 0 {
		c.finish(objective, residuals, slices.Concat(tables, parameters, definitions))
	}
}

func (c *compiler) checkNotEmpty(variables, constraints int) {
	switch {
	case c.partial:
	case len(c.document.Root.Entries) == 0:
		c.mistakes.Add(mistake.At(0, 0), "the file is empty").Advise("the command new writes one to start from")
	case variables == 0 && c.mistakes.Len() == 0:
		c.mistakes.Add(mistake.At(0, 0), "the problem has no variables").Advise("list them under [variables], as in x = { start = 1, min = 0 }")
		c.partial = true
	case c.noObjective && constraints == 0 && c.mistakes.Len() == 0:
		c.mistakes.Add(mistake.At(0, 0), "the problem has neither an objective nor constraints").Advise(`write minimize = "…" at the top of the file`)
	}
}

// resolveAll evaluates symbols, used or not, and returns them as they are written.
func (c *compiler) resolveAll(symbols []*symbol, replaced map[*symbol]string) (written []Assignment) {
	written = slices.Grow(written, len(symbols))
	for _, s := range symbols {
		if complete(c.resolve(s, s.At)); c.halted {
			break
		}
		if s.role == parameterRole && !s.settable() {
			continue
		}
		text, ok := replaced[s]
		if !ok {
			text = formulaText(s.Value)
		}
		written = append(written, Assignment{s.Key, text})
	}
	return written
}

func (c *compiler) objective(minimize, maximize *document.Entry) tape.Expr {
	entry := minimize
	if c.Maximize = maximize != nil; c.Maximize {
		entry = maximize
	}
	switch {
	case entry == nil:
		return 0
	case minimize != nil && maximize != nil:
		c.mistakes.Add(maximize.At, "a problem has one objective, and this has both minimize and maximize").
			Advise("keep one, or combine them in a weighted sum")
	case entry.Value.Kind != document.String && entry.Value.Kind != document.Number:
		c.wrongKind(entry, "a formula in quotation marks").Advise(`as in %s = "x^2 + y"`, mistake.Short(entry.Key))
	}
	c.ObjectiveFormula = formulaText(entry.Value)
	var v value
	switch entry.Value.Kind {
	case document.Number:
		v = c.read(entry.Value, "")
	case document.String:
		if n := c.parse(entry.Value, nil, ""); n != nil {
			v = c.scalar(n)
		}
	}
	if !v.varies {
		c.note("The objective does not depend on the variables, so any feasible point is optimal.")
	}
	return c.operand(v, true, entry.Value.At)
}

func (c *compiler) finish(objective tape.Expr, r *residuals, named []*symbol) {
	compiled, err := c.tape.Compile(objective, c.rows)
	if err != nil {
		c.mistakes.Add(mistake.Nowhere, "the problem has %v", err)
		return
	}
	c.Tape, c.Fit = compiled, r.fit(compiled)
	if c.constants != nil {
		c.note("No variable appears in %s, so the solver cannot change whether it holds.", mistake.Names(c.constants))
	}
	var unused []string
	for _, s := range named {
		if !s.used {
			unused = append(unused, mistake.Short(s.Key))
		}
	}
	if unused != nil {
		c.note("No formula uses %s.", mistake.Names(unused))
	}
}
