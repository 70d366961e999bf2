// Package family groups variables and constraints by their names, so that
// x[1] to x[1000] can be shown as one.
package family

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Family is the items whose names differ only in their subscripts. An item
// without subscripts is a family of its own.
type Family struct {
	Name    string // such as "x[*]"; of a lone item, its own
	Members []int  // in the order of their subscripts
	// Positions holds each member's subscript if one numeric subscript tells
	// them apart, and otherwise counts them from 1.
	Positions []float64
	Grid      *Grid // nil unless two subscripts tell them apart
}

// Grid lays a family out as a matrix.
type Grid struct {
	Rows, Columns []float64 // the subscripts that occur, or the ranks of those that are words
	Cells         []int     // row by row, the item at each place, or -1
}

// Group returns the families of count items, in the order of their first members.
func Group(count int, name func(item int) string) []Family {
	var families []Family
	var subscripts [][]string // of each family, member after member
	places := map[string]int{}
	for item := range count {
		stem, own := split(name(item))
		key := stem + strconv.Itoa(len(own))
		place, known := places[key]
		if !known || len(own) == 0 {
			place, places[key] = len(families), len(families)
			families, subscripts = append(families, Family{Name: stem}), append(subscripts, nil)
		}
		families[place].Members = append(families[place].Members, item)
		subscripts[place] = append(subscripts[place], own...)
	}
	for k := range families {
		if f := &families[k]; len(f.Members) == 1 {
			f.Name, f.Positions = name(f.Members[0]), []float64{1}
		} else {
			f.layOut(axesOf(subscripts[k], len(f.Members)))
		}
	}
	return families
}

// split takes the subscripts out of a name such as x[2,3], unit[4].flow[H2O],
// x(2) or x12, and leaves a star for each list of them.
func split(name string) (stem string, subscripts []string) {
	for {
		open := strings.IndexAny(name, "[(")
		length := strings.IndexAny(name[open+1:], "])")
		if open < 0 || length < 0 {
			break
		}
		end := open + 1 + length
		stem, subscripts = stem+name[:open+1]+"*"+name[end:end+1], append(subscripts, strings.Split(name[open+1:end], ",")...)
		name = name[end+1:]
	}
	if letters := strings.TrimRight(name, "0123456789"); subscripts == nil && letters != name {
		return letters + "*", []string{name[len(letters):]}
	}
	return stem + name, subscripts
}

// Subscript returns the part of a member's name from its first subscript on.
func Subscript(name string) string {
	if open := strings.IndexAny(name, "[("); open >= 0 {
		return name[open:]
	}
	return name[len(strings.TrimRight(name, "0123456789")):]
}

// axesOf returns, for each subscript that varies, its value in each member. Words are ranked as they come.
func axesOf(subscripts []string, members int) (axes [][]float64) {
	each := len(subscripts) / members
	for position := range each {
		text := func(member int) string { return strings.TrimSpace(subscripts[member*each+position]) }
		axis, numeric := make([]float64, members), true
		for member := 0; member < members && numeric; member++ {
			value, err := strconv.ParseFloat(text(member), 64)
			axis[member], numeric = value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
		}
		for member, ranks := 0, map[string]float64{}; member < members && !numeric; member++ {
			if ranks[text(member)] == 0 {
				ranks[text(member)] = float64(len(ranks) + 1)
			}
			axis[member] = ranks[text(member)]
		}
		if slices.Min(axis) != slices.Max(axis) {
			axes = append(axes, axis)
		}
	}
	return axes
}

// layOut sorts the members by their subscripts, and gives them their places.
func (f *Family) layOut(axes [][]float64) {
	items, order := f.Members, make([]int, len(f.Members))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int {
		for _, axis := range axes {
			if axis[a] != axis[b] {
				return cmp.Compare(axis[a], axis[b])
			}
		}
		return a - b
	})
	f.Members, f.Positions = make([]int, len(items)), make([]float64, len(items))
	for k, member := range order {
		if f.Members[k], f.Positions[k] = items[member], float64(k+1); len(axes) == 1 {
			f.Positions[k] = axes[0][member]
		}
	}
	if len(axes) == 2 {
		f.Grid = gridOf(items, axes[0], axes[1])
	}
}

// gridOf returns nil for a matrix that would be mostly gaps.
func gridOf(items []int, rows, columns []float64) *Grid {
	const mostCellsPerItem = 8
	distinct := func(values []float64) []float64 {
		seen := map[float64]bool{}
		for _, value := range values {
			seen[value] = true
		}
		return slices.Sorted(maps.Keys(seen))
	}
	g := &Grid{Rows: distinct(rows), Columns: distinct(columns)}
	if len(g.Rows) > mostCellsPerItem*len(items)/len(g.Columns) {
		return nil
	}
	g.Cells = slices.Repeat([]int{-1}, len(g.Rows)*len(g.Columns))
	for k, item := range items {
		row, _ := slices.BinarySearch(g.Rows, rows[k])
		column, _ := slices.BinarySearch(g.Columns, columns[k])
		g.Cells[row*len(g.Columns)+column] = item
	}
	return g
}
