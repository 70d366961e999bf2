package model

import (
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// override gives parameters new formulas and tables other files, and returns the formulas' text.
func (c *formulaCompiler) override(overrides []Assignment) map[*symbol]string {
	replaced := map[*symbol]string{}
	for _, o := range overrides {
		base := c.mistakes.Include("--set", o.Name+"="+o.Value)
		name := formula.Canonical(strings.TrimSpace(o.Name))
		s := c.symbols[name]
		if s != nil && s.table != nil {
			c.swapTable(s.table, strings.TrimSpace(o.Value), mistake.At(base+len(o.Name)+1, base+len(o.Name)+1+len(o.Value)))
			continue
		}
		if s == nil || !s.settable() {
			c.unknownParameter(name, mistake.At(base, base+len(o.Name)))
			continue
		}
		replaced[s] = strings.TrimSpace(o.Value)
		s.override = c.parser.Parse(o.Value, func(offset int) int { return base + len(o.Name) + 1 + offset })
		if s.override == nil || !c.verify(s.override, nil, "a parameter") {
			s.state = known
		}
	}
	return replaced
}

func (c *formulaCompiler) unknownParameter(name string, at mistake.Span) {
	m := c.mistakes.Add(at, "the problem has no parameter %s", mistake.Short(name))
	parameters := slices.DeleteFunc(slices.Clone(c.names), func(n string) bool {
		s := c.symbols[n]
		return !s.settable() && s.role != tableRole
	})
	stem, _, _ := strings.Cut(strings.ReplaceAll(name, "[", "."), ".")
	switch s := c.symbols[stem]; {
	case s != nil && s.role == variableRole:
		m.Advise("%s is a variable: set its .start, .min, .max or .scale, as in %[1]s.start=1", mistake.Short(stem))
	case s != nil && s.role == parameterRole && !s.settable():
		m.Message = mistake.Short(stem) + " is a function or a family, and cannot be set"
		m.Advise("set the parameters that its formula uses")
	case s != nil && s.role == parameterRole:
		m.Advise("set a list as a whole, as in %s=[1, 2, 3]", mistake.Short(stem))
	case slices.Contains(optionNames(), keyword(name)):
		m.Advise("it is an option: write --%s", keyword(name))
	case len(parameters) == 0:
		m.Advise("it has no parameters at all")
	}
	m.Suggest(name, parameters).Advise("it has %s", mistake.Names(parameters))
}
