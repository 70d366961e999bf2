package logging

import (
	"encoding/json"
	"math"
	"reflect"
	"strconv"
	"strings"
	"sync"
)

// appendJSON is encoding/json for values that may hold NaN and ±Inf, which it
// writes as the strings "NaN", "Inf" and "-Inf".
func appendJSON(buffer []byte, value any) ([]byte, error) {
	return appendValue(buffer, reflect.ValueOf(value))
}

func appendValue(buffer []byte, v reflect.Value) ([]byte, error) {
	switch kind := v.Kind(); {
	case kind == reflect.Float64:
		return appendFloat(buffer, v.Float()), nil
	case v.CanInt():
		return strconv.AppendInt(buffer, v.Int(), 10), nil
	case kind == reflect.Bool:
		return strconv.AppendBool(buffer, v.Bool()), nil
	case kind == reflect.String && !strings.ContainsFunc(v.String(), needsEscape):
		return append(append(append(buffer, '"'), v.String()...), '"'), nil
	case kind == reflect.Struct:
		return appendStruct(buffer, v)
	case kind == reflect.Slice && !v.IsNil():
		return appendSlice(buffer, v)
	}
	data, err := json.Marshal(v.Interface())
	return append(buffer, data...), err
}

func needsEscape(r rune) bool { return r < ' ' || r > '~' || strings.ContainsRune(`"\<>&`, r) }

// appendFloat writes a finite number as encoding/json does.
func appendFloat(buffer []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return append(buffer, `"NaN"`...)
	case math.IsInf(x, 1):
		return append(buffer, `"Inf"`...)
	case math.IsInf(x, -1):
		return append(buffer, `"-Inf"`...)
	case size == 0 || size >= 1e-6 && size < 1e21:
		return strconv.AppendFloat(buffer, x, 'f', -1, 64)
	}
	buffer = strconv.AppendFloat(buffer, x, 'e', -1, 64)
	if end := len(buffer); string(buffer[end-4:end-1]) == "e-0" {
		return append(buffer[:end-2], buffer[end-1])
	}
	return buffer
}

func appendStruct(buffer []byte, v reflect.Value) (_ []byte, err error) {
	buffer = append(buffer, '{')
	opened := len(buffer)
	for _, field := range jsonFields(v.Type()) {
		value := v.Field(field.index)
		if field.optional && value.IsZero() {
			continue
		}
		if len(buffer) > opened {
			buffer = append(buffer, ',')
		}
		buffer = append(append(append(buffer, '"'), field.name...), `":`...)
		if buffer, err = appendValue(buffer, value); err != nil {
			return nil, err
		}
	}
	return append(buffer, '}'), nil
}

func appendSlice(buffer []byte, v reflect.Value) (_ []byte, err error) {
	buffer = append(buffer, '[')
	for i := range v.Len() {
		if i > 0 {
			buffer = append(buffer, ',')
		}
		if buffer, err = appendValue(buffer, v.Index(i)); err != nil {
			return nil, err
		}
	}
	return append(buffer, ']'), nil
}

// jsonField is a struct's field that has a JSON name.
type jsonField struct {
	name     string
	index    int
	optional bool // it is left out when zero
}

var jsonFieldsByType sync.Map

func jsonFields(t reflect.Type) []jsonField {
	if known, ok := jsonFieldsByType.Load(t); ok {
		return known.([]jsonField)
	}
	var fields []jsonField
	for field := range t.Fields() {
		if name, options, _ := strings.Cut(field.Tag.Get("json"), ","); field.IsExported() && name != "-" {
			fields = append(fields, jsonField{name, field.Index[0], strings.HasPrefix(options, "omit")})
		}
	}
	jsonFieldsByType.Store(t, fields)
	return fields
}
