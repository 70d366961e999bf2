//go:build !linux

package problems_test

import (
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/mocksim"
)

func leavesNoProcess(t *testing.T, _ mocksim.Mock) {
	t.Helper()
	t.Log("only on Linux is it checked that no process is left")
}
