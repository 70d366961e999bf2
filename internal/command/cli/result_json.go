package cli

import (
	"bytes"
	"encoding/json"
	"io"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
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

	// Each of these is there only if its study was asked for.
	Parameters map[string]float64    `json:"parameters,omitzero"`
	Minima     []jsonMinimum         `json:"minima,omitzero"`
	Endings    map[engine.Status]int `json:"endings,omitzero"`
	Remedies   []jsonRemedy          `json:"remedies,omitzero"`
}

type jsonMinimum struct {
	Objective *float64 `json:"objective"`
	Count     int      `json:"count"`
	Start     int      `json:"start"`
}

type jsonRemedy struct {
	Change     string        `json:"change"`
	Flags      []string      `json:"flags"`
	Status     engine.Status `json:"status"`
	Objective  *float64      `json:"objective"`
	Iterations int           `json:"iterations"`
	Loosens    bool          `json:"loosens"`
	Worse      bool          `json:"worse"`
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

func newJSONResult(problem engine.Outline, r engine.Result) jsonResult {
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
	return result
}

func (r *jsonResult) addSearch(search *study.Search) {
	if search == nil {
		return
	}
	r.Minima, r.Endings = []jsonMinimum{}, search.Endings
	for _, m := range search.Minima {
		r.Minima = append(r.Minima, jsonMinimum{finite(m.Objective), m.Count, m.Start})
	}
}

func (r *jsonResult) addRemedies(remedies []study.Remedy) {
	r.Remedies = []jsonRemedy{}
	for _, remedy := range remedies {
		result := remedy.Result
		r.Remedies = append(r.Remedies, jsonRemedy{
			remedy.Change, studies.Flags(remedy), result.Status, finite(result.Objective), result.Iterations, remedy.Loosens, remedy.Worse,
		})
	}
}

// write writes the object, on one line if indent is empty.
func (r *jsonResult) write(w io.Writer, indent string) error {
	var buffer bytes.Buffer
	encoder := json.NewEncoder(&buffer)
	encoder.SetIndent("", indent)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(r); err != nil {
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
