package cli

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestTheListsAreWrittenAsEncodingJSONWouldWriteThem(t *testing.T) {
	type variable struct {
		Name       string   `json:"name"`
		Value      *float64 `json:"value"`
		Multiplier *float64 `json:"multiplier"`
	}
	values := []float64{0, math.Copysign(0, -1), 1, -0.1, 1e-6, 9e-7, -1e-10, 5e-324, 1e20, 1e21, math.MaxFloat64, math.NaN(), math.Inf(-1)}
	names := []string{"x[1]", `a"b\c`, "<é>\n", "\xff"}
	outline, want := engine.Outline{Name: `"variables":[`, Constraints: make([]engine.ConstraintOutline, 2)}, []variable{}
	for j, v := range values {
		outline.Variables = append(outline.Variables, engine.VariableOutline{Name: names[j%len(names)]})
		want = append(want, variable{names[j%len(names)], finite(v), nil})
	}
	var list bytes.Buffer
	encoder := json.NewEncoder(&list)
	encoder.SetEscapeHTML(false)
	testkit.NoError(t, encoder.Encode(want))

	var line, indented, reindented bytes.Buffer
	result := newJSONResult(outline, engine.Result{X: values})
	testkit.NoError(t, result.write(&line, ""))
	testkit.Contains(t, line.String(), `"variables":`+strings.TrimSpace(list.String()))
	testkit.NoError(t, result.write(&indented, "  "))
	testkit.NoError(t, json.Indent(&reindented, line.Bytes(), "", "  "))
	testkit.Equal(t, indented.String(), reindented.String())
}
