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
	// These two mark where write puts the lists, which are too long for encoding/json to be quick.
	Variables   [0]struct{} `json:"variables"`
	Constraints [0]struct{} `json:"constraints"`
	outline     engine.Outline
	result      engine.Result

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
	Relaxes    bool          `json:"relaxes"`
	Worse      bool          `json:"worse"`
}

func newJSONResult(problem engine.Outline, r engine.Result) jsonResult {
	return jsonResult{
		Problem: problem.Name, Status: r.Status, Termination: unlessZero(r.Termination), Error: unlessZero(r.Error),
		Message: r.Message, Objective: finite(r.Objective), Violation: finite(r.Violation),
		Iterations: r.Iterations, Seconds: r.Elapsed.Seconds(), Evaluations: r.Evaluations,
		outline: problem, result: r,
	}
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
			remedy.Change, studies.Flags(remedy), result.Status, finite(result.Objective), result.Iterations, remedy.Loosens, remedy.Bounds != nil, remedy.Worse,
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
	result, list := &r.result, newListWriter(w, indent)
	rest := list.copyUpTo("variables", wording.SafeJSON(buffer.Bytes()))
	for j, v := range r.outline.Variables {
		list.open(v.Name)
		list.number("value", result.X, j)
		list.number("multiplier", result.BoundMultipliers, j)
	}
	rest = list.copyUpTo("constraints", rest)
	for i, c := range r.outline.Constraints {
		list.open(c.Name)
		list.number("value", result.Values, i)
		list.number("residual", result.Residuals, i)
		list.number("multiplier", result.Multipliers, i)
		list.flag("binding", i < len(result.Binding) && result.Binding[i])
	}
	return list.finish(rest)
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
