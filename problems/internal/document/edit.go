package document

import (
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// Replace returns the text with something else in a span.
func (d *Document) Replace(at mistake.Span, text string) string {
	return d.Text[:at.From] + text + d.Text[at.To:]
}

// Append returns the text with one more entry in a table, written in the table's style.
func (d *Document) Append(table *Table, key, value string) string {
	text := table.prefix + key + " = " + value
	if table.prefix == "" {
		text = " " + text + " " // the first in its braces
	}
	return d.Replace(mistake.At(table.next, table.next), text)
}

// CommentOut returns the text with all that is under a key of the root made comments.
func (d *Document) CommentOut(key string) string {
	text := d.Text
	for _, s := range slices.Backward(d.statements) {
		if s.root == key {
			text = text[:s.at.From] + "# " + strings.ReplaceAll(text[s.at.From:s.at.To], "\n", "\n# ") + text[s.at.To:]
		}
	}
	return text
}
