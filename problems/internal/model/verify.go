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
// however empty its ranges. indices are the names in force; in the role of
// fixedAs, if that is not empty, only parameters may be used.
func (c *compiler) verify(n *formula.Node, indices []string, fixedAs string) bool {
	switch {
	case len(indices) > maxIndices:
		c.mistakes.Add(n.At, "more than the limit of %d indices are in force here", maxIndices)
		return false
	case n.Kind == formula.Name:
		return slices.Contains(indices, n.Text) || c.verifyName(n, indices, fixedAs)
	case n.Kind == formula.Let:
		ok := c.verify(n.Args[0], indices, fixedAs)
		return c.verify(n.Args[1], append(slices.Clip(indices), n.Text), fixedAs) && ok
	}
	ok, args := n.Kind != formula.Call || c.verifyCall(n), n.Args
	if n.Kind == formula.Call && len(args) > 0 && declares(args[0]) {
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
func (c *compiler) verifyClauses(clauses []*formula.Node, indices []string, fixedAs string) (_ []string, ok bool) {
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

func (c *compiler) verifyName(n *formula.Node, indices []string, fixedAs string) bool {
	name := mistake.Short(n.Text)
	if s := c.symbols[n.Text]; s != nil {
		s.used = true
		if fixedAs == "" || s.role == parameterRole {
			return true
		}
		c.mistakes.Add(n.At, "%s is a %s, and %s can use only numbers and parameters", name, s.role, fixedAs).
			Advise("a fixed value goes in [parameters], a formula of the variables in [define], and a relation in [constraints]")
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
	case name == "e":
		m.Advise("write exp(x) for e^x")
	case name == "i" || name == "j":
		m.Advise(`an index needs its range: sum(%[1]s in 1..n, …) in a formula, for = "%[1]s in 1..n" in a constraint, or a size in a variable`, name)
	}
	for k := range name {
		if _, constant := builtIn(name[:k]); (constant || c.symbols[name[:k]] != nil) && c.symbols[name[k:]] != nil {
			m.Advise("did you mean %s*%s?", name[:k], name[k:])
		}
	}
	m.Suggest(n.Text, slices.Concat(indices, c.names)).Advise("declare it in [variables], [parameters] or [define]")
	return false
}

func hasElements(v document.Value) bool {
	return v.Kind == document.List || v.Kind == document.Nested && v.Table.Find(Means("size")) != nil
}

func (c *compiler) verifyCall(n *formula.Node) bool {
	f, name := functionNamed(n.Text), mistake.Short(n.Text)
	switch s := c.symbols[n.Text]; {
	case s != nil && (f.arity == 0 || len(n.Text) != len(f.name)):
		m := c.mistakes.Add(n.At, "%s is a %s, not a function", name, s.role)
		if hasElements(s.Value) {
			m.Advise("an index goes in square brackets: %s[…]", name)
		}
		m.Advise("write %s*(…) to multiply", name)
	case f.arity == 0:
		m := c.mistakes.Add(n.At, "unknown function %s", name)
		if advice, ok := otherFunctions()[strings.ToLower(name)]; ok {
			m.Advise("write %s", advice)
		}
		m.Suggest(n.Text, FunctionNames()).Advise("the functions are %s", strings.Join(FunctionNames(), " "))
	case f.arity != variadic && len(n.Args) != f.arity:
		m := c.mistakes.Add(n.At, "%s takes %s, not %d", name, wording.Count(f.arity, "argument"), len(n.Args))
		if f.name == "log" {
			m.Advise("log is the natural logarithm; write log(x)/log(b) for base b")
		}
	case f.arity == variadic && (len(n.Args) == 0 || declares(n.Args[len(n.Args)-1])):
		c.mistakes.Add(n.At, "%s takes its range first and then a formula", name).Advise("as in %s(i in 1..n, x[i])", name)
	case f.arity == variadic && len(n.Args) > 1 && n.Args[0].Kind == formula.Range:
		c.mistakes.Add(n.Args[0].Extent(), "this range has no index").Advise("write %s(i in 1..n, x[i])", name)
	default:
		return true
	}
	return false
}

// otherFunctions says what to write for the functions of other languages.
func otherFunctions() map[string]string {
	const squares = "sqrt(sum(i in 1..n, x[i]^2))"
	return map[string]string{
		"arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2", "lg": "log10", "fabs": "abs",
		"power": "pow(a, b) or a^b", "sqr": "x^2 or sqrt(x)", "square": "x^2", "cbrt": "x^(1/3)", "mod": "a % b",
		"norm": squares, "hypot": "sqrt(x^2 + y^2)", "dot": "sum(i in 1..n, a[i]*b[i])", "mean": "sum(x)/len(x)",
		"cot": "1/tan(x)", "sec": "1/cos(x)", "csc": "1/sin(x)", "sign": "x >= 0 ? 1 : -1", "round": "floor(x + 0.5)",
		"range": "1..n", "size": "len", "length": "len", "ifelse": "condition ? a : b", "where": "condition ? a : b",
	}
}
