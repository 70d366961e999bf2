package engine

import (
	"context"

	"github.com/minconnlp/minconnlp-tui/engine/internal/diagnose"
)

// DiagnoseUnguarded is Diagnose without the guard that would hide a panic.
func DiagnoseUnguarded(s *Solver) []Finding {
	var found []diagnose.Finding
	diagnose.Examine(viewOf(context.Background(), s.loop), &found)
	return findingsOf(s.loop.At.Problem, found)
}
