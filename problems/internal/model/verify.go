package model

import (
	"regexp"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// verify reports a formula's unknown names and wrong calls, in every branch and
// however empty its ranges. indices are the names in scope; in the role of
// fixedAs, if that is not empty, only parameters may be used.
func (c *formulaCompiler) verify(n *formula.Node, indices []string, fixedAs string) bool {
	switch {
	case len(indices) > maxIndices:
		c.mistakes.Add(n.At, "more than the maximum of %d indices are in scope here", maxIndices)
		return false
	case n.Kind == formula.Name:
		return slices.Contains(indices, n.Text) || c.verifyName(n, indices, fixedAs)
	case n.Kind == formula.Column:
		return c.column(n).kind != broken
	case n.Kind == formula.Generator:
		indices, ok := c.verifyClauses(n.Args[1:], indices, fixedAs)
		return c.verify(n.Args[0], indices, fixedAs) && ok
	case n.Kind == formula.Let:
		ok := c.verify(n.Args[0], indices, fixedAs)
		return c.verify(n.Args[1], append(slices.Clip(indices), n.Text), fixedAs) && ok
	}
	ok, args := n.Kind != formula.Call || c.verifyCall(n, fixedAs), n.Args
	if n.Kind == formula.Call && len(args) > 0 && declares(args[0]) && (!ok || c.reduces(n.Text)) {
		last := max(len(args)-1, 1)
		var sound bool
		indices, sound = c.verifyClauses(args[:last], indices, fixedAs)
		ok, args = ok && sound, args[last:]
	} else if !ok && slices.ContainsFunc(args, declares) {
		return false // its index would be called unknown
	}
	for _, arg := range args {
		ok = c.verify(arg, indices, fixedAs) && ok
	}
	return ok
}

// verifyClauses returns the indices with those that the clauses declare.
func (c *formulaCompiler) verifyClauses(clauses []*formula.Node, indices []string, fixedAs string) (_ []string, ok bool) {
	indices, ok = slices.Clip(indices), true
	for _, clause := range clauses {
		if !declares(clause) {
			ok = c.verify(clause, indices, fixedAs) && ok
			continue
		}
		ok = c.verify(clause.Args[1], indices, fixedAs) && ok
		indices = append(indices, clause.Args[0].Text)
	}
	return indices, ok
}

func (c *formulaCompiler) verifyName(n *formula.Node, indices []string, fixedAs string) bool {
	name := mistake.Short(n.Text)
	if s := c.symbols[n.Text]; s != nil {
		if s.function == nil {
			return c.verifyUse(n, s, fixedAs)
		}
		c.mistakes.Add(n.At, "%s is a function", name).Advise("write %s", mistake.Short(s.Key))
		return false
	}
	if _, ok := builtIn(n.Text); ok || c.partial || c.mistakes.Full() || slices.Contains(c.unknown, n.Text) {
		return ok
	}
	c.unknown = append(c.unknown, n.Text)
	m := c.mistakes.Add(n.At, "unknown name %s", name)
	stem := regexp.MustCompile(`^(.+?)_?(\d+|_[ijk])$`).FindStringSubmatch(name)
	switch {
	case functionNamed(n.Text).arity != 0 && len(name) > 2:
		m.Advise("%s is a function: write %[1]s(…)", name)
	case stem != nil && c.symbols[stem[1]] != nil && hasElements(c.symbols[stem[1]].Value):
		m.Advise("did you mean %s[%s]?", stem[1], strings.TrimPrefix(stem[2], "_"))
	case name == "end":
		m.Advise("the last element of x is x[len(x)]")
	case name == "e":
		m.Advise("write exp(x) for e^x")
	case name == "i" || name == "j":
		m.Advise(`an index needs its range: sum(%[1]s in 1..n, …) in a formula, for = "%[1]s in 1..n" in a constraint, or a size in a variable`, name)
	}
	for _, table := range c.tables {
		if !table.failed && c.data.Has(table.Spec, n.Text) {
			m.Advise("a column goes with its table's name: %s.%s", mistake.Short(table.Name), name)
		}
	}
	for k := range name {
		if _, constant := builtIn(name[:k]); (constant || c.symbols[name[:k]] != nil) && c.symbols[name[k:]] != nil {
			m.Advise("did you mean %s*%s?", name[:k], name[k:])
		}
	}
	m.Suggest(n.Text, slices.Concat(indices, c.names)).Advise("declare it in [variables], [parameters] or [define]")
	return false
}

// verifyUse refuses what may vary in the role of fixedAs.
func (c *formulaCompiler) verifyUse(n *formula.Node, s *symbol, fixedAs string) bool {
	if s.used = true; fixedAs == "" || s.role == parameterRole || s.role == tableRole {
		return true
	}
	c.mistakes.Add(n.At, "%s is a %s, and %s can use only numbers and parameters", mistake.Short(n.Text), s.role, fixedAs).
		Advise("a fixed value goes in [parameters], a formula of the variables in [define], and a comparison in [constraints]")
	return false
}

// reduces reports whether a call by this name may run over ranges.
func (c *formulaCompiler) reduces(name string) bool {
	s := c.symbols[name]
	return (s == nil || s.function == nil) && functionNamed(name).arity == variadic
}

func hasElements(v document.Value) bool {
	return v.Kind == document.List || v.Kind == document.Nested && (v.Table.Find(Means("size")) != nil || v.Table.Find(Means("for")) != nil)
}

func (c *formulaCompiler) verifyCall(n *formula.Node, fixedAs string) bool {
	f, name := functionNamed(n.Text), mistake.Short(n.Text)
	switch s := c.symbols[n.Text]; {
	case s != nil && s.function != nil:
		if len(n.Args) == len(s.function.arguments) {
			return c.verifyUse(n, s, fixedAs)
		}
		c.mistakes.Add(n.At, "%s takes %s, not %d", mistake.Short(s.Key), wording.Count(len(s.function.arguments), "argument"), len(n.Args))
	case s != nil && (f.arity == 0 || len(n.Text) != len(f.name)):
		m := c.mistakes.Add(n.At, "%s is a %s, not a function", name, s.role)
		if hasElements(s.Value) {
			m.Advise("an index goes in square brackets: %s[…]", name)
		}
		m.Advise("write %s*(…) to multiply", name)
	case f.arity == 0:
		m := c.mistakes.Add(n.At, "unknown function %s", name)
		if advice := equivalentOf(name); advice != "" {
			m.Advise("write %s", advice)
		}
		m.Suggest(n.Text, c.functionsLike(n.Text)).Advise("the functions are %s", strings.Join(FunctionNames(), " "))
	case f.name == "norm" && len(n.Args) == 2:
		return true
	case f.arity != variadic && len(n.Args) != f.arity:
		m := c.mistakes.Add(n.At, "%s takes %s, not %d", name, wording.Count(f.arity, "argument"), len(n.Args))
		if len(n.Args) > 0 && declares(n.Args[0]) && f.ofLists {
			m.Advise("write %s(x[i] for i in 1..n)", name)
		}
		m.Advise("%s", f.usage)
	case f.arity == variadic && (len(n.Args) == 0 || declares(n.Args[len(n.Args)-1])):
		c.mistakes.Add(n.At, "%s takes its range first and then a formula", name).Advise("as in %s(i in 1..n, x[i])", name)
	case f.arity == variadic && len(n.Args) > 1 && n.Args[0].Kind == formula.Range:
		c.mistakes.Add(n.Args[0].Extent(), "this range has no index").Advise("write %s(i in 1..n, x[i])", name)
	default:
		return true
	}
	return false
}

// functionsLike returns the functions that name could misspell. One that only
// begins or ends it, as sum does SUMIF, is another function.
func (c *formulaCompiler) functionsLike(name string) []string {
	defined := slices.DeleteFunc(slices.Clone(c.names), func(n string) bool { return c.symbols[n].function == nil })
	return slices.DeleteFunc(append(defined, FunctionNames()...), func(f string) bool {
		return len(name) > len(f)+1 && strings.Contains(strings.ToLower(name), f)
	})
}
