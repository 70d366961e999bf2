package report

import (
	"bufio"
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// Lines is the text of one event. A line is formatted only when it is asked
// for, so a screenful of a large matrix costs no more than a screenful.
type Lines struct {
	width    int
	sections []section
}

// section is a stretch of lines that one function formats.
type section struct {
	start, end int
	format     func(i int) string
}

// Len returns the number of lines.
func (l Lines) Len() int {
	if len(l.sections) == 0 {
		return 0
	}
	return l.sections[len(l.sections)-1].end
}

// Line returns line i, counted from 0, or "" if there is none. It holds no
// control character.
func (l Lines) Line(i int) string {
	if i < 0 || i >= l.Len() {
		return ""
	}
	k, _ := slices.BinarySearchFunc(l.sections, i+1, func(s section, end int) int { return cmp.Compare(s.end, end) })
	return strings.TrimRight(wording.SafeLine(l.sections[k].format(i-l.sections[k].start)), " ")
}

// Write writes all the lines to w.
func (l Lines) Write(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	for i := range l.Len() {
		if _, err := buffered.WriteString(l.Line(i) + "\n"); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

func (l *Lines) rows(count int, format func(i int) string) {
	if count > 0 {
		l.sections = append(l.sections, section{l.Len(), l.Len() + count, format})
	}
}

func (l *Lines) line(format func() string) { l.rows(1, func(int) string { return format() }) }

func (l *Lines) text(lines ...string) { l.rows(len(lines), func(i int) string { return lines[i] }) }

// paragraph wraps text to the report's width, hanging from the end of lead.
func (l *Lines) paragraph(lead, text string) {
	l.text(wording.Hang(lead, wording.SafeBlock(text), l.width)...)
}

// grid lays out count cells, as many to a line as fit if each needs that width.
func (l *Lines) grid(count, need int, cell func(k int) (label, value string)) {
	const gap, least = "   ", 29 // three to a full line
	room := l.width - len(indent) + len(gap)
	need = max(need, least)
	columns := max(room/(need+len(gap)), 1)
	width := room/columns - len(gap)
	if columns == 1 {
		width = min(width, need)
	}
	l.rows((count+columns-1)/columns, func(row int) string {
		cells := make([]string, 0, columns)
		for k := row * columns; k < min(count, (row+1)*columns); k++ {
			label, value := cell(k)
			cells = append(cells, padRight(label, width-1-ansi.StringWidth(value))+" "+value)
		}
		return indent + strings.Join(cells, gap)
	})
}
