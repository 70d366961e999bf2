package engine

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// unsaved declares the fields that Save does not write under their own names.
// An exported field of the state needs no entry: it is saved and cloned as it is.
var unsaved = map[reflect.Type]string{
	// The problem's, the header's, the workspace, and those for one Step.
	reflect.TypeFor[Solver](): "problem n m lower upper functions options opt handler work ctx deadline panicked",
	// Scratch.
	reflect.TypeFor[qp.Solver](): "n m y t r u v w rows order tiers suspects wanted",
	// Those that qp.Factors stands for. Their unexported fields are scratch.
	reflect.TypeFor[dense.Cholesky](): "N Order Position Diagonal D Rows Stride",
	reflect.TypeFor[dense.QR]():       "Dim Count Q QStride T TStride",
}

func TestEveryFieldIsSavedOrDeclaredScratch(t *testing.T) {
	var visit func(path string, of reflect.Type)
	visit = func(path string, of reflect.Type) {
		packed := of == reflect.TypeFor[dense.Cholesky]() || of == reflect.TypeFor[dense.QR]()
		for field := range of.Fields() {
			name := path + "." + field.Name
			switch {
			case slices.Contains(strings.Fields(unsaved[of]), field.Name), packed && !field.IsExported():
			case packed:
				t.Errorf("%s is not saved: add it to qp.Factors, and to unsaved", name)
			case !field.IsExported() && field.Type != reflect.TypeFor[state]():
				t.Errorf("%s is not saved: make it an exported field of the state or, if it is scratch, add it to unsaved", name)
			case field.Type.Kind() == reflect.Struct:
				visit(name, field.Type)
			case !savable(field.Type):
				t.Errorf("%s is a %v, but only numbers, flags, strings, and slices or arrays of them can be saved", name, field.Type)
			}
		}
	}
	visit("Solver", reflect.TypeFor[Solver]())
}

func savable(of reflect.Type) bool {
	v := reflect.Zero(of)
	if isList(v) {
		v = reflect.Zero(of.Elem())
	}
	return v.CanFloat() || v.CanInt() || v.Kind() == reflect.Bool || v.Kind() == reflect.String
}
