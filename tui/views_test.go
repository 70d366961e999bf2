//go:build unix

package tui_test

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/terminal"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// ramp has its solution at x[i] = min(i/n, 0.5), where the second half of cap binds.
const ramp = `minimize = "sum(i in 1..n, (x[i] - i/n)^2 + (y[i] - x[i]^2)^2)"
parameters.n = 20
variables = { x = { size = "n", start = 0.8 }, y = { size = "n", min = -0.1 } }
constraints.floor = { for = "i in 1..n", holds = "x[i] + y[i] >= -3" }
constraints.cap = { for = "i in 1..n", holds = "x[i] <= 0.5" }
`

// braille matches a cell of a curve.
const braille = `[⠁-⣿]`

func TestTheFirstScreenStatesTheProblemInWords(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(box)
	u.sees(`minimise +width\*depth.*objective +27 .*violated +shelf.*space runs the solver`)
	u.sees(`✗ constraints hold`)
	if notation := regexp.MustCompile(`\de[-+]\d|[λ∇‖σ]\S|criterion`).FindString(u.Screen()); notation != "" {
		t.Errorf("the first screen has %q:\n%s", notation, u.Screen())
	}
	u.types("n", `Iterations.*To stop.*constraints hold.*no wrong sign.*no slope left`)
	testkit.Lacks(t, u.Screen(), "criterion", "λ", "∇")
	u.types("?G", `no slope left +To stop: `)
}

func TestAProblemWithoutAnObjectiveIsNotMinimised(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens("variables.x = 1\nconstraints.root = 'x^2 == 2'")
	u.sees(`find +a feasible point`)
	u.types("6", `find a feasible point, with 1 variable`)
	testkit.Lacks(t, u.Screen(), "minimise")
}

func TestAStepHasOneNameInEveryView(t *testing.T) {
	t.Parallel()
	u := newUser(t).starts("dependent")
	for _, k := range []string{"1", "2"} {
		name := u.types("1n", `▸ `+k+` [^│]* ([a-z]+) *│`)[1]
		u.types("4", `to `+k+` .*step +`+name+`:`)
		u.types("6", `▎ +`+k+` [^│]* `+name+` *│`)
	}
}

// A multiplier is the objective's change per unit of the bound, so that of an upper bound is rightly negative.
func TestAMultiplierHasOneSignOnScreen(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens("minimize = '(x - 3)^2 + y^2'\nvariables = { x = 0, y = 1 }\nconstraints = { low = 'x >= 0', high = 'x + y <= 1' }")
	u.types("c", `✓ optimal.*no wrong sign`)
	u.sees(`✓ no wrong sign.*high [^│]* -2 |high [^│]* -2 .*✓ no wrong sign`)
	u.types("2j", `falls by 2 `)
	u.resizes(120, 50)
	u.types("0"+"6v", `λ of the wrong sign +\d`)
}

// The log is edited, since whether a solve drops a constraint depends on its path.
func TestAConstraintLeavesForTheWrongSign(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.saves("box.toml", box)
	testkit.NoError(t, exec.Command(program(t), "solve", u.path("box.toml"), "--log", u.path("box.jsonl")).Run())
	log := testkit.ReadFile(t, u.path("box.jsonl"))
	u.saves("box.jsonl", regexp.MustCompile(`"entered":true,"cause":"\w+"`).ReplaceAllString(log, `"entered":false,"cause":"negative-multiplier"`))
	u.starts("replay", "box.jsonl").types("2j", `left at \d+:[^a-z]+its multiplier had the wrong sign`)
	u.types("06v/volume: its\r", `- left +volume: its multiplier had the wrong sign`)
}

func TestFamiliesFoldWithTheWorstFirst(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(ramp)
	u.sees(`violated +cap\[1\] and 19 more`)
	u.types("2", `▸ \+ cap\[\*\] +20 +\[1\] +violated[^\n]*✗✗✗✗.*\+ floor\[\*\] +20 .*Of 20, 20 are violated`)
	u.types("c", `✓ optimal.*▸ \+ cap\[\*\] +20 +\[20\] +binding[^\n]* ·+▄?█+ `)
	u.types("\r", `▸ − cap\[\*\].*● cap\[20\].*● cap\[19\]`)
	u.types("j"+terminal.Escape, `▸ \+ cap\[\*\]`)
	u.types("/floor[1\r", `floor\[1\].*floor\[10\]`)
	u.types("3", `\+ x\[\*\] +20 `)
	u.sees(`\+ y\[\*\] +20 `)
}

func TestNoCountIsCutShortOnAWideScreen(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens("minimize = 'sum(i in 1..1000, x[i])'\nvariables.x = { size = 1000, min = 0, start = 0 }")
	u.resizes(200, 50)
	u.types("c", `✓ optimal.* 0 [^│]* 1000 `)
	for _, view := range []struct{ key, shows string }{{"1", `Iterations`}, {"2", `Constraints and bounds.* 1,000 `}, {"3", `╭ Variables.*of 1,001`}, {"7", `as opened`}} {
		u.types(view.key, view.shows)
		if cut := regexp.MustCompile(`\d…`).FindString(u.Screen()); cut != "" {
			t.Errorf("view %s has %q:\n%s", view.key, cut, u.Screen())
		}
	}
}

func TestAVectorIsPlottedAsItTakesShape(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(ramp)
	u.types("9", `╭ x\[\*\] .*0\.8┤•`)
	u.types("c", `✓ optimal.*╭ x\[\*\] .*0\.5┤[^\n]*•.*0\.1┤`)
	u.types("j", `╭ y\[\*\] .*┄ bounds`)
	u.types("kx", `╭ y\[\*\] against x\[\*\].*`+braille)
}

func TestAMatrixIsAHeatMap(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens("minimize = 'sum(i in 1..3, sum(j in 1..4, (a[i,j] - i*j)^2))'\nvariables.a = { size = [3, 4], max = 8.5 }")
	u.types("c", `✓ optimal`)
	u.types("9", `╭ a\[\*\] .*1 [█ ]+ 8\.5.*at a bound`)
}

func TestAFitIsPlottedAgainstItsData(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.saves("line.csv", "t,volts\n3,7.5\n0,1.5\n1,2.5\n2,4.5\n") // 1 + 2t, and residuals of ±0.5
	u.opens("minimize = 'sum((line.volts - a - b*line.t)^2)'\ndata.line = 'line.csv'\nvariables = { a = 0, b = 0 }")
	u.types("9", `volts against t .*○ data +─ model.*4 points · rms residual 4\.61`)
	u.types("c", `✓ optimal.*`+braille+`.*rms residual 0\.5 `)
	testkit.Equal(t, strings.Count(u.Screen(), "○"), 1+4)
	u.types("j", `volts minus the model.*○[^\n]*○.*0┤.*○[^\n]*○`)
}

func TestTheJacobiansPatternMarksTheViolatedRows(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(ramp)
	u.types("9G", `Jacobian.*floor\[\*\] +`+braille+`.*cap\[\*\] ✗`+braille+`.*60 nonzeros · ✗ 20 violated`)
	u.types("c", `✓ optimal.*60 nonzeros ╯`)
	testkit.Lacks(t, u.Screen(), "✗")
}

func TestTheMapsKeyTellsContoursFromConstraints(t *testing.T) {
	t.Parallel()
	key := newUser(t).opens(valley).types("5", `(\S+) contours.*│ (\S+) constraint`)
	testkit.Equal(t, strings.ContainsAny(key[1], key[2]), false)
}

func TestASlowSolveShowsItsTime(t *testing.T) {
	t.Parallel()
	u := guest(t, "hangs")
	u.saves("mishap", "")
	u.types("c", `solving \d+ s`)
}

func TestAProblemWithoutConstraintsShowsItsVariablesInstead(t *testing.T) {
	t.Parallel()
	data := strings.Repeat("1.25, ", 200)
	u := newUser(t).opens("minimize = 'sum(i in 1..200, (y[i] - a)^2) + (b - 2)^2'\nparameters.y = [" + data + "]\nvariables = { a = 0, b = 0 }")
	u.sees(`over +a, b *│\n│ where +y = [^\n]*… *│\n│ +│`)
	u.types("c", `╭ Variables.* a +1\.25.*✓ optimal`)
	testkit.Lacks(t, u.Screen(), "viol.", "╭ Working set", "constraints hold", "wrong sign", "complementarity")
	u.types("2", `no constraints and no bounds`)
	testkit.Lacks(t, u.Screen(), "enter formula")
	u.types("5", `╭ Key.*undefined`)
	testkit.Lacks(t, u.Screen(), "infeasible")
}

func TestLongFamiliesKeepTheirStripsAt80Columns(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(`minimize = "sum(i in 1..n, (force[i] - i/n)^2)"
parameters.n = 1000
variables = { force = { size = "n", min = -0.75, max = 0.75 } }
constraints.first = "force[1] == 0.5"`)
	u.types("c", `residual +binds .*force\[\*\] ≤ 0\.75 +1,000 [^\n]*·▄?█.*✓ optimal`)
	u.types("2", `multiplier +binds .*force\[\*\] ≤ 0\.75 [^\n]*·▄?█.*= first [^\n]* █ `)
}

func TestTheTabsKeepTheirNamesBesideTheStudies(t *testing.T) {
	t.Parallel()
	newUser(t).opens(box).types("u", `1 Over.*9 Plot +Studies`)
}

func TestABadlyScaledMatrixShowsItsWholeDiagonal(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.saves("model.toml", "minimize = 'sum(i in 1..8, 10^i * x[i]^4)'\nvariables.x = { size = 8, start = 1 }")
	command := exec.Command(program(t), "model.toml", "--hessian", "exact")
	command.Env = []string{"NO_COLOR=1"}
	u.runs(command).types("n4", `x\[1\] [░▒▓█].*x\[8\] [· ]+[░▒▓█]`)
}

func TestAConflictNamesTheBoundsOnBothSidesOfAFamily(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens("variables.u = { size = 20, min = -1, max = 1 }\nconstraints.push = 'sum(i in 1..10, u[i] - u[i+10]) >= 30'")
	u.types("c8", `involved +u\[1\] ≤ 1 .* u\[11\] ≥ -1 `)
}

func TestATallerOverviewHasTheVariables(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(box)
	u.resizes(120, 36)
	u.types("c", `╭ Working set.*╭ Variables.* width .*✓ optimal`)
}
