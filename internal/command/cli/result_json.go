package cli

import (
	"bytes"
	"encoding/json"
	"io"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// jsonResult is what solve --json prints. A nil pointer is null.
type jsonResult struct {
	Problem     string             `json:"problem"`
	Status      engine.Status      `json:"status"`
	Termination *int               `json:"termination"`
	Error       *string            `json:"error"`
	Message     string             `json:"message"`
	Objective   *float64           `json:"objective"`
	Violation   *float64           `json:"violation"`
	Iterations  int                `json:"iterations"`
	Seconds     float64            `json:"seconds"`
	Evaluations engine.Evaluations `json:"evaluations"`
	Variables   []jsonVariable     `json:"variables"`
	Constraints []jsonConstraint   `json:"constraints"`
}

type jsonVariable struct {
	Name       string   `json:"name"`
	Value      *float64 `json:"value"`
	Multiplier *float64 `json:"multiplier"`
}

type jsonConstraint struct {
	Name       string   `json:"name"`
	Value      *float64 `json:"value"`
	Residual   *float64 `json:"residual"`
	Multiplier *float64 `json:"multiplier"`
	Binding    bool     `json:"binding"`
}

func writeJSON(w io.Writer, problem engine.Outline, r engine.Result) error {
	result := jsonResult{
		Problem: problem.Name, Status: r.Status, Termination: unlessZero(r.Termination), Error: unlessZero(r.Error),
		Message: r.Message, Objective: finite(r.Objective), Violation: finite(r.Violation),
		Iterations: r.Iterations, Seconds: r.Elapsed.Seconds(), Evaluations: r.Evaluations,
		Variables:   make([]jsonVariable, len(problem.Variables)),
		Constraints: make([]jsonConstraint, len(problem.Constraints)),
	}
	for j, v := range problem.Variables {
		result.Variables[j] = jsonVariable{v.Name, finiteAt(r.X, j), finiteAt(r.BoundMultipliers, j)}
	}
	for i, c := range problem.Constraints {
		result.Constraints[i] = jsonConstraint{
			c.Name, finiteAt(r.Values, i), finiteAt(r.Residuals, i), finiteAt(r.Multipliers, i), i < len(r.Binding) && r.Binding[i],
		}
	}
	var buffer bytes.Buffer
	encoder := json.NewEncoder(&buffer)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(result); err != nil {
		return err
	}
	_, err := w.Write(wording.SafeJSON(buffer.Bytes()))
	return err
}

func unlessZero[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

func finite(x float64) *float64 {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return nil
	case x == 0:
		return new(0.0) // never -0
	}
	return &x
}

func finiteAt(values []float64, i int) *float64 {
	if i >= len(values) {
		return nil
	}
	return finite(values[i])
}
