// Package document reads TOML as people type it, into a tree that keeps the
// order and the place of everything.
//
// Beyond TOML it takes keys in any alphabet without quotes, curly quotation
// marks, and numbers such as .5, 5. and −1.
package document

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// Kind is the type of a [Value].
type Kind uint8

// The kinds. A Broken value has been reported already, and needs no second message.
const (
	Broken Kind = iota
	Number
	String
	Bool
	List
	Nested
)

func (k Kind) String() string {
	return [...]string{"a mistake", "a number", "text", "true or false", "a list", "a table"}[k]
}

// Value is what stands to the right of a key.
type Value struct {
	Kind   Kind
	start  int32 // of a string's content
	At     mistake.Span
	Text   string // a string's content, or a number or a truth value as typed
	Number float64
	Items  []Value
	Table  *Table
}

// Entry is a key and its value.
type Entry struct {
	Key   string
	At    mistake.Span
	Value Value
}

// Table holds entries in the order of the file.
type Table struct {
	Entries []*Entry
	index   map[string]*Entry // only for a long table
	// next is where one more entry can be written, and what must come before its key.
	next   int
	prefix string
}

func (t *Table) find(key string) *Entry {
	if t.index != nil {
		return t.index[key]
	}
	return t.Find(func(k string) bool { return k == key })
}

// Find returns the first entry whose key matches, or nil.
func (t *Table) Find(matches func(key string) bool) *Entry {
	if k := slices.IndexFunc(t.Entries, func(e *Entry) bool { return matches(e.Key) }); k >= 0 {
		return t.Entries[k]
	}
	return nil
}

func (t *Table) add(entry *Entry) {
	const long = 8
	t.Entries = append(t.Entries, entry)
	if len(t.Entries) == long {
		t.index = map[string]*Entry{}
		for _, e := range t.Entries {
			t.index[e.Key] = e
		}
	} else if t.index != nil {
		t.index[entry.Key] = entry
	}
}

// Document is a parsed file.
type Document struct {
	Text string
	Root *Table
	// Partial says that a line was too broken to tell what it declares.
	Partial    bool
	statements []statement
}

// statement is a header or a key with its value, and the root's key that it belongs to.
type statement struct {
	at   mistake.Span
	root string
}

// Offsets returns a function from an offset in a string's Text to the offset in the file.
func (d *Document) Offsets(v Value) func(int) int {
	at, raw := int(v.start), d.Text[:v.At.To]
	if !strings.Contains(raw[at:], `\`) || strings.HasPrefix(raw[at:], v.Text) {
		return func(offset int) int { return at + offset }
	}
	table := make([]int, 0, len(v.Text)+1)
	for len(table) < len(v.Text) && at+1 < len(raw) {
		consumed, produced := 1, 1
		if raw[at] == '\\' {
			_, produced = utf8.DecodeRuneInString(v.Text[len(table):])
			switch consumed = 2; raw[at+1] {
			case ' ', '\t', '\n':
				consumed, produced = len(raw[at:])-len(strings.TrimLeft(raw[at+1:], " \t\n")), 0
			case 'x':
				consumed += 2
			case 'u':
				consumed += 4
			case 'U':
				consumed += 8
			}
		}
		for range produced {
			table = append(table, at)
		}
		at += consumed
	}
	table = append(table, at)
	return func(offset int) int { return table[min(offset, len(table)-1)] }
}
