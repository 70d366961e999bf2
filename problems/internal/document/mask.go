package document

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// masker prepares one statement at a time for the TOML parser, which is strict
// and stops at its first error. In a copy of the text, it replaces what people
// type and TOML refuses by stand-ins of the same length, so that every offset
// holds for both. Keys and unquoted values are then read from the original.
type masker struct {
	text    string
	masked  []byte
	counted struct{ keys, values int } // so far, for the limits

	open   []int          // the unclosed brackets, as indices into values
	values []mistake.Span // the statement's values, in the order in which they begin
	bareAt int            // the latest of them that has neither quotes nor brackets, or -1
}

const (
	curlyDouble = "“”„"
	curlySingle = "‘’"
)

// statement masks from an offset to the end of the line on which all brackets
// are closed, and returns that end. It stops early past a maximum size.
func (m *masker) statement(from int) (end int) {
	m.open, m.values, m.bareAt = m.open[:0], m.values[:0], -1
	inValue := false
	for at := from; at < len(m.text); {
		r, size := utf8.DecodeRuneInString(m.text[at:])
		next := at + size
		switch {
		case r == '\n' && len(m.open) == 0, m.pastLimit():
			return at
		case r == '\n', r == ' ', r == '\t':
		case blank(r):
			m.fill(at, next, ' ')
		case r == '#':
			next = m.lineEnd(at)
			m.fill(at, next, ' ')
		case r == ',':
			inValue = m.inList()
		case (r == ']' || r == '}') && len(m.open) > 0:
			if m.inList() != (r == ']') {
				return m.lineEnd(at)
			}
			m.values[m.open[len(m.open)-1]].To = mistake.At(at, next).To
			m.open, inValue = m.open[:len(m.open)-1], false
		case inValue:
			next = m.value(at, r)
			inValue = r == '['
		case r == '"' || r == '\'':
			next = m.stringEnd(at)
		case r == '=' || r == '.' || r == '[':
			inValue = r == '='
			m.counted.keys++
		case r >= utf8.RuneSelf && unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark):
			m.fill(at, next, '_')
		}
		at = next
	}
	return len(m.text)
}

func (m *masker) pastLimit() bool {
	return m.counted.keys > maxKeys || m.counted.values > maxValues || len(m.open) > maxDepth
}

func (m *masker) inList() bool {
	return len(m.open) > 0 && m.text[m.values[m.open[len(m.open)-1]].From] == '['
}

// value masks the value that begins with first, and returns its end, or that of its opening bracket.
func (m *masker) value(at int, first rune) (end int) {
	switch {
	case first == '[' || first == '{':
		m.open = append(m.open, len(m.values))
		end = at + 1
	case first == '"' || first == '\'':
		end = m.stringEnd(at)
	case strings.ContainsRune(curlyDouble, first):
		end = m.curlyString(at, curlyDouble+`"`)
	case strings.ContainsRune(curlySingle, first):
		end = m.curlyString(at, curlySingle+"'")
	default:
		end = m.bareEnd(at)
		m.fill(at, end, ' ')
		m.masked[at] = m.standIn(at)
	}
	m.counted.values++
	m.values = limits.Append(m.values, mistake.At(at, end))
	return end
}

// joined is the stand-in of a list's item that the parser does not get to see.
const joined = '\t'

// standIn returns what the bare value at an offset is masked by. A run of them in
// a list becomes one item, since the parser's nodes for a table of data would take
// more memory than all else.
func (m *masker) standIn(at int) byte {
	follows := m.inList() && m.bareAt == len(m.values)-1
	if m.bareAt = len(m.values); follows {
		if gap := bytes.Trim(m.masked[m.values[m.bareAt-1].To:at], " \t\n"); string(gap) == "," {
			gap[0] = ' '
			return joined
		}
	}
	return '0'
}

// joinedFrom counts the values from the kth on that were joined to the one before.
func (m *masker) joinedFrom(k int) (count int) {
	for k+count < len(m.values) && m.masked[m.values[k+count].From] == joined {
		count++
	}
	return count
}

func (m *masker) stringEnd(at int) int {
	quote := m.text[at : at+1]
	if triple := strings.Repeat(quote, 3); strings.HasPrefix(m.text[at:], triple) {
		quote = triple
	}
	for at += len(quote); at < len(m.text); at++ {
		switch c := m.text[at]; {
		case c == '\n' && len(quote) == 1:
			return at
		case c == '\\' && quote[0] == '"':
			at++
		case c == quote[0] && strings.HasPrefix(m.text[at:], quote):
			for len(quote) > 1 && strings.HasPrefix(m.text[at+1:], quote) {
				at++
			}
			return at + len(quote)
		}
	}
	return len(m.text)
}

// curlyString gives straight quotes to a string that a word processor has had.
func (m *masker) curlyString(at int, closers string) (end int) {
	content := at + len("“")
	m.fill(at, content, ' ')
	m.masked[content-1] = '"'
	length := strings.IndexAny(m.text[content:], closers+"\n")
	if length < 0 || m.text[content+length] == '\n' {
		return m.lineEnd(content)
	}
	_, size := utf8.DecodeRuneInString(m.text[content+length:])
	m.fill(content+length, content+length+size, ' ')
	m.masked[content+length] = '"'
	return content + length + size
}

// decimals matches what follows a decimal comma in a table, where a key should.
var decimals = pattern(`^,\d[\d.eE+-]*\s*[,}]`)

// bareEnd returns the end of a value without quotes, be it a number or a whole formula.
func (m *masker) bareEnd(from int) int {
	end, depth := from+1, strings.Count(m.text[from:from+1], "(")
	for ; end < len(m.text) && m.text[end] != '\n' && m.text[end] != '#'; end++ {
		c := m.text[end]
		switch {
		case c == '(' || c == '[':
			depth++
		case depth > 0 && (c == ')' || c == ']'):
			depth--
		case depth > 0 || len(m.open) == 0:
		case c == ']' || c == '}' || c == ',' && (m.inList() || !decimals().MatchString(m.text[end:min(end+40, len(m.text))])):
			return from + len(strings.TrimRightFunc(m.text[from:end], blank))
		}
	}
	return from + len(strings.TrimRightFunc(m.text[from:end], blank))
}

func (m *masker) lineEnd(at int) int {
	if length := strings.IndexByte(m.text[at:], '\n'); length >= 0 {
		return at + length
	}
	return len(m.text)
}

func (m *masker) fill(from, to int, c byte) {
	for at := from; at < to; at++ {
		m.masked[at] = c
	}
}

// blank reports whether r is a space of any width, none included.
func blank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// pattern compiles a regular expression when it is first needed, not at start-up.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
