//go:build unix

package tui_test

import (
	"testing"
)

// ripples has a minimum near each multiple of 2π, and the best near 0.
const ripples = `minimize = "x^2/100 - cos(x)"
[variables]
x = { min = -8, max = 8, start = 6 }
`

const capped = `minimize = "(x - wish)^2 + sqrt(wish)"
[parameters]
wish = 1
[variables]
x = {}
[constraints]
cap = "x <= 3"
`

func TestListTheMinimaAndOpenOne(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(ripples)
	u.types("N\x15none\r", `must be a whole number`)
	u.types("\x1520\r", `20 starts reached 3 distinct minima.*▸ +-1\.0.*-0\.61.*-0\.61.*all 20 done`)
	u.types("\r", `run 2.*Run 2: start \d+ of run 1`)
	u.types("n", `iteration 1 of 1`)
	u.types("c", `optimal.*-1\b`)
	u.types("u", `Multistart on run 1`)
}

func TestPlotASweepAndOpenARow(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(capped)
	u.types("W", `wish=0\.5\.\.2:16`)
	u.types("\x15whish=1..2:3\r", `✗.*whish`)
	u.types("\x15wish=[-1,1,2,4,5]\r", `objective by wish.*◆.*sqrt of -1.*-1 +✗.*all 5 done`)
	u.types("]", `▸ +4 +✓ optimal +3 +3 .*\+cap`)
	u.types("/mult\r", `cap\.multiplier by wish.*▸ +4 +✓ optimal +3 +-2 `)
	u.types("\r", `Run 2: wish=4`)
	u.types("c", `optimal`)
	u.types("7", `wish=4 +✓ optimal.* 3\.0`)
}

func TestTryRemediesAndOpenOne(t *testing.T) {
	t.Parallel()
	u := newUser(t).starts("hs100", "--max-iterations", "3")
	u.types("t", `remedies are for a run that has failed`)
	u.types("c", `t try remedies`)
	u.types("t", `▸ more iterations +✓ optimal +680\.63.*restart from[^✓]*✗.*all \d done.*--max-iterations=`)
	u.types("\r", `Run 2: more iterations`)
	u.types("c", `✓ optimal`)
	u.types("t", `needs no remedy`)
}

func TestOpenTheRelaxationOfAnInfeasibleModel(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens("minimize = \"x\"\n[variables]\nx = { max = 2 }\n[constraints]\nneed = \"x >= 5\"\n")
	u.types("c", `infeasible.*t try remedies`)
	u.types("t", `▸ relax the bounds +✓ optimal.*done.*changes the model.*--set=x\.max=5`)
	u.types("\r", `x ≤ 5.*Run 2: relax the bounds`)
	u.types("c", `✓ optimal`)
}

func TestTheKeysWorkDuringAStudy(t *testing.T) {
	t.Parallel()
	u := newUser(t).starts("cable")
	u.types("N\x1510001\r", `at most 10000 runs`)
	u.types("\x1510000\r", `solving: [1-9]`)
	u.types("n", `iteration 1 of 1.*solving`)
	u.types("S", `starts? reached.*stopped after [1-9]`)
	u.types("N\r", `solving`)
	u.quits()
}
