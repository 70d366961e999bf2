package model

import (
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

type role string

const (
	parameterRole  role = "parameter"
	variableRole   role = "variable"
	definitionRole role = "definition"
	tableRole      role = "table"
	outputRole     role = "simulator's output"
)

// symbol is a name that the file declares.
type symbol struct {
	*document.Entry
	role     role
	override *formula.Node
	function *definedFunction // nil unless its key has arguments
	table    *dataTable       // of a table
	value    value
	state    state
	used     bool
}

// settable reports whether --set may replace a parameter. A list could not stand for a
// family, whose indices may start anywhere, or for a function.
func (s *symbol) settable() bool {
	return s.role == parameterRole && s.function == nil && s.Value.Kind != document.Nested
}

type state uint8

const (
	waiting state = iota
	underWay
	known
)

// binding is an index, or the name of a let, with its present value.
type binding struct {
	name  string
	value value
}

// declare enters the names of a table.
func (c *formulaCompiler) declare(entries []*document.Entry, r role) []*symbol {
	declared := make([]*symbol, 0, len(entries))
	c.names = slices.Grow(c.names, len(entries))
	for _, entry := range entries {
		key, function := entry.Key, (*definedFunction)(nil)
		if r == parameterRole || r == definitionRole {
			key, function = splitSignature(key)
		}
		name := formula.Canonical(key)
		switch first := c.symbols[name]; {
		case c.mistakes.Full():
		case slices.Contains(formula.Keywords, entry.Key):
			c.mistakes.Add(entry.At, "%s is a keyword of formulas, and cannot be a name", entry.Key).Advise("write %s_", entry.Key)
		case !formula.IsName(key):
			c.partial = true
			m := c.mistakes.Add(entry.At, "a formula could not use %q as a name", mistake.Short(entry.Key))
			if stem, _, indexed := strings.Cut(key, "["); indexed && r == definitionRole {
				m.Advise(`a family is written %s = { for = "k in 1..n", is = "…" }`, mistake.Short(stem))
			}
			m.Advise("a name begins with a letter, and continues with letters, digits and _")
		case first != nil:
			c.mistakes.Add(entry.At, "%s is a %s already, on line %d", mistake.Short(entry.Key), first.role, c.mistakes.Line(first.At)).
				Advise("rename one of the two")
		default:
			s := &symbol{Entry: entry, role: r, function: function}
			c.symbols[name] = s
			c.names = append(c.names, name)
			declared = append(declared, s)
		}
	}
	return declared
}

func builtIn(name string) (float64, bool) {
	switch strings.ToLower(name) {
	case "pi", "π":
		return math.Pi, true
	case "inf", "infinity":
		return math.Inf(1), true
	}
	return 0, false
}

func (c *formulaCompiler) lookUp(n *formula.Node) value {
	for k := len(c.scope) - 1; k >= c.floor; k-- {
		if c.scope[k].name == n.Text {
			return c.scope[k].value
		}
	}
	if s := c.symbols[n.Text]; s != nil {
		return c.resolve(s, n.At)
	}
	v, _ := builtIn(n.Text)
	return constant(v)
}

// resolve returns a symbol's value, which it computes when it is first asked for.
func (c *formulaCompiler) resolve(s *symbol, use mistake.Span) value {
	switch s.state {
	case known:
	case underWay:
		s.state = known // as broken, until it is computed
		var cycle []string
		for _, link := range c.pending[slices.Index(c.pending, s):] {
			cycle = append(cycle, mistake.Short(link.Key))
		}
		if len(cycle) > 8 {
			cycle = append(cycle[:7], "…")
		}
		c.mistakes.Add(use, "%s is defined in terms of itself: %s → %[1]s", cycle[0], strings.Join(cycle, " → ")).
			Advise("if this is an equation to solve, declare its unknown in [variables] and state it in [constraints]")
	case waiting:
		s.state, c.pending = underWay, append(c.pending, s)
		c.inOwnScope(use, nil, func() { s.value = c.evalSymbol(s) })
		s.state, c.pending = known, c.pending[:len(c.pending)-1]
	}
	return s.value
}

// inOwnScope evaluates a definition, which sees the given bindings and nothing of the formula that uses it.
func (c *formulaCompiler) inOwnScope(use mistake.Span, bindings []binding, evaluate func()) {
	outer, depth := c.context, len(c.scope)
	c.context, c.scope = context{floor: depth}, append(c.scope, bindings...)
	if c.depth++; c.depth > maxDepth {
		c.halt(use, "definitions build on each other deeper than the maximum of "+wording.Count(maxDepth, "level"))
	} else {
		evaluate()
	}
	c.depth--
	c.context, c.scope = outer, c.scope[:depth]
}

// evalSymbol evaluates a parameter, a definition or a table.
func (c *formulaCompiler) evalSymbol(s *symbol) value {
	fixedAs := ""
	if s.role == parameterRole {
		fixedAs = "a parameter"
	}
	switch {
	case s.override != nil:
		return c.eval(s.override)
	case s.role == tableRole:
		return c.tableAsMatrix(s.table)
	case s.function != nil:
		c.readFunction(s, fixedAs)
		return value{}
	case s.Value.Kind == document.Nested:
		return c.readFamily(s, fixedAs)
	}
	v := c.read(s.Value, fixedAs)
	if s.role == parameterRole {
		c.fits.addList(s.Key, v)
	}
	return v
}
