package logging

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
)

// appendJSON is encoding/json for values that may hold NaN and ±Inf, which it
// writes as the strings "NaN", "Inf" and "-Inf". Only where encoding/json refuses
// a value is it taken apart, if it is a slice or a struct with plain JSON names.
func appendJSON(buffer []byte, value any) ([]byte, error) {
	return appendValue(buffer, reflect.ValueOf(value))
}

func appendValue(buffer []byte, v reflect.Value) ([]byte, error) {
	if v.Kind() == reflect.Float64 {
		switch x := v.Float(); {
		case math.IsNaN(x):
			return append(buffer, `"NaN"`...), nil
		case math.IsInf(x, 1):
			return append(buffer, `"Inf"`...), nil
		case math.IsInf(x, -1):
			return append(buffer, `"-Inf"`...), nil
		}
	}
	data, err := json.Marshal(v.Interface())
	if _, refused := errors.AsType[*json.UnsupportedValueError](err); refused {
		if v.Kind() == reflect.Struct {
			return appendStruct(buffer, v)
		}
		if v.Kind() == reflect.Slice {
			return appendSlice(buffer, v)
		}
	}
	return append(buffer, data...), err
}

func appendStruct(buffer []byte, v reflect.Value) (_ []byte, err error) {
	separator := byte('{')
	for field, value := range v.Fields() {
		if !field.IsExported() {
			continue
		}
		buffer = append(strconv.AppendQuote(append(buffer, separator), field.Tag.Get("json")), ':')
		if buffer, err = appendValue(buffer, value); err != nil {
			return nil, err
		}
		separator = ','
	}
	return append(buffer, '}'), nil
}

func appendSlice(buffer []byte, v reflect.Value) (_ []byte, err error) {
	separator := byte('[')
	for i := range v.Len() {
		if buffer, err = appendValue(append(buffer, separator), v.Index(i)); err != nil {
			return nil, err
		}
		separator = ','
	}
	return append(buffer, ']'), nil
}

// decodeJSON reads what appendJSON wrote.
func decodeJSON[T any](data []byte) (T, error) {
	var value T
	err := decodeValue(data, reflect.ValueOf(&value).Elem())
	return value, err
}

func decodeValue(data []byte, v reflect.Value) error {
	err := json.Unmarshal(data, v.Addr().Interface())
	if _, refused := errors.AsType[*json.UnmarshalTypeError](err); !refused && (err != nil || !mayHideNull(data, v.Kind())) {
		return err
	}
	var fields map[string]json.RawMessage
	var items []json.RawMessage
	switch kind := v.Kind(); {
	case kind == reflect.Float64 && string(data) == `"NaN"`:
		v.SetFloat(math.NaN())
	case kind == reflect.Float64 && string(data) == `"Inf"`:
		v.SetFloat(math.Inf(1))
	case kind == reflect.Float64 && string(data) == `"-Inf"`:
		v.SetFloat(math.Inf(-1))
	case kind == reflect.Struct && json.Unmarshal(data, &fields) == nil && fields != nil:
		return decodeFields(fields, v)
	case kind == reflect.Slice && json.Unmarshal(data, &items) == nil:
		return decodeItems(items, v)
	default:
		return fmt.Errorf("%.40s is the wrong kind of value", data)
	}
	return nil
}

// mayHideNull reports whether data may have a null that is not an empty slice.
// encoding/json would take it for 0, and other tools write it for NaN.
func mayHideNull(data []byte, kind reflect.Kind) bool {
	if string(data) == "null" {
		return kind != reflect.Slice
	}
	return (kind == reflect.Struct || kind == reflect.Slice) && bytes.Contains(data, []byte("null"))
}

func decodeFields(fields map[string]json.RawMessage, v reflect.Value) error {
	v.SetZero()
	for field, value := range v.Fields() {
		name := field.Tag.Get("json")
		if data, ok := fields[name]; ok && field.IsExported() {
			if err := decodeValue(data, value); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return nil
}

func decodeItems(items []json.RawMessage, v reflect.Value) error {
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for i, item := range items {
		if err := decodeValue(item, v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}
