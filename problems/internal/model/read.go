package model

import (
	"math"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// parse returns the verified formula of a string, or nil. See [formulaCompiler.verify].
func (c *formulaCompiler) parse(v document.Value, indices []string, fixedAs string) *formula.Node {
	if n := c.tree(v); n != nil && c.verify(n, indices, fixedAs) {
		return n
	}
	return nil
}

// tree returns the formula of a string, whatever its names, or nil.
func (c *formulaCompiler) tree(v document.Value) *formula.Node {
	if c.halted || c.mistakes.Full() {
		return nil
	}
	c.unknown = c.unknown[:0]
	return c.parser.Parse(v.Text, c.document.Offsets(v))
}

// read evaluates a number, a formula or a list of them.
func (c *formulaCompiler) read(v document.Value, fixedAs string) value {
	switch v.Kind {
	case document.Number:
		if !math.IsNaN(v.Number) {
			return constant(v.Number)
		}
		c.mistakes.Add(v.At, "nan is not a number").Advise("give a value, or leave the key out")
	case document.String:
		if n := c.parse(v, nil, fixedAs); n != nil {
			if date := strings.TrimSpace(v.Text); mistake.IsDate(date) {
				c.noteAt(v.At, "%s is a subtraction, not a date.", date)
			}
			return c.eval(n)
		}
	case document.List:
		items := make([]value, len(v.Items))
		for k, item := range v.Items {
			items[k] = c.read(item, fixedAs)
		}
		return writtenList(items)
	case document.Bool, document.Nested:
		c.mistakes.Add(v.At, "this is %s, where a number, a list or a formula is needed", v.Kind)
	case document.Broken:
	}
	return value{}
}

// formulaText returns a value as one formula.
func formulaText(v document.Value) string {
	switch v.Kind {
	case document.Number:
		return Number(v.Number)
	case document.List:
		var b strings.Builder
		b.Grow(int(v.At.To-v.At.From) + len(v.Items))
		b.WriteByte('[')
		for k, item := range v.Items {
			if k > 0 {
				b.WriteString(", ")
			}
			b.WriteString(formulaText(item))
		}
		b.WriteByte(']')
		return b.String()
	case document.Nested:
		over, is := v.Table.Find(Means("for")), v.Table.Find(Means("is"))
		if over == nil || is == nil {
			return ""
		}
		return "[" + formulaText(is.Value) + " for " + formulaText(over.Value) + "]"
	default:
		return strings.TrimSpace(v.Text)
	}
}
