package model

import (
	"fmt"
	"math"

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
	First int   // among the problem's variables, which hold a matrix row by row
	Shape []int // empty for a scalar
}

// Len returns the number of elements.
func (b Block) Len() int {
	length := 1
	for _, extent := range b.Shape {
		length *= extent
	}
	return length
}

// indices returns those of an element, from 1.
func (b Block) indices(k int) []float64 {
	switch len(b.Shape) {
	case 0:
		return nil
	case 1:
		return []float64{float64(k + 1)}
	}
	row := k / b.Shape[1]
	return []float64{float64(row + 1), float64(k%b.Shape[1] + 1)}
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
	var sized bool
	if block.Shape, sized = c.shape(fields); !sized {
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

// shape reads a variable's size or, where it has none, takes that of its lists.
func (c *compiler) shape(fields map[string]*document.Entry) (shape []int, ok bool) {
	size := fields["size"]
	if size == nil {
		return c.impliedShape(fields)
	}
	v := c.read(size.Value, "a size")
	extents := &list{items: []value{v}, length: 1}
	if v.kind == vector {
		extents = v.list
	}
	for k := range min(extents.length, 3) {
		extent := extents.at(k)
		if extent.kind == broken {
			return nil, false
		}
		if extent.kind != scalar || extent.number < 1 || math.IsInf(extent.number, 0) || k == 2 {
			shape = nil
			break
		}
		n, whole := c.rounded(func() mistake.Span { return size.Value.At }, extent.number, "a size")
		if !whole {
			return nil, false
		}
		shape = append(shape, int(min(n, math.MaxInt32)))
	}
	if shape == nil {
		c.mistakes.Add(size.Value.At, "a size is a whole number from 1 up, or two of them for a matrix").Advise(`as in size = "n" or size = [3, 4]`)
	}
	return shape, shape != nil
}

func (c *compiler) impliedShape(fields map[string]*document.Entry) (shape []int, ok bool) {
	for _, name := range Attributes {
		entry := fields[name]
		if entry == nil {
			continue
		}
		switch v := c.read(entry.Value, "a variable's "+name); {
		case v.kind == broken:
			return nil, false
		case v.kind != vector || shape != nil:
		case v.list.length == 0 || v.matrix() && v.list.at(0).list.length == 0:
			c.mistakes.Add(entry.Value.At, "this list is empty")
			return nil, false
		case v.matrix():
			shape = []int{v.list.length, v.list.at(0).list.length}
		default:
			shape = []int{v.list.length}
		}
	}
	return shape, true
}

// attribute returns an attribute's value for each element. After a mistake the rest keep the default.
func (c *compiler) attribute(block Block, entry *document.Entry, name string, standard float64) []float64 {
	numbers := make([]float64, block.Len())
	for k := range numbers {
		numbers[k] = standard
	}
	if entry == nil {
		return numbers
	}
	indices, role := []string{"i", "j"}[:len(block.Shape)], "a variable's "+name
	var each *formula.Node
	var v value
	if entry.Value.Kind == document.String {
		each = c.parse(entry.Value, indices, role)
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
		if complaint := Unfit(name, number); ok && complaint != "" {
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

// pick returns an element's own number of a list, or the one number that serves for all.
func (c *compiler) pick(block Block, v value, position []float64, at mistake.Span) (float64, bool) {
	for axis := 0; v.kind == vector && axis < len(position); axis++ {
		if v.list.length != block.Shape[axis] {
			c.mistakes.Add(at, "%s needs %s here, and the list has %d", mistake.Short(block.Key),
				wording.Count(block.Shape[axis], "value"), v.list.length).
				Advise("give one number for all elements, a formula of i, or a list as long as the size")
			return 0, false
		}
		v = v.list.at(int(position[axis]) - 1)
	}
	if v.kind == vector || v.kind == truth {
		c.mistakes.Add(at, "this does not give one number for each element of %s", mistake.Short(block.Key)).
			Advise("bounds are written as in { start = 1, min = 0, max = 5 }")
	}
	return v.number, v.kind == scalar
}

// Unfit says why a number cannot be one of the [Attributes], or returns "".
func Unfit(attribute string, v float64) string {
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
	switch len(block.Shape) {
	case 0:
		return items[0]
	case 1:
		return listOf(items)
	}
	rows := make([]value, block.Shape[0])
	for k := range rows {
		rows[k] = listOf(items[k*block.Shape[1]:][:block.Shape[1]])
	}
	return listOf(rows)
}
