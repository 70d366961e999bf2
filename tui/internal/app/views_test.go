package app

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

func solved(t *testing.T) *user {
	t.Helper()
	u := explore(t, subjectOf(t, valley))
	u.types("c")
	u.sees("✓ optimal")
	return u
}

func TestAProblemOpensPausedAndThenWaitsForNothing(t *testing.T) {
	u := explore(t, subjectOf(t, valley))
	u.sees("Valley", "paused", "iteration 0 of 0", "The start is feasible", "to go")
	for _, key := range strings.Fields("n 2 3 4 5 6 7 8 9 o") {
		u.types(key) // returns only when no timer and no task is left
	}
	testkit.Equal(t, u.awaited, 0)
	testkit.Equal(t, u.Run.Last(), 1)
}

func TestSpaceRunsAtAPaceAndPauses(t *testing.T) {
	u := explore(t, subjectOf(t, valley))
	u.types(">>")
	u.send(keyOf("space"))
	u.until(`running 30/s +iteration 3 of`)
	u.types("space")
	u.sees("paused")
	testkit.Equal(t, u.Run.Last() <= 4, true)
}

func TestAllViewsFollowTheSelectedIteration(t *testing.T) {
	u := solved(t)
	u.types("0", "right", "l", "l")
	now := u.Now()
	for view, want := range []string{
		words.Size(now.Stationarity), words.Size(1 - now.Detail.Values[0]), words.Aligned(now.Detail.X[1], 11), "From iteration 2 to 3",
		words.Fit(now.Objective, 7),
	} {
		u.types(strconv.Itoa(view + 1))
		u.sees("◀ history", "iteration 3 of", want)
	}
	u.types("6")
	u.until(`▎ +3 `)
}

func TestTheSentenceFitsAt80ColumnsInEveryIteration(t *testing.T) {
	for name, subject := range awkwardSubjects(t) {
		u := explore(t, subject, engine.MaxIterations.Set(30))
		u.types("c")
		for k := 0; k < u.Run.Last() && name != "hostile"; k++ {
			u.Select(k)
			if lines := u.sentence(78, 2); len(lines) > 2 {
				t.Errorf("%s, iteration %d: %v", name, k, lines)
			}
		}
	}
}

func TestTheWorkingSetSortsFiltersAndOpensAFormula(t *testing.T) {
	u := solved(t)
	u.types("2")
	u.until(`(?s)● disc +binding.*○ roof +slack.*○ x ≥ -2 +slack`)
	u.sees("The optimal objective", "falls by 0.1215")
	u.types("ss")
	u.until(`(?s)disc.*x ≥ -2.*roof.*by residual`)
	u.types("/roof", "enter")
	testkit.Lacks(t, u.text(), "disc")
	u.types("esc", "g", "enter")
	u.sees("x^2 + y^2 <= radius^2", words.Number(2*u.Now().Detail.X[0], 6), words.Number(2*u.Now().Detail.X[1], 6))
}

func TestAModelsConstraintIsShownWithItsLimits(t *testing.T) {
	subject, err := session.Load("../../../internal/command/ampl/testdata/tank.nl")
	testkit.NoError(t, err)
	u := explore(t, subject)
	u.types("2", "enter")
	u.until(`formula .* [=≤≥] `)
}

func TestTheStepViewShowsTheMatrixThatTheSolverHad(t *testing.T) {
	u := explore(t, awkwardSubjects(t)["wide"])
	u.types("n", "n", "n", "4", "left")
	u.sees("33×33", "log scale", "Armijo")
	testkit.Lacks(t, u.text(), "ecomputing")

	u = solved(t)
	u.types("4")
	kept, _ := u.Run.KeptMatrices(u.Selected)
	u.sees(fmt.Sprintf("%.3g", kept.Matrix[1][0]))
}

func TestTheMapZoomsPansAndFitsAgain(t *testing.T) {
	u := solved(t)
	u.types("5")
	u.sees("x across, y up", "disc", "◉")
	seen := []string{u.View()}
	for _, key := range []string{"+", "w", "a", "-"} {
		u.types(key)
		testkit.Equal(t, slices.Contains(seen, u.View()), false)
		seen = append(seen, u.View())
	}
	u.types("z")
	testkit.Equal(t, u.View(), seen[0])
	u.types("down", "x")
	u.sees("y across, x up")
}

func TestTheLogChangesLevelFitsAndSearches(t *testing.T) {
	u := solved(t)
	u.types("6")
	testkit.Lacks(t, u.text(), "direction")
	for range 3 {
		u.types("v", "0", "l")
		u.sees("direction")
		testkit.Lacks(t, u.text(), "…│")
	}
	u.types("VV", "/joined", "enter")
	testkit.Equal(t, u.Selected, u.Run.Membership(engine.Ref{})[0].Number)
	u.types("/zebra", "enter")
	u.sees(`no "zebra" at FINE`)
}

func TestADiagnosisOffersItsRemedyOnOneKey(t *testing.T) {
	u := explore(t, subjectOf(t, valley), engine.MaxIterations.Set(8))
	u.types("c")
	u.sees("iteration-limit", "Press 8 for the diagnosis")
	u.types("8")
	u.sees("enter reruns with max-iterations")
	u.types("enter")
	u.sees("run 2", "✓ optimal", "Nothing looks wrong")
}

func TestARunThatFailsAtItsStartOpensOnTheDiagnosis(t *testing.T) {
	u := explore(t, subjectOf(t, "minimize = \"x - log(x - 70)\"\nvariables.x = -900"), engine.Recovery.Set(false))
	u.sees("evaluation-error", "Undefined", "enter edit x.start")
	u.types("enter", "80", "enter", "c")
	u.sees("run 2", "✓ optimal")
}

func TestTheMouseChoosesViewsIterationsAndKeys(t *testing.T) {
	u := explore(t, subjectOf(t, valley))
	for range 3 {
		u.mouseOn("n step", tea.MouseButtonLeft)
	}
	u.mouseOn("▸ 3", tea.MouseButtonWheelUp)
	u.sees("iteration 2 of 3")
	u.mouseOn(words.Aligned(u.Run.Frames[0].Objective, 10), tea.MouseButtonLeft)
	u.sees("iteration 0 of 3")
	u.mouseOn("7 Runs", tea.MouseButtonLeft)
	u.sees("as opened")
}

func TestTheTerminalsAnswerChoosesTheThemeAndPressesNoKey(t *testing.T) {
	u := explore(t, subjectOf(t, valley))
	before := u.text()
	u.send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("]"), Alt: true})
	u.types("11;rgb:ffff/", "fefe/eeee")
	u.send(tea.KeyMsg{Type: tea.KeyCtrlG})
	testkit.Equal(t, u.theme.Dark(), false)
	testkit.Equal(t, u.text(), before)
}

func TestOnlyTheRowsThatDifferAreRepainted(t *testing.T) {
	testkit.Equal(t, repaint(picture{frame: "a\nb\nc"}, picture{frame: "a\nB\nc"}), "\x1b[2;1HB")
	testkit.Contains(t, repaint(picture{frame: "a\nb"}, picture{frame: "a\nb", wipes: 1}), "\x1b[2J", "a", "b")
}

func TestAPanicOfTheExplorersOwnEndsItAndKeepsTheSession(t *testing.T) {
	u := solved(t)
	_, command := u.Update(then(func() { panic("a slip") }))
	testkit.Equal[tea.Msg](t, command(), tea.QuitMsg{})
	testkit.ErrorContains(t, u.fault, "a slip")
	testkit.Contains(t, u.quit(), "The session is kept")
}

func TestTheVerdictNamesTheBestIterationIfItIsNotTheLast(t *testing.T) {
	u := solved(t)
	testkit.Equal(t, strings.Contains(u.text(), "best point"), false)
	u.Run.Finished.Result.Objective = u.Run.Frames[1].Objective
	u.types("1")
	u.sees("The best point is iteration 1.")
}

func TestARunawayIsBoundedOnTheSideThatItRanTo(t *testing.T) {
	for objective, bound := range map[string]string{"x": "x.min", "-x": "x.max"} {
		u := explore(t, subjectOf(t, "minimize = '"+objective+"'\n[variables]\nx = 1"))
		u.types("c", "8")
		u.sees("edit " + bound)
	}
}
