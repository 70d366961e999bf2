package nl

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// FuzzRead checks that a file is either refused with its name, or gives a model
// on which everything works.
func FuzzRead(f *testing.F) {
	f.Add([]byte(kiln(f)))
	f.Add(binaryKiln(f, binary.LittleEndian))
	f.Add(binaryKiln(f, binary.BigEndian))
	f.Add([]byte(ring(3, 2)))
	f.Add([]byte(objectiveOnly("o54 4 o64 2 n1 n2 n10 v1 o80 v0 v1 o57 v0 n2 o3 o39 o77 v0 o70 2 v0 n0")))
	f.Fuzz(func(t *testing.T, data []byte) {
		model, err := Read(Files{Name: "m.nl", Model: data})
		if err == nil {
			exercise(t, model)
		} else if !strings.HasPrefix(err.Error(), "m.nl:") || strings.Contains(err.Error(), "%!(") && !strings.Contains(string(data), "%!(") {
			t.Fatalf("a poor message: %v", err)
		}
	})
}

func exercise(t *testing.T, model *Model) {
	p, s := model.Problem, model.Tape.Structure()
	x, values := make([]float64, len(p.Variables)), make([]float64, 1+len(p.Constraints))
	for j, v := range p.Variables {
		x[j] = v.Start
	}
	e, _ := model.Tape.NewEvaluator().(engine.HessianEvaluator)
	values[0] = e.Values(x, values[1:])
	gradient, jacobian := make([]float64, len(x)), make([]float64, len(s.Columns))
	e.Gradients(x, gradient, jacobian)
	e.Hessian(x, 1, values[1:], func(i, j int, _ float64) {
		if j < 0 || i < j || i >= len(x) {
			t.Fatalf("a Hessian entry at %d, %d", i, j)
		}
	})
	model.Tape.Unused()
	model.Tape.NonSmooth()
	faults := model.Tape.Faults(x)
	for row := tape.Objective; row < len(p.Constraints); row++ {
		if row != tape.Objective {
			gradient = jacobian[s.RowStart[row]:s.RowStart[row+1]]
		}
		defined := !slices.ContainsFunc(slices.Concat(gradient, values[row+1:row+2]), func(v float64) bool {
			return math.IsNaN(v) || math.IsInf(v, 0)
		})
		if defined != (faults[row].Text == "") {
			t.Fatalf("row %d has the value %g, the gradient %g and the fault %q", row, values[row+1], gradient, faults[row].Text)
		}
		if formula := model.Tape.Formula(row, func(int) string { return "x" }, 40); utf8.RuneCountInString(formula) > 40 {
			t.Fatalf("the formula %s is too long", formula)
		}
	}
}
