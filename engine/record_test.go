package engine_test

import (
	"bytes"
	"log/slog"
	"math"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestTheJSONHandlerWritesListsAsArrays(t *testing.T) {
	for want, event := range map[string]engine.Event{
		`"variables":[{"name":"a \"b\"","start":1,"min":"-Inf","max":2,"scale":0}],"constraints":[]`: engine.Started{
			Problem: engine.Outline{Variables: []engine.VariableOutline{{Name: `a "b"`, Start: 1, Min: math.Inf(-1), Max: 2}}},
		},
		`"x":[1,2.5],"lagrangian_gradient":[0,"NaN"],"bound_multipliers":[]`: engine.Detail{
			X: []float64{1, 2.5}, LagrangianGradient: []float64{0, math.NaN()},
		},
		`"changes":[{"ref":{"bound":true,"index":3,"side":"lower"},"entered":false,"cause":"far"}]`: engine.Figures{
			Changes: []engine.Change{{Ref: engine.Ref{Bound: true, Index: 3, Side: engine.Lower}, Cause: engine.CauseFar}},
		},
		`"gradients":[{"constraint":0,"variables":[4],"values":["+Inf"]}],"step":[],"change":[],"matrix":[[1],["NaN",3]]`: engine.Matrices{
			Gradients: []engine.Gradient{{Variables: []int{4}, Values: []float64{math.Inf(1)}}}, Matrix: [][]float64{{1}, {math.NaN(), 3}},
		},
	} {
		var line bytes.Buffer
		testkit.NoError(t, slog.NewJSONHandler(&line, nil).Handle(t.Context(), engine.Record(event)))
		testkit.Contains(t, line.String(), want)
	}
}
