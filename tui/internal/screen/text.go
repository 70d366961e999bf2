package screen

import (
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// graphemes yields the harmless form of text, grapheme by grapheme, with widths of 1 or 2.
func graphemes(text string) iter.Seq2[string, int] {
	return func(yield func(string, int) bool) {
		for rest := wording.SafeLine(text); rest != ""; {
			first, width := rest[:1], 1
			if rest[0] >= utf8.RuneSelf || len(rest) > 1 && rest[1] >= utf8.RuneSelf {
				first, width = ansi.FirstGraphemeCluster(rest, ansi.GraphemeWidth)
			}
			rest = rest[max(len(first), 1):]
			if width > 0 && !yield(first, min(width, 2)) {
				return
			}
		}
	}
}

// Width returns the number of columns that text takes.
func Width(text string) int {
	total := 0
	for _, width := range graphemes(text) {
		total += width
	}
	return total
}

// Excerpt returns text, or its first columns and an ellipsis.
func Excerpt(text string, columns int) string {
	return ansi.Truncate(wording.SafeLine(text), columns, "…")
}

// Skip returns text without its first columns.
func Skip(text string, columns int) string {
	if columns <= 0 {
		return text
	}
	return ansi.TruncateLeft(wording.SafeLine(text), columns, "")
}

// Wrap breaks spans into lines of at most width columns, between words where it can.
func Wrap(width int, spans ...Span) []Line {
	width = max(width, 2)
	lines, used := []Line{nil}, 0
	add := func(text string, columns int, style Style) {
		if used > 0 && used+columns > width && text != " " {
			lines, used = append(lines, nil), 0
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], Span{text, style})
		used += Width(text)
	}
	for _, span := range spans {
		for word := range strings.SplitAfterSeq(span.Text, " ") {
			if columns := Width(strings.TrimSuffix(word, " ")); columns <= width {
				add(word, columns, span.Style)
				continue
			}
			for text, columns := range graphemes(word) {
				add(text, columns, span.Style)
			}
		}
	}
	return lines
}

// Preformatted splits text at its line breaks.
func Preformatted(ink Color, text string) []Line {
	var lines []Line
	for line := range strings.SplitSeq(strings.TrimRight(wording.SafeBlock(text), "\n"), "\n") {
		lines = append(lines, Line{ink.Text(line)})
	}
	return lines
}
