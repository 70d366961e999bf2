package model

import (
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
)

// definedFunction is a function that the file defines, under a key such as "decay(t)".
type definedFunction struct {
	arguments []string
	body      *formula.Node // nil until it is read, and after a mistake
}

// splitSignature returns the name and the function that a key declares, or the key and nil.
func splitSignature(key string) (name string, f *definedFunction) {
	name, rest, opens := strings.Cut(key, "(")
	inside, closes := strings.CutSuffix(strings.TrimSpace(rest), ")")
	if !opens || !closes {
		return key, nil
	}
	f = &definedFunction{}
	for argument := range strings.SplitSeq(inside, ",") {
		f.arguments = append(f.arguments, strings.TrimSpace(argument))
	}
	return strings.TrimSpace(name), f
}

func (c *formulaCompiler) readFunction(s *symbol, fixedAs string) {
	arguments := s.function.arguments
	for k, argument := range arguments[:min(len(arguments), maxIndices+1)] {
		if arguments[k] = formula.Canonical(argument); !formula.IsName(argument) || slices.Contains(arguments[:k], arguments[k]) {
			c.mistakes.Add(s.At, "a function's arguments are one name or more, all different").Advise(`as in "area(r, h)" = "2*pi*r*h"`)
			return
		}
	}
	if s.Value.Kind != document.String {
		c.wrongKind(s.Entry, "a formula in quotation marks")
		return
	}
	s.function.body = c.parse(s.Value, arguments, fixedAs)
}

// callDefined writes a function's body out, with its arguments standing for the call's.
func (c *formulaCompiler) callDefined(n *formula.Node, s *symbol) (result value) {
	c.resolve(s, n.At)
	bindings := make([]binding, len(n.Args))
	for k, arg := range n.Args {
		v := c.eval(arg)
		if v.kind == broken || s.function.body == nil {
			return value{}
		}
		v.written = false // so that max(t, 0) works on a list as it does on a number
		bindings[k] = binding{s.function.arguments[k], v}
	}
	tentative := c.tentative
	c.inOwnScope(n.At, bindings, func() {
		c.tentative = tentative
		result = c.eval(s.function.body)
	})
	return result
}
