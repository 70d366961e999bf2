package diagnose

import (
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// The solver is built not to zigzag, so these courses are drawn rather than solved.
func TestZigzagIsToldFromSteadyProgress(t *testing.T) {
	swing := func(k int) float64 { return float64(k%2) - 0.5 }
	for _, c := range []struct {
		name    string
		point   func(k int) []float64
		held    func(k int) bool
		summary string
	}{
		{"a straight walk", func(k int) []float64 { return []float64{float64(k), 2 * float64(k)} }, func(k int) bool { return k > 5 }, ""},
		{"a tremor on a long walk", func(k int) []float64 { return []float64{float64(k), swing(k) / 100} }, func(int) bool { return true }, ""},
		{"across a valley", func(k int) []float64 { return []float64{float64(k) / 100, swing(k)} }, func(int) bool { return false }, "across oscillates"},
		{"on and off a wall", func(k int) []float64 { return []float64{float64(k), 0} }, func(k int) bool { return k%3 == 0 }, "wall keeps entering"},
	} {
		t.Run(c.name, func(t *testing.T) {
			names := []string{"along", "across", "wall"}
			problem := &nlp.Problem{N: 2, M: 1, Lower: []float64{-9, -9, -9}, Upper: []float64{9, 9, 1}, Name: func(k int) string { return names[k] }}
			at, evaluator := &nlp.Iterate{Problem: problem, Point: nlp.NewPoint(problem, new(dense.Pool))}, new(nlp.Evaluator)
			var ahead course
			for k := range 13 {
				sides := make(nlp.WorkingSet, 3)
				if c.held(k) {
					sides[2] = nlp.Upper
				}
				ahead.points, ahead.workingSets = append(ahead.points, c.point(k)), append(ahead.workingSets, sides)
			}
			e := examiner{View: &View{Candidate: kkt.Candidate{At: at, Options: &nlp.Defaults, Evaluator: evaluator}}}
			if e.findZigzag(ahead) != (c.summary != "") || c.summary != "" && !strings.Contains(e.findings[0].Summary, c.summary) {
				t.Errorf("got %+v, want %q", e.findings, c.summary)
			}
		})
	}
}
