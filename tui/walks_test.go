//go:build unix

package tui_test

import (
	"os"
	"os/exec"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/terminal"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// valley meets its constraint only after several iterations.
const valley = `minimize = "100*(y - x^2)^2 + (1 - x)^2"
variables = { x = -0.5, y = 0.1 }
constraints.wall = "x + y <= 1.4"
options.binding-threshold = 0.1
`

func TestPickStepEditRerunExportAndQuit(t *testing.T) {
	t.Parallel()
	u := newUser(t).starts()
	u.types("/hs071", `4 variables · 2 constraints`)
	u.types("\r", `Hock-Schittkowski 71.*paused +iteration 0 of 0 +run 1`)
	u.steps(2)
	u.types("2", `Constraints and bounds.*product.*= sphere.*x\[1\] ≥ 1`)
	u.types("o", `▸ tolerance +1e-5`)
	u.types("\r1e-7\r", `tolerance +1e-7 \*`)
	u.types("r", `✓ optimal +iteration \d+ of \d+ +run 2`)
	u.types("7", `1 +tolerance=1e-07 at 2 +‖ paused`)
	u.sees(`2 +tolerance=1e-07 +✓ optimal[^\n]* 17\.01401`)
	u.types("e", `file +hs071.jsonl`)
	u.types("\r", `Wrote`)
	u.quits()
	testkit.Lacks(t, u.Screen(), "kept")

	testkit.Contains(t, testkit.ReadFile(t, u.path("hs071.jsonl")), `"tolerance=1e-07"`, `"optimal"`, `sum(i in 1..4, x[i]^2) == 40`)
	report, err := exec.Command(program(t), "export", u.path("hs071.jsonl"), "--format", "text").Output()
	testkit.NoError(t, err)
	testkit.Contains(t, string(report), "after iteration 2, tolerance was set to 1e-07", "17.01401")
}

func TestFindTheTwoConstraintsThatConflict(t *testing.T) {
	t.Parallel()
	u := newUser(t).starts("conflict")
	u.types("c", `✗ infeasible .*Press 8 for the diagnosis`)
	involved := u.types("8", `Conflicting constraints.*involved(.*)what to try`)[1]
	testkit.Contains(t, involved, "area: length * width >= 50", "fence: 2*(length + width) <= 24")
	testkit.Lacks(t, involved, "path", "shape")
}

func TestForkWhereAConstraintJoinedAndCompareTheRuns(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.saves("valley.toml", valley)
	u.starts("valley.toml").types("c", `✓ optimal`)
	u.types("20", `history +iteration 0 of.*▸ ○ wall`)
	joined := u.types("]", `▸ joined at (\d+)`)[1]
	u.sees(`iteration ` + joined + ` of`)
	u.types("f", `Run 2 forks from iteration `+joined+` of run 1`)
	u.types("o/binding\r0.001\r", `binding-threshold is 0.001 from`)
	u.types("c", `✓ optimal +iteration \d+ of \d+ +run 2`)
	runs := u.types("7", `1 +as opened +✓ optimal[^\n]* (0\.\d{5})\d* .*2 +fork of 1 at[^\n]*✓ optimal[^\n]* (0\.\d{5})\d* .*─ run 1 +─ run 2`)
	testkit.Equal(t, runs[1], runs[2])
	u.sees(`fork of 1 at ` + joined + `, binding-threshold=0.001`)
}

func TestReplayAndRerunWithoutTheProblemFile(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.saves("valley.toml", valley)
	last := u.starts("valley.toml").types("c", `✓ optimal +iteration (\d+) of`)[1]
	u.types("e\r", `Wrote`)
	u.quits()
	testkit.NoError(t, os.Remove(u.path("valley.toml")))

	u.starts("replay", "valley.jsonl").sees(`✓ optimal +iteration ` + last + ` of ` + last + ` +run 1`)
	u.types(terminal.Left+"5", `history.*Map: x across, y up.*wall`)
	u.types("r", `✓ optimal +iteration `+last+` of `+last+` +run 2`)
	runs := u.types("7", `as opened +(✓ optimal[^\n│]*).*rerun +(✓ optimal[^\n│]*)│`)
	testkit.Equal(t, runs[1], runs[2])
}

func TestTheScreenFollowsTheWindowAndTheMouse(t *testing.T) {
	t.Parallel()
	u := newUser(t).starts("hs071")
	u.types(terminal.Click(15, 1), `Constraints and bounds`)
	testkit.NoError(t, u.Resize(30, 8))
	u.sees(`too small`)
	testkit.NoError(t, u.Resize(120, 40))
	u.sees(`3 Variables.*Its multiplier`)
}

func TestNoColorLeavesNoColour(t *testing.T) {
	t.Parallel()
	command := exec.Command(program(t), "rosenbrock-disc")
	command.Env = []string{"NO_COLOR=1"}
	u := newUser(t).runs(command)
	u.types("c5", `✓ optimal.*░░░░`)
	for _, row := range u.Cells() {
		for _, cell := range row {
			if cell.Style.Fg != nil || cell.Style.Bg != nil {
				t.Fatalf("%q has a colour", cell.Content)
			}
		}
	}
}
