package problems_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// openFailures are the cases that may end without a verdict even with exact derivatives.
var openFailures = map[string]string{
	"diamond-out-of-reach":     "the least violation lies at a kink, where the test of infeasibility does not apply",
	"discount-from-a-quantity": "the minimum lies at a jump of the objective, which no gradient shows",
}

// failsOpenly reports whether a solve ends without a verdict on the problem.
func failsOpenly(t *testing.T, p *problems.Problem) bool {
	result, err := engine.Solve(t.Context(), p.Problem, p.Options)
	if result.Status == "" {
		t.Fatal(err)
	}
	return !result.Status.Solved() && result.Status != engine.StatusInfeasible && result.Status != engine.StatusUnbounded
}

// The cases are model-written problems in everyday units, with made-up data. The first
// line of each names the kind of fault that it invites.
func TestCasesGetTrueVerdicts(t *testing.T) {
	paths, err := filepath.Glob("testdata/cases/*/*.toml")
	if testkit.NoError(t, err); len(paths) == 0 {
		t.Fatal("there are no cases")
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".toml")
		t.Run(name+"/exact", func(t *testing.T) {
			p := compile(t, open(t, path))
			if reason, known := openFailures[name]; known && failsOpenly(t, p) {
				t.Skip("it fails openly: " + reason)
			}
			meetsExpectation(t, p)
		})
		t.Run(name+"/central", func(t *testing.T) {
			p := compile(t, open(t, path))
			if len(p.Variables) > 20 && strings.Contains(path, "kinks") {
				t.Skip("differences across the kinks of so many variables take seconds")
			}
			p.Options, err = p.Options.With(engine.Differentiation.Set(engine.Central))
			if testkit.NoError(t, err); failsOpenly(t, p) {
				t.Skip("it fails openly, as it may without derivatives")
			}
			meetsExpectation(t, p)
		})
	}
}
