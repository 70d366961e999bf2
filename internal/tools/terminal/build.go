package terminal

import (
	"fmt"
	"os/exec"
	"path/filepath"

	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
)

// Build compiles the project's program into a folder, and returns its path.
func Build(folder string) (string, error) {
	path := filepath.Join(folder, version.Program)
	output, err := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", path, "github.com/minconnlp/minconnlp-tui").CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("building the program: %w\n%s", err, output)
	}
	return path, nil
}
