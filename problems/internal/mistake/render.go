package mistake

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// How much of a long line is shown before a mistake, and in all, in characters.
const (
	leadWidth = 56
	lineWidth = 88
)

// place is a span seen within its line.
type place struct {
	name                  string
	line                  int // from 1; 0 outside the file
	before, within, after string
}

func (l *List) place(at Span) place {
	k := len(l.texts) - 1
	for k > 0 && l.texts[k].base > int(at.From) {
		k--
	}
	t := l.texts[k]
	from := min(max(int(at.From)-t.base, 0), len(t.content))
	start := strings.LastIndexByte(t.content[:from], '\n') + 1
	rest, _, _ := strings.Cut(t.content[from:], "\n")
	length := min(max(int(at.To-at.From), 0), len(rest))
	for length < len(rest) && !utf8.RuneStart(rest[length]) {
		length++
	}
	p := place{name: t.name, before: t.content[start:from], within: rest[:length], after: rest[length:]}
	if k == 0 {
		p.line = strings.Count(t.content[:start], "\n") + 1
	}
	return p
}

// Line returns the number of the line in which a span begins.
func (l *List) Line(at Span) int { return l.place(at).line }

func (l *List) render(m *Mistake) string {
	var lines []string
	gutter := ""
	if m.At == Nowhere {
		lines = append(lines, l.texts[0].name+": "+m.Message)
	} else {
		p := l.place(m.At)
		number := ""
		if p.line > 0 {
			number = strconv.Itoa(p.line)
			p.name += fmt.Sprintf(":%d:%d", p.line, utf8.RuneCountInString(p.before)+1)
		}
		gutter = strings.Repeat(" ", len(number))
		excerpt, caret := p.excerpt()
		lines = append(lines, p.name+": "+m.Message, "  "+number+" | "+excerpt, "  "+gutter+" | "+caret)
	}
	if lead := "  " + gutter + " = "; m.Advice != "" {
		lines = append(lines, wording.Hang(lead, Printable(m.Advice), len(lead)+lineWidth)...)
	}
	for k, line := range lines {
		lines[k] = Printable(line)
	}
	return strings.Join(lines, "\n")
}

// excerpt returns the part of the line around the span, and the carets to go under it.
func (p place) excerpt() (line, caret string) {
	const most = utf8.UTFMax * (lineWidth + 1) // a line may be as long as the file
	p.before, p.within, p.after = p.before[max(len(p.before)-most, 0):], p.within[:min(len(p.within), most)], p.after[:min(len(p.after), most)]
	lead := []rune(p.before)
	if len(lead) > leadWidth && utf8.RuneCountInString(p.before+p.within+p.after) > lineWidth {
		lead = append([]rune("…"), lead[len(lead)-leadWidth:]...)
	}
	room := max(lineWidth-len(lead), 1)
	before := Printable(string(lead))
	marked := uniseg.StringWidth(Printable(clip(p.within, room)))
	return before + clip(p.within+p.after, room),
		strings.Repeat(" ", uniseg.StringWidth(before)) + strings.Repeat("^", max(marked, 1))
}
