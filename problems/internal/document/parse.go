package document

import (
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// The maximum sizes of a document.
const (
	maxDepth  = 32        // of lists and tables; a problem needs four levels
	maxKeys   = 250_000   // enough for all the keys of as many variables and constraints as there may be
	maxValues = 2_100_000 // two matrices of 1,000 by 1,000
)

type reader struct {
	masker
	*Document
	parser   unstable.Parser
	mistakes *mistake.List

	base    int    // of the statement being parsed
	taken   int    // how many of its values have been read
	section *Table // under the latest header
	header  string // that header's first key
}

// Parse reads text, and goes on after a mistake with the next line that makes
// sense. It returns nil if the text is past a maximum size.
func Parse(text string, mistakes *mistake.List) *Document {
	root := &Table{}
	r := reader{
		masker:   masker{text: text, masked: []byte(text)},
		Document: &Document{Text: text, Root: root},
		mistakes: mistakes, section: root,
	}
	for from := 0; from < len(text) && !mistakes.Full(); {
		counted := r.counted
		end := r.statement(from)
		if r.pastLimit() {
			r.refuse(end)
			return nil
		}
		r.base, r.taken = from, 0
		r.parser.Reset(r.masked[from:end])
		if r.parser.NextExpression() {
			r.take(r.parser.Expression(), end)
		} else if r.parser.Error() != nil {
			resume := r.recoverFrom(r.parser.Error(), end)
			copy(r.masked[from:end], text[from:end])
			end, r.counted = resume, counted
		}
		from = end + 1
	}
	return r.Document
}

func (r *reader) refuse(at int) {
	if len(r.open) > maxDepth {
		r.mistakes.Add(mistake.At(at-1, at), "lists and tables are nested deeper than the maximum of %d", maxDepth).
			Advise("is a closing bracket missing?")
		return
	}
	limit := wording.Count(maxValues, "value")
	if r.counted.keys > maxKeys {
		limit = wording.Count(maxKeys, "key")
	}
	r.mistakes.Add(mistake.At(at, at), "the file has more than the maximum of %s; %s", limit, limits.UseLibrary)
}

func (r *reader) take(node *unstable.Node, end int) {
	root := r.header
	if node.Kind == unstable.KeyValue {
		path := r.keyValue(r.section, node, end, "\n")
		if r.section == r.Root {
			root = path[0].Key
		}
	} else {
		path := r.path(node)
		r.header, root = path[0].Key, path[0].Key
		if node.Kind == unstable.ArrayTable {
			r.mistakes.Add(path[0].At, "a problem file has no tables in double brackets").
				Advise("write [%s] once, and under it a line for each: name = …", mistake.Short(r.header))
			r.section, r.Partial = &Table{}, true
			return
		}
		r.section = r.Root
		for _, key := range path {
			r.section = r.descend(r.section, key)
		}
		r.section.next, r.section.prefix = end, "\n"
	}
	r.statements = limits.Append(r.statements, statement{mistake.At(r.base, end), root})
}

// path returns the parts of a dotted key, as entries without values.
func (r *reader) path(node *unstable.Node) (path []*Entry) {
	for parts := node.Key(); parts.Next(); {
		part := parts.Node()
		from := r.base + int(part.Raw.Offset)
		key := r.Text[from : from+int(part.Raw.Length)]
		at := mistake.At(from, from+len(key))
		if key[0] == '"' || key[0] == '\'' {
			key = string(part.Data)
		}
		path = append(path, &Entry{Key: key, At: at})
	}
	return path
}

// descend returns the table under key, which it makes if needed.
func (r *reader) descend(table *Table, key *Entry) *Table {
	if found := table.find(key.Key); found != nil && found.Value.Kind == Nested {
		return found.Value.Table
	}
	key.Value = Value{Kind: Nested, At: key.At, Table: &Table{}}
	r.add(table, key)
	return key.Value.Table
}

func (r *reader) add(table *Table, entry *Entry) {
	if first := table.find(entry.Key); first != nil {
		Repeated(r.mistakes, first, entry)
		return
	}
	table.add(entry)
}

// Repeated reports that two entries of a table mean the same.
func Repeated(mistakes *mistake.List, first, again *Entry) {
	if !mistakes.Full() {
		mistakes.Add(again.At, "%s is given twice, first on line %d", mistake.Short(again.Key), mistakes.Line(first.At)).
			Advise("remove or rename one of them")
	}
}

// keyValue adds an entry to table. A further entry can be written after the
// separator, at lineEnd or, if that is 0, right after the value.
func (r *reader) keyValue(table *Table, node *unstable.Node, lineEnd int, separator string) (path []*Entry) {
	path = r.path(node)
	entry := path[len(path)-1]
	entry.Value = r.value(node.Value())
	next := max(lineEnd, int(entry.Value.At.To))
	table.next, table.prefix = next, separator
	for _, key := range path[:len(path)-1] {
		table = r.descend(table, key)
		if len(path) <= maxDepth {
			table.next, table.prefix = next, separator+r.Text[path[0].At.From:key.At.To]+"."
		}
	}
	r.add(table, entry)
	return path
}

func (r *reader) value(node *unstable.Node) Value {
	v := Value{At: r.values[r.taken]}
	r.taken++
	switch node.Kind { // The masker has made every other value an integer.
	case unstable.String:
		raw := r.parser.Raw(node.Raw)
		opening := 1
		if len(raw) > 2 && raw[1] == raw[0] {
			opening = 3 + strings.Count(string(raw[3:4]), "\n")
		}
		v.Kind, v.Text = String, string(node.Data)
		v.start = mistake.At(r.base+int(node.Raw.Offset)+opening, 0).From
	case unstable.Array:
		count := 0
		for items := node.Children(); items.Next(); {
			count++
		}
		v.Kind, v.Items = List, make([]Value, 0, count)
		for items := node.Children(); items.Next(); {
			item := r.value(items.Node())
			run := r.joinedFrom(r.taken)
			v.Items = append(slices.Grow(v.Items, 1+run), item)
			for range run {
				v.Items = append(v.Items, r.value(items.Node()))
			}
		}
		r.checkCommas(&v)
	case unstable.InlineTable:
		v.Kind, v.Table = Nested, &Table{next: int(v.At.From) + 1}
		for items := node.Children(); items.Next(); {
			r.keyValue(v.Table, items.Node(), 0, ", ")
		}
	default:
		r.bare(&v)
	}
	return v
}
