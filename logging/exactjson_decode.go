package logging

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
)

// decodeJSON reads what appendJSON wrote, in one pass. data must be valid JSON,
// or empty. It takes null only for a list: other tools write it for NaN, and
// encoding/json would read it as 0.
func decodeJSON[T any](data []byte) (T, error) {
	var value T
	if len(data) == 0 {
		return value, errors.New("it has no event")
	}
	text := jsonText{data}
	err := text.decode(reflect.ValueOf(&value).Elem())
	return value, err
}

// jsonText is what remains to be read of valid JSON.
type jsonText struct{ rest []byte }

// peek moves to the next value or closing bracket, and returns its first byte.
func (t *jsonText) peek() byte {
	for t.rest[0] <= ' ' || t.rest[0] == ',' || t.rest[0] == ':' {
		t.rest = t.rest[1:]
	}
	return t.rest[0]
}

// takes passes over the bracket if it comes next.
func (t *jsonText) takes(bracket byte) bool {
	if t.peek() != bracket {
		return false
	}
	t.rest = t.rest[1:]
	return true
}

// value passes over the next value, and returns its text.
func (t *jsonText) value() []byte {
	first, from, end := t.peek(), t.rest, 1
	switch first {
	case '{', '[':
		for t.rest = t.rest[1:]; !t.takes('}') && !t.takes(']'); {
			t.value()
		}
		end = len(from) - len(t.rest)
	case '"':
		for ; from[end] != '"'; end++ {
			if from[end] == '\\' {
				end++
			}
		}
		end++
	default:
		for end < len(from) && from[end] > ' ' && from[end] != ',' && from[end] != ']' && from[end] != '}' {
			end++
		}
	}
	t.rest = from[end:]
	return from[:end]
}

func (t *jsonText) decode(v reflect.Value) error {
	switch {
	case v.Kind() == reflect.Struct && t.takes('{'):
		return t.decodeFields(v)
	case v.Kind() == reflect.Slice && t.takes('['):
		return t.decodeItems(v)
	}
	if text := t.value(); !setScalar(v, text) {
		return fmt.Errorf("%.40s is the wrong kind of value", text)
	}
	return nil
}

func (t *jsonText) decodeFields(v reflect.Value) error {
	fields := jsonFields(v.Type())
	for !t.takes('}') {
		name := unquote(t.value())
		k := slices.IndexFunc(fields, func(field jsonField) bool { return field.name == string(name) })
		if k < 0 {
			t.value()
		} else if err := t.decode(v.Field(fields[k].index)); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func (t *jsonText) decodeItems(v reflect.Value) error {
	v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	for i := 0; !t.takes(']'); i++ {
		v.Grow(1)
		v.SetLen(i + 1)
		if err := t.decode(v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

// unquote returns the contents of a valid JSON string.
func unquote(text []byte) []byte {
	if bytes.IndexByte(text, '\\') < 0 {
		return text[1 : len(text)-1]
	}
	var unescaped string
	_ = json.Unmarshal(text, &unescaped) // it is valid
	return []byte(unescaped)
}

// setScalar stores a value that has no parts, and reports whether it is of v's kind.
func setScalar(v reflect.Value, text []byte) bool {
	kind := v.Kind()
	switch {
	case string(text) == "null":
		return kind == reflect.Slice || kind == reflect.Pointer
	case kind == reflect.Float64:
		x, ok := parseFloat(text)
		v.SetFloat(x)
		return ok
	case v.CanInt():
		n, err := strconv.ParseInt(string(text), 10, v.Type().Bits())
		v.SetInt(n)
		return err == nil
	case kind == reflect.Bool:
		v.SetBool(text[0] == 't')
		return text[0] == 't' || text[0] == 'f'
	case kind == reflect.String && text[0] == '"':
		v.SetString(string(unquote(text)))
		return true
	}
	return kind != reflect.Slice && json.Unmarshal(text, v.Addr().Interface()) == nil
}

func parseFloat(text []byte) (float64, bool) {
	switch string(text) {
	case `"NaN"`:
		return math.NaN(), true
	case `"Inf"`:
		return math.Inf(1), true
	case `"-Inf"`:
		return math.Inf(-1), true
	}
	x, err := strconv.ParseFloat(string(text), 64)
	return x, err == nil
}
