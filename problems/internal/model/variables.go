package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// Block is a declared variable: a scalar, a vector or a matrix.
type Block struct {
	Key   string
	First int    // among the problem's variables, which hold a matrix row by row
	Shape []int  // empty for a scalar
	shift [2]int // by axis, its first index less 1
}

// Len returns the number of elements.
func (b Block) Len() int {
	length := 1
	for _, extent := range b.Shape {
		length *= extent
	}
	return length
}

// indices returns those of an element.
func (b Block) indices(k int) []float64 {
	switch len(b.Shape) {
	case 0:
		return nil
	case 1:
		return []float64{float64(k + 1 + b.shift[0])}
	}
	row := k / b.Shape[1]
	return []float64{float64(row + 1 + b.shift[0]), float64(k%b.Shape[1] + 1 + b.shift[1])}
}

// Attributes are what a variable has for each element.
var Attributes = []string{"start", "min", "max", "scale"}

// variable adds the elements of a declared variable to the problem.
func (c *compiler) variable(s *symbol) {
	s.state = known
	fields := map[string]*document.Entry{"start": s.Entry}
	if s.Value.Kind == document.Nested {
		fields = c.fields(s.Value.Table.Entries, variableSchema)
	}
	block := Block{Key: s.Key, First: len(c.Variables)}
	if size := fields["size"]; size != nil && !c.size(&block, size) || size == nil && !c.impliedSize(&block, fields) {
		return
	}
	if err := limits.CheckVariables(block.First + block.Len()); err != nil {
		c.halt(s.At, err.Error())
		return
	}
	start := c.attribute(block, fields["start"], "start", 0)
	lower := c.attribute(block, fields["min"], "min", math.Inf(-1))
	upper := c.attribute(block, fields["max"], "max", math.Inf(1))
	scale := c.attribute(block, fields["scale"], "scale", 0)
	for k := range block.Len() {
		v := engine.Variable{Name: element(s.Key, block.indices(k)...), Start: start[k], Bounds: engine.Between(lower[k], upper[k]), Scale: scale[k]}
		if lower[k] > upper[k] {
			c.mistakes.Add(fields["min"].Value.At, "%s has its min, %s, above its max, %s", mistake.Short(v.Name), Number(lower[k]), Number(upper[k])).
				Advise("are the two swapped?")
		}
		c.Variables = append(c.Variables, v)
	}
	c.Blocks = append(c.Blocks, block)
}

// attribute returns an attribute's value for each element. After a mistake the rest keep the default.
func (c *compiler) attribute(block Block, entry *document.Entry, name string, fallback float64) []float64 {
	numbers := make([]float64, block.Len())
	for k := range numbers {
		numbers[k] = fallback
	}
	if entry == nil {
		return numbers
	}
	indices, role := []string{"i", "j"}[:len(block.Shape)], "a variable's "+name
	var each *formula.Node
	var v value
	if entry.Value.Kind == document.String {
		if each = c.parse(entry.Value, indices, role); each != nil && !mentions(each, indices) {
			v, each = c.eval(each), nil
		}
	} else {
		v = c.read(entry.Value, role)
	}
	for k := range numbers {
		position := block.indices(k)
		for axis, index := range indices {
			c.scope = append(c.scope, binding{index, constant(position[axis])})
		}
		if each != nil {
			v = c.eval(each)
		}
		number, ok := c.pick(block, v, position, entry.Value.At)
		if complaint := CheckAttribute(name, number); ok && complaint != "" {
			c.fail(entry.Value.At, complaint)
			ok = false
		}
		if c.scope = c.scope[:0]; !ok {
			break
		}
		numbers[k] = number
	}
	return numbers
}

// mentions reports whether a formula has one of the names.
func mentions(n *formula.Node, names []string) bool {
	return n.Kind == formula.Name && slices.Contains(names, n.Text) ||
		slices.ContainsFunc(n.Args, func(arg *formula.Node) bool { return mentions(arg, names) })
}

// pick returns an element's own number of a list, or the one number that serves for all.
func (c *compiler) pick(block Block, v value, position []float64, at mistake.Span) (float64, bool) {
	for axis := 0; v.kind == vector && axis < len(position); axis++ {
		if v.list.length != block.Shape[axis] {
			c.mistakes.Add(at, "%s needs %s here, and the list has %d", mistake.Short(block.Key),
				wording.Count(block.Shape[axis], "value"), v.list.length).
				Advise("give one number for all elements, a formula of i, or a list as long as the size")
			return 0, false
		}
		v = v.list.at(int(position[axis]) - 1 - block.shift[axis])
	}
	if v.kind == vector || v.kind == truth {
		c.mistakes.Add(at, "this does not give one number for each element of %s", mistake.Short(block.Key)).
			Advise("bounds are written as in { start = 1, min = 0, max = 5 }")
	}
	return v.number, v.kind == scalar
}

// CheckAttribute says why a number cannot be one of the [Attributes], or returns "".
func CheckAttribute(attribute string, v float64) string {
	switch {
	case attribute == "scale" && (!(v > 0) || math.IsInf(v, 0)):
		return fmt.Sprintf("a scale must be positive and finite, and this is %s", Number(v))
	case math.IsNaN(v), math.IsInf(v, 1) && attribute != "max", math.IsInf(v, -1) && attribute != "min":
		return fmt.Sprintf("a variable's %s cannot be %s", attribute, Number(v))
	}
	return ""
}

// elementsOf returns a variable's value in formulas.
func (c *compiler) elementsOf(block Block) value {
	items := make([]value, block.Len())
	for k := range items {
		items[k] = varying(scalar, c.tape.Variable(block.First+k))
	}
	for axis, extent := range slices.Backward(block.Shape) {
		lists := make([]value, len(items)/extent)
		for k := range lists {
			lists[k] = writtenList(items[k*extent:][:extent])
			lists[k].list.shift = block.shift[axis]
		}
		items = lists
	}
	return items[0]
}
