// Package mistake collects what is wrong with a file, and shows each mistake
// in its line with a caret under it.
package mistake

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// shown is the most mistakes that are reported. Later ones are mostly echoes.
const shown = 20

// Span is a range of bytes in a [List]'s texts.
type Span struct{ From, To int32 }

// Nowhere is the place of a mistake that concerns the whole file.
var Nowhere = Span{-1, -1}

// At returns the span of the bytes from one offset up to another.
func At(from, to int) Span {
	return Span{int32(from), int32(to)} // The maximum file size keeps offsets small.
}

// Mistake is one thing to fix.
type Mistake struct {
	At      Span
	Message string
	Advice  string
}

// Advise says how to fix the mistake, unless that is said already or format is empty.
func (m *Mistake) Advise(format string, args ...any) *Mistake {
	if m.Advice == "" && format != "" {
		m.Advice = fmt.Sprintf(format, args...)
	}
	return m
}

// Suggest advises the candidate that word most likely misspells, if any is near.
func (m *Mistake) Suggest(word string, candidates []string) *Mistake {
	if near := wording.Nearest(word, candidates); near != "" {
		m.Advise("did you mean %s?", near)
	}
	return m
}

// List holds the mistakes of a file, and of the texts given along with it.
type List struct {
	texts    []text
	mistakes []*Mistake
	more     bool
}

// text is the file, or a value from elsewhere. Offsets run on from one to the next.
type text struct {
	name, content string
	base          int
}

// NewList returns an empty list for a file.
func NewList(name, content string) *List { return &List{texts: []text{{name, content, 0}}} }

// Fresh returns an empty list for the same texts.
func (l *List) Fresh() *List { return &List{texts: slices.Clip(l.texts)} }

// Include adds a text that is not part of the file, and returns its offset.
func (l *List) Include(name, content string) int {
	last := l.texts[len(l.texts)-1]
	base := last.base + len(last.content) + 1
	l.texts = append(l.texts, text{name, content, base})
	return base
}

// Add records a mistake. Only the first at a place is kept, so that a formula
// expanded a thousand times is blamed once.
func (l *List) Add(at Span, format string, args ...any) *Mistake {
	if at != Nowhere && slices.ContainsFunc(l.mistakes, func(m *Mistake) bool { return m.At == at }) {
		return &Mistake{}
	}
	if len(l.mistakes) == shown {
		l.more = true
		return &Mistake{}
	}
	m := &Mistake{At: at, Message: fmt.Sprintf(format, args...)}
	l.mistakes = append(l.mistakes, m)
	return m
}

// Len returns the number of mistakes kept.
func (l *List) Len() int { return len(l.mistakes) }

// Full reports that no more mistakes will be shown, so the search may stop.
func (l *List) Full() bool { return l.more }

// Err returns the mistakes in the order of the file, or nil if there are none.
func (l *List) Err() error {
	if len(l.mistakes) == 0 {
		return nil
	}
	slices.SortStableFunc(l.mistakes, func(a, b *Mistake) int { return cmp.Compare(a.At.From, b.At.From) })
	var parts []string
	for _, m := range l.mistakes {
		parts = append(parts, l.render(m))
	}
	if l.more {
		parts = append(parts, fmt.Sprintf("There are more mistakes than these %d.", shown))
	} else if len(parts) > 1 {
		parts = append(parts, fmt.Sprintf("%d mistakes in all.", len(parts)))
	}
	return errors.New(strings.Join(parts, "\n\n"))
}
