package problems_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/internal/tools/mocksim"
)

// leavesNoProcess waits a little, since a signal takes time. An orphan that nobody has reaped has ended too.
func leavesNoProcess(t *testing.T, mock mocksim.Mock) {
	t.Helper()
	for _, id := range mock.Processes() {
		for deadline := time.Now().Add(10 * time.Second); ; time.Sleep(5 * time.Millisecond) {
			if status, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", id)); err != nil || strings.Contains(string(status), ") Z ") {
				break
			} else if time.Now().After(deadline) {
				t.Fatalf("a process is left: %s", status)
			}
		}
	}
}
