package model

import "slices"

// list is a list of values. It holds them as items, as numbers or as a family;
// with none of these it is a range, counting up from first.
type list struct {
	length int
	shift  int // its first index less 1

	items   []value
	numbers []float64
	family  *family
	first   float64

	column *dataColumn // if it is one
}

func (l *list) value() value { return value{valueType: valueType{kind: vector}, list: l} }

func listOf(items []value) value { return (&list{items: items, length: len(items)}).value() }

func numbersOf(numbers []float64) value {
	return (&list{numbers: numbers, length: len(numbers)}).value()
}

// writtenList returns a list that the file spells out, or a broken value if an item is one.
func writtenList(items []value) value {
	if slices.ContainsFunc(items, isBroken) {
		return value{}
	}
	v := listOf(items)
	v.written = true
	return v
}

// at returns an element by its place, from 0. One of a family may be broken.
func (l *list) at(k int) value {
	switch {
	case l.items != nil:
		return l.items[k]
	case l.numbers != nil:
		return constant(l.numbers[k])
	case l.family != nil:
		return l.family.at(k)
	}
	return constant(l.first + float64(k))
}

func (l *list) isRange() bool { return l.items == nil && l.numbers == nil && l.family == nil }

func (v value) matrix() bool {
	return v.kind == vector && v.list.length > 0 && v.list.at(0).kind == vector
}

// firstIndices returns those of the first number in a list.
func (v value) firstIndices() []float64 {
	indices := []float64{float64(v.list.shift + 1)}
	if v.matrix() {
		indices = append(indices, float64(v.list.at(0).list.shift+1))
	}
	return indices
}

// collect returns the list of item(0) to item(length-1), or a broken value if one of them is.
func collect(length int, item func(k int) value) value {
	items := make([]value, length)
	for k := range items {
		if items[k] = item(k); items[k].kind == broken {
			return value{}
		}
	}
	return listOf(items)
}

// shifted gives other indices to a list that has just been made. It passes a broken value on.
func shifted(v value, shift int) value {
	if v.kind == vector {
		v.list.shift = shift
	}
	return v
}
