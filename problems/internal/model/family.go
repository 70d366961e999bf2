package model

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// family is a list whose elements are computed in order, as far as they are
// asked for. So each may use the earlier ones, of its own family and of others.
type family struct {
	next     func(k int) value
	tooEarly func(k int) // reports the use of an element that is not there yet

	items            []value
	completed        int // how many of them have no more to compute
	underWay, failed bool
}

func (f *family) at(k int) value {
	for len(f.items) <= k && !f.failed {
		if f.underWay {
			f.tooEarly(k)
			return value{}
		}
		f.underWay = true
		item := f.next(len(f.items))
		f.items, f.underWay, f.failed = limits.Append(f.items, item), false, item.kind == broken
	}
	if k >= len(f.items) {
		return value{}
	}
	return f.items[k]
}

// complete computes the rest of a value that is a family, and reports whether that went well.
func complete(v value) bool {
	if v.kind != vector || v.list.family == nil {
		return v.kind != broken
	}
	f := v.list.family
	for ; f.completed < v.list.length; f.completed++ {
		if !complete(f.at(f.completed)) {
			return false
		}
	}
	return true
}

// recursion is the formula of a family that the file declares.
type recursion struct {
	*symbol
	body *formula.Node
}

// readFamily reads a parameter or a definition with the keys for and is.
func (c *formulaCompiler) readFamily(s *symbol, fixedAs string) value {
	before := c.mistakes.Len()
	fields := c.fields(s.Value.Table.Entries, familySchema)
	over, is := fields["for"], fields["is"]
	switch {
	case c.mistakes.Len() > before:
		return value{}
	case over == nil || is == nil:
		c.mistakes.Add(s.At, "a family needs the keys for and is").Advise(`as in { for = "k in 1..n", is = "k^2" }`)
		return value{}
	case is.Value.Kind != document.String:
		c.wrongKind(is, "a formula in quotation marks")
		return value{}
	}
	clauses, indices, ok := c.clauses(over, fixedAs)
	if k := slices.IndexFunc(clauses, func(clause *formula.Node) bool { return !declares(clause) }); k >= 0 {
		c.mistakes.Add(clauses[k].Extent(), "a family of values has an element for every index, and so takes no condition").
			Advise(`make the choice in its formula, as in is = "i < j ? x[i] : 0"`)
		return value{}
	}
	if !ok {
		return value{}
	}
	body := c.parse(is.Value, indices, fixedAs)
	if body == nil {
		return value{}
	}
	return c.expand(recursion{s, body}, clauses, nil)
}

// expand returns the family over the first of the clauses, whose elements are the
// families over the others. The outer indices are in scope, and listed in outer.
func (c *formulaCompiler) expand(r recursion, clauses []*formula.Node, outer []binding) value {
	if len(clauses) == 0 {
		return c.eval(r.body)
	}
	indices := c.elements(clauses[0].Args[1])
	if indices == nil || !c.spendOnList(indices.length, clauses[0].At) {
		return value{}
	}
	l, f := &list{length: indices.length, shift: indices.shift}, &family{}
	if l.family = f; indices.isRange() {
		l.shift = shiftOf(indices)
	} else if looksLikeIndices(indices) {
		c.noteAt(clauses[0].At, "the elements of %s are numbered from %d, not by the values of %s. Only a range, such as 2..5, gives the indices.",
			mistake.Short(r.Key), l.shift+1, mistake.Short(clauses[0].Args[0].Text))
	}
	f.next = func(k int) (item value) {
		if k > 0 && !complete(f.items[k-1]) { // row by row, so that no element waits for a long chain of others
			return value{}
		}
		bindings := append(slices.Clip(outer), binding{clauses[0].Args[0].Text, indices.at(k)})
		c.inOwnScope(r.At, bindings, func() { item = c.expand(r, clauses[1:], bindings) })
		return item
	}
	f.tooEarly = func(k int) {
		name := mistake.Short(r.Key)
		c.mistakes.Add(r.body.Extent(), "element %d of %s is needed to compute element %d", l.shift+k+1, name, l.shift+len(f.items)+1).
			Advise("a family may use only earlier elements, as in k == 1 ? 0 : %s[k-1] + 1; an equation to solve needs a variable and a constraint", name)
	}
	return l.value()
}

// looksLikeIndices reports a list such as [2, 5], of whole numbers that are not its own indices.
func looksLikeIndices(l *list) (differs bool) {
	for k, item := range l.items {
		if item.kind != scalar || item.varies || item.number != math.Trunc(item.number) {
			return false
		}
		differs = differs || item.number != float64(l.shift+k+1)
	}
	return differs
}

// clauses reads the for of a family, which may be absent.
func (c *formulaCompiler) clauses(over *document.Entry, fixedAs string) (clauses []*formula.Node, indices []string, ok bool) {
	const example = `write it as "i in 1..n", "i in [1, 3]" or "i in 1..n, j in 1..n, i < j"`
	if over == nil {
		return nil, nil, true
	}
	if over.Value.Kind != document.String {
		c.wrongKind(over, "text in quotation marks").Advise(example)
		return nil, nil, false
	}
	n := c.parser.ParseList(over.Value.Text, c.document.Offsets(over.Value))
	if n == nil {
		return nil, nil, false
	}
	if n.Kind != formula.List || len(n.Args) == 0 || !declares(n.Args[0]) {
		c.mistakes.Add(over.Value.At, "for must name an index and its values").Advise(example)
		return nil, nil, false
	}
	indices, ok = c.verifyClauses(n.Args, nil, fixedAs)
	return n.Args, indices, ok
}
