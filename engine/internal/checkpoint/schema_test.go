package checkpoint

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/sqp"
)

// unsaved lists the fields that a loaded solve does without, and why it can.
var unsaved = map[string]string{
	"State.At.Problem":          "the caller gives it",
	"State.Scaling.problem":     "the caller gives it",
	"State.Scaling.options":     "they are saved as the user set them",
	"State.Direction.Estimates": "the loop takes them over within the iteration",
	"State.Direction.Penalty":   "the loop takes it over within the iteration",
}

// variable identifies a field in memory. A struct shares its address with its first field.
type variable struct {
	address uintptr
	kind    reflect.Type
}

func variableOf(v reflect.Value) variable { return variable{v.UnsafeAddr(), v.Type()} }

// leaves adds each field within v that is not itself a struct, under its path.
func leaves(all map[string]reflect.Value, path string, v reflect.Value) {
	if v.Kind() != reflect.Struct {
		all[path] = v
		return
	}
	for field, value := range v.Fields() {
		leaves(all, path+"."+field.Name, value)
	}
}

// stateOf returns all that outlives an iteration, by path, and the schema bound to it.
func stateOf(l *sqp.Loop) (map[string]reflect.Value, []savedField) {
	all, snapshot := map[string]reflect.Value{}, l.Subproblem.Snapshot(false)
	leaves(all, "State", reflect.ValueOf(&l.State).Elem())
	leaves(all, "Counts", reflect.ValueOf(&l.Evaluator.Counts).Elem())
	leaves(all, "Order", reflect.ValueOf(&l.Evaluator.Order).Elem())
	leaves(all, "Snapshot", reflect.ValueOf(snapshot).Elem())
	return all, stateFields(l, snapshot)
}

func TestEveryFieldOfTheStateIsInTheSchemaOnce(t *testing.T) {
	all, fields := stateOf(newLoop(sphereProblem()))
	names := map[variable][]string{}
	for _, field := range fields {
		names[variableOf(field.value)] = append(names[variableOf(field.value)], field.name)
	}
	for path, value := range all {
		switch bound := names[variableOf(value)]; {
		case len(bound) == 0 && unsaved[path] == "":
			t.Errorf("%s is not saved: bind it in schema.go, or say in unsaved why a loaded solve can do without it", path)
		case len(bound) > 0 && unsaved[path] != "":
			t.Errorf("%s is saved, and listed in unsaved", path)
		case len(bound) > 1:
			t.Errorf("%s is saved under the names %v", path, bound)
		}
	}
	for path := range unsaved {
		if !all[path].IsValid() {
			t.Errorf("unsaved lists %s, which the state does not have", path)
		}
	}
}

func TestTheSchemaHasUniqueNamesAndOnlyTypesThatTheCodecKnows(t *testing.T) {
	_, fields := stateOf(newLoop(sphereProblem()))
	taken := map[string]bool{stateMagic: true, "end": true}
	for _, field := range slices.Concat(new(header).fields(), fields) {
		if taken[field.name] {
			t.Errorf("the name %s is taken", field.name)
		}
		taken[field.name] = true
		element := field.value
		if isList(element) {
			element = reflect.Zero(element.Type().Elem())
		}
		if kind := element.Kind(); kind != reflect.Float64 && !element.CanInt() && kind != reflect.Bool && kind != reflect.String {
			t.Errorf("%s has the type %s", field.name, field.value.Type())
		}
	}
}

func sameState(t *testing.T, got, want *sqp.Loop) {
	t.Helper()
	gotFields, _ := stateOf(got)
	wantFields, _ := stateOf(want)
	for path, value := range wantFields {
		if got, want := fmt.Sprint(gotFields[path]), fmt.Sprint(value); unsaved[path] == "" && got != want {
			t.Errorf("%s is %s, want %s", path, got, want)
		}
	}
}
