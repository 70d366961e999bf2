package cli

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
)

func TestAnInterruptionDoesNotWaitForALargeProblemToBeRead(t *testing.T) {
	var command cobra.Command
	var stderr strings.Builder
	ctx, cancel := context.WithCancel(t.Context())
	command.SetContext(ctx)
	command.SetErr(&stderr)
	_, err := unlessInterrupted(&command, func() (*problems.Problem, error) {
		cancel()
		<-t.Context().Done()
		return new(problems.Problem), nil
	})
	testkit.Equal(t, errors.Is(err, errUnsolved), true)
	testkit.Contains(t, stderr.String(), "Interrupted while")
}
