package model

import (
	"math"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

type kind uint8

const (
	broken kind = iota // by a mistake that has been reported
	scalar
	truth
	vector
)

// value is what a formula comes to. Constants and constant factors stay off the tape
// for as long as they can, so that a[i, j]*x[i]*x[j] costs one operation.
type value struct {
	valueType
	expr   tape.Expr
	number float64
	list   *list
}

// valueType is a separate struct because Go keeps only structs of up to four fields in registers.
type valueType struct {
	kind   kind
	varies bool // with the variables, and is then number times expr
	// written marks a list that the file spells out or declares as a variable. See [formulaCompiler.takeArguments].
	written bool
}

func isList(v value) bool { return v.kind == vector }

func isBroken(v value) bool { return v.kind == broken }

func constant(v float64) value { return value{valueType: valueType{kind: scalar}, number: v} }

func varying(k kind, e tape.Expr) value {
	return value{valueType: valueType{kind: k, varies: true}, expr: e, number: 1}
}

func boolean(holds bool) value {
	if holds {
		return value{valueType: valueType{kind: truth}, number: 1}
	}
	return value{valueType: valueType{kind: truth}}
}

// Number formats v as briefly as is exact, in a form that a problem file takes.
func Number(v float64) string {
	switch {
	case math.IsInf(v, 0):
		return strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(v, 'g', -1, 64), "+"))
	case v == math.Trunc(v) && math.Abs(v) < 1e9:
		return strconv.Itoa(int(v))
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// element returns the name of an element, as in x[2,3].
func element(name string, indices ...float64) string {
	if len(indices) == 0 {
		return name
	}
	texts := make([]string, len(indices))
	for k, index := range indices {
		texts[k] = Number(index)
	}
	return name + "[" + strings.Join(texts, ",") + "]"
}
