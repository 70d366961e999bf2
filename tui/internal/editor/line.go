package editor

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/minconnlp/minconnlp-tui/problems"
)

// Part is a part of a problem.
type Part int

// The parts.
const (
	Objective Part = iota
	Variable
	Constraint
	Parameter
)

// Item is something that a problem's file states.
type Item struct {
	Part  Part
	Name  string
	Index int // of a constraint
}

// sections holds the keys under which a problem file has each part.
var sections = map[Part][]string{
	Objective: {"minimize", "minimise", "maximize", "maximise"},
	Variable:  {"variables"}, Constraint: {"constraints"}, Parameter: {"parameters"},
}

// Line returns the line at which a file states an item. Failing that it is the
// line of the item's section, or 1.
func Line(format problems.Format, data []byte, item Item) int {
	var offset int
	if format == problems.TOML {
		offset = offsetInTOML(data, item)
	} else {
		offset = offsetInNL(data, item)
	}
	return bytes.Count(data[:offset], []byte("\n")) + 1
}

func offsetInNL(data []byte, item Item) int {
	segment := map[Part]string{Objective: "O0", Variable: "b", Constraint: "C" + strconv.Itoa(item.Index)}[item.Part]
	offset := 0
	for line := range bytes.Lines(data) {
		if rest, ok := bytes.CutPrefix(line, []byte(segment)); ok && len(rest) > 0 && rest[0] <= ' ' {
			return offset
		}
		offset += len(line)
	}
	return 0
}

func offsetInTOML(data []byte, item Item) int {
	text := bytes.TrimPrefix(data, []byte("\ufeff"))
	name, _, _ := strings.Cut(item.Name, "[")
	offset, depth := 0, 0 // of the longest match so far
	var visit func(node *unstable.Node, path []string) []string
	visit = func(node *unstable.Node, path []string) []string {
		for keys := node.Key(); keys.Next(); {
			path = append(slices.Clip(path), string(keys.Node().Data))
			inSection := slices.Contains(sections[item.Part], strings.ToLower(path[0]))
			if inSection && len(path) > depth && (len(path) == 1 || len(path) == 2 && path[1] == name) {
				offset, depth = len(data)-len(text)+int(keys.Node().Raw.Offset), len(path)
			}
		}
		if node.Kind == unstable.KeyValue && node.Value().Kind == unstable.InlineTable {
			for entries := node.Value().Children(); entries.Next(); {
				if entries.Node().Kind == unstable.KeyValue {
					visit(entries.Node(), path)
				}
			}
		}
		return path
	}
	var parser unstable.Parser
	var table []string
	for parser.Reset(text); parser.NextExpression(); {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			visit(node, table)
		} else {
			table = visit(node, nil)
		}
	}
	return offset
}
