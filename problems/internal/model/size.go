package model

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// shortRanges says how a size such as "2..3" is read. In the first release it was
// the list [2, 3], and so a matrix. It stays one in a file that is valid that way.
type shortRanges uint8

const (
	noneMet shortRanges = iota
	readAsShapes
	readAsIndices
)

// maxIndex keeps the arithmetic of indices exact, on any machine.
const maxIndex = 1e9

// shiftOf returns the shift of a list whose indices are those of a range.
func shiftOf(indices *list) int {
	return int(max(min(indices.first, maxIndex), -maxIndex)) - 1
}

// size reads a block's size: for each axis a length, or the range of its indices.
func (c *compiler) size(block *Block, entry *document.Entry) bool {
	v := c.read(entry.Value, "a size")
	axes := &list{items: []value{v}, length: 1}
	if v.kind == vector && (!v.list.isRange() || c.isShape(v.list, entry)) {
		axes = v.list
	}
	for k := range min(axes.length, 3) {
		extent := axes.at(k)
		if extent.kind == vector && extent.list.isRange() && k < 2 && math.Abs(extent.list.first) < maxIndex {
			block.shift[k], extent = shiftOf(extent.list), constant(float64(extent.list.length))
		}
		if extent.kind == broken {
			return false
		}
		if extent.kind != scalar || extent.number < 1 || math.IsInf(extent.number, 0) || k == 2 {
			block.Shape = nil
			break
		}
		n, whole := c.rounded(func() mistake.Span { return entry.Value.At }, extent.number, "a size")
		if !whole {
			return false
		}
		block.Shape = append(block.Shape, int(min(n, math.MaxInt32)))
	}
	if block.Shape == nil {
		c.mistakes.Add(entry.Value.At, "a size is a whole number from 1 up or a range, or two of them for a matrix").
			Advise(`as in size = "n", size = "0..n" or size = [3, 4]`)
	}
	return block.Shape != nil
}

// isShape reports whether a range that is a whole size keeps the meaning of a list of lengths.
func (c *compiler) isShape(r *list, entry *document.Entry) bool {
	if c.shortRanges == readAsIndices || r.first < 1 || r.length == 0 || r.length > 2 || r.length == 1 && r.first == 1 {
		return false
	}
	c.shortRanges = readAsShapes
	c.noteAt(entry.Value.At, `this short range is read as a shape, like [rows, columns]. For indices, write ["%s"].`, mistake.Short(formulaText(entry.Value)))
	return true
}

// impliedSize gives a variable without a size the shape of its lists.
func (c *compiler) impliedSize(block *Block, fields map[string]*document.Entry) bool {
	for _, name := range Attributes {
		entry := fields[name]
		if entry == nil {
			continue
		}
		switch v := c.read(entry.Value, "a variable's "+name); {
		case v.kind == broken:
			return false
		case v.kind != vector || block.Shape != nil:
		case v.list.length == 0 || v.matrix() && v.list.at(0).list.length == 0:
			c.mistakes.Add(entry.Value.At, "this list is empty")
			return false
		case v.matrix():
			row := v.list.at(0).list
			block.Shape, block.shift = []int{v.list.length, row.length}, [2]int{v.list.shift, row.shift}
		default:
			block.Shape, block.shift[0] = []int{v.list.length}, v.list.shift
		}
	}
	return true
}
