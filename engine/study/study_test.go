package study_test

import (
	"errors"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/engine/study"
)

func TestTheErrorIsThatOfTheBestRun(t *testing.T) {
	problem := engine.Problem{Variables: []engine.Variable{{}}, Objective: func(x []float64) float64 { return x[0] }}
	search, err := study.Multistart{Starts: 4, Jobs: 2}.Solve(t.Context(), problem)
	if !errors.Is(err, engine.ErrUnbounded) || search.Best.Status != engine.StatusUnbounded || search.Minima != nil {
		t.Errorf("got %v, %s and %v", err, search.Best.Status, search.Minima)
	}
	if search, err = (study.Multistart{}).Solve(t.Context(), problem); err == nil || search.Best.Status != "" {
		t.Errorf("without starts, got %v and %q", err, search.Best.Status)
	}
}
