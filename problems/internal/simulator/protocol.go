package simulator

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// Field is a key of a request or an answer. Its value is a number, or lists of the shape.
// The numbers of all fields follow each other in one slice.
type Field struct {
	Name  string
	Shape []int
}

// encode returns the request for a point, unless that is not finite.
func encode(fields []Field, x []float64) (request []byte, ok bool) {
	if slices.ContainsFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
		return nil, false
	}
	request = append(request, '{')
	for k, f := range fields {
		if k > 0 {
			request = append(request, ", "...)
		}
		request = fmt.Appendf(request, `"%s": `, f.Name) // a name has nothing to escape
		request, x = appendValue(request, f.Shape, x)
	}
	return append(request, '}'), true
}

func appendValue(text []byte, shape []int, x []float64) (_ []byte, rest []float64) {
	if len(shape) == 0 {
		v, start := x[0], len(text)
		if v == 0 {
			v = 0 // -0 is no other point
		}
		// With a point, a whole number is a float in Python and Julia too.
		if text = strconv.AppendFloat(text, v, 'g', -1, 64); !bytes.ContainsAny(text[start:], ".e") {
			text = append(text, ".0"...)
		}
		return text, x[1:]
	}
	text = append(text, '[')
	for k := range shape[0] {
		if k > 0 {
			text = append(text, ", "...)
		}
		text, x = appendValue(text, shape[1:], x)
	}
	return append(text, ']'), x
}

// notFinite matches strings, and outside them what Python and others write for NaN and ±Inf.
var notFinite = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?(?i:nan|infinity|inf)\b`) })

// decode stores an answer's numbers in y, or returns why the point is refused.
func decode(line []byte, fields []Field, y []float64) (refusal string, err error) {
	var answer map[string]json.RawMessage
	if json.Unmarshal(line, &answer) != nil && json.Unmarshal(notFinite().ReplaceAllFunc(line, func(match []byte) []byte {
		if match[0] == '"' {
			return match
		}
		return []byte("null")
	}), &answer) != nil {
		return "", fmt.Errorf("printed %s, which is not a JSON object; all other output must go to standard error", quote(line))
	}
	if answer == nil {
		return "it answered null", nil
	}
	if why := reason(answer["error"], slices.ContainsFunc(fields, func(f Field) bool { return f.Name == "error" })); why != "" {
		return why, nil
	}
	for _, f := range fields {
		raw, given := answer[f.Name]
		if !given {
			return "", fmt.Errorf("gave no %s, in the answer %s", mistake.Short(f.Name), quote(line))
		}
		switch y, err = readValue(raw, f.Shape, y); {
		case errors.Is(err, errNoValue):
			return mistake.Short(f.Name) + " has no finite value", nil
		case err != nil:
			return "", fmt.Errorf("gave %s for %s, where the problem file has %s", quote(raw), mistake.Short(f.Name), describe(f.Shape))
		}
	}
	return "", nil
}

// reason returns the words of an answer's error, or "" if it has none. Where an
// output is called error too, only text is a refusal.
func reason(raw json.RawMessage, isOutput bool) string {
	var text string
	switch isText := json.Unmarshal(raw, &text) == nil; {
	case isText:
		return clip(text)
	case isOutput || raw == nil || string(raw) == "false" || string(raw) == "0":
		return ""
	}
	return quote(raw)
}

var errNoValue, errShape = errors.New("no finite value"), errors.New("wrong shape")

func readValue(raw json.RawMessage, shape []int, y []float64) (rest []float64, err error) {
	if string(raw) == "null" {
		return nil, errNoValue
	}
	var items []json.RawMessage
	isList := raw[0] == '[' && json.Unmarshal(raw, &items) == nil
	switch {
	case len(shape) == 0 && isList: // of one number, as NumPy and R may give
		shape = []int{1}
	case len(shape) == 0:
		if y[0], err = strconv.ParseFloat(string(raw), 64); errors.Is(err, strconv.ErrRange) {
			return nil, errNoValue
		}
		return y[1:], err
	case !isList:
		items = []json.RawMessage{raw}
	}
	if len(items) != shape[0] {
		return nil, errShape
	}
	for _, item := range items {
		if len(shape) == 1 && item[0] == '[' {
			return nil, errShape
		}
		if y, err = readValue(item, shape[1:], y); err != nil {
			return nil, err
		}
	}
	return y, nil
}

func describe(shape []int) string {
	switch len(shape) {
	case 0:
		return "one number"
	case 1:
		return "a list of " + wording.Count(shape[0], "number")
	}
	return wording.Count(shape[0], "list") + " of " + wording.Count(shape[1], "number")
}

// clip makes a program's text fit for a message.
func clip(text string) string {
	const most = 160 // bytes
	if len(text) > most {
		text = strings.ToValidUTF8(text[:most], "") + "…"
	}
	return mistake.Printable(text)
}

func quote(line []byte) string { return "`" + clip(string(line)) + "`" }
