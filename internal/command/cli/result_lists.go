package cli

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// listWriter fills the empty lists of an encoded JSON object with flat objects, as
// encoding/json would have written them. Its first error stays in its buffer until finish.
type listWriter struct {
	*bufio.Writer
	breaks [4]string // by depth: a new line with its indent, or nothing
	colon  string
	filled bool // the present list has an object, which is still open
}

func newListWriter(w io.Writer, indent string) *listWriter {
	l := &listWriter{Writer: bufio.NewWriterSize(w, 1<<16), colon: `":`}
	if indent != "" {
		l.colon += " "
		for depth := range l.breaks {
			l.breaks[depth] = "\n" + strings.Repeat(indent, depth)
		}
	}
	return l
}

func (l *listWriter) put(texts ...string) {
	buffer := l.AvailableBuffer()
	for _, text := range texts {
		buffer = append(buffer, text...)
	}
	_, _ = l.Write(buffer)
}

func (l *listWriter) endList() {
	if l.filled {
		l.put(l.breaks[2], "}", l.breaks[1])
	}
	l.filled = false
}

// copyUpTo copies the encoded text into the list of that key, and returns the rest.
func (l *listWriter) copyUpTo(key string, encoded []byte) (rest []byte) {
	l.endList()
	opening := `"` + key + l.colon + "["
	before, rest, _ := bytes.Cut(encoded, []byte(opening))
	l.put(string(before), opening)
	return rest
}

func (l *listWriter) finish(rest []byte) error {
	l.endList()
	l.put(string(rest))
	return l.Flush()
}

// open begins an object with its name.
func (l *listWriter) open(name string) {
	if l.filled {
		l.put(l.breaks[2], "},")
	}
	l.filled = true
	l.put(l.breaks[2], "{", l.breaks[3], `"name`, l.colon, `"`, escaped(name), `"`)
}

// escaped returns the inside of a JSON string.
func escaped(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		return text
	}
	var buffer bytes.Buffer
	encoder := json.NewEncoder(&buffer)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // any string can be encoded
	quoted := bytes.TrimSpace(wording.SafeJSON(buffer.Bytes()))
	return string(quoted[1 : len(quoted)-1])
}

func (l *listWriter) flag(key string, value bool) {
	l.put(",", l.breaks[3], `"`, key, l.colon, strconv.FormatBool(value))
}

// number writes values[k], or null if that is missing or not finite.
func (l *listWriter) number(key string, values []float64, k int) {
	l.put(",", l.breaks[3], `"`, key, l.colon)
	if k >= len(values) || math.IsNaN(values[k]) || math.IsInf(values[k], 0) {
		l.put("null")
		return
	}
	text := l.AvailableBuffer()
	switch size := math.Abs(values[k]); {
	case size == 0:
		text = append(text, '0') // never -0
	case size >= 1e-6 && size < 1e21:
		text = strconv.AppendFloat(text, values[k], 'f', -1, 64)
	default:
		text = strconv.AppendFloat(text, values[k], 'e', -1, 64)
		if last := len(text) - 1; string(text[last-3:last]) == "e-0" {
			text = append(text[:last-1], text[last])
		}
	}
	_, _ = l.Write(text)
}
