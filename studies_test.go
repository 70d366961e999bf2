//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/terminal"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestTheManualsShardsCoverTheSweepUnderGNUParallel(t *testing.T) {
	if version, _ := exec.CommandContext(t.Context(), "parallel", "--version").Output(); !strings.HasPrefix(string(version), "GNU") {
		t.Skip("GNU parallel is not installed")
	}
	line := regexp.MustCompile(`(?m)^parallel .*`).FindString(testkit.ReadFile(t, "docs/studies.md"))
	command := exec.CommandContext(t.Context(), "sh", "-c", strings.TrimSpace(line))
	command.Dir = t.TempDir()
	command.Env = append(os.Environ(), "PATH="+filepath.Dir(program)+":"+os.Getenv("PATH"), "PARALLEL_HOME="+command.Dir)
	testkit.NoError(t, command.Run())
	whole, err := exec.CommandContext(t.Context(), program, "sweep", "can", "--over", "volume=100..1000:100", "--json").Output()
	testkit.NoError(t, err)

	digest := func(text string) (rows []string) {
		for line := range strings.Lines(text) {
			var row struct {
				Parameters map[string]float64
				Status     string
				Objective  float64
			}
			testkit.NoError(t, json.Unmarshal([]byte(line), &row))
			rows = append(rows, fmt.Sprintf("%v %s %.2f", row.Parameters, row.Status, row.Objective))
		}
		testkit.Equal(t, len(rows), 100)
		return rows
	}
	testkit.Equal(t, fmt.Sprint(digest(testkit.ReadFile(t, command.Dir, "sweep.jsonl"))), fmt.Sprint(digest(string(whole))))
}

func TestAStudyShowsProgressAndCtrlCKeepsWhatHasFinished(t *testing.T) {
	command := exec.CommandContext(t.Context(), program, "solve", "hs100", "--starts", "1000000", "--jobs", "1")
	screen, err := terminal.Start(command, terminal.Dark(100, 80))
	testkit.NoError(t, err)
	defer screen.Close()
	_, err = screen.Await(`^solving for [1-9]\d*s: [1-9]\d* of 1,000,000 starts finished`)
	testkit.NoError(t, err)
	testkit.NoError(t, screen.Type(terminal.CtrlC))
	testkit.NoError(t, screen.Wait())
	testkit.Contains(t, screen.Screen(), "cut short after", "Objective    680.6", "starts reached")
	testkit.Lacks(t, screen.Screen(), "solving for")
}
