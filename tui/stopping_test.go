//go:build unix

package tui_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestAnOptimalRunMeetsEveryConditionForStopping(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(box)
	u.types("c", `✓ precise enough.*✓ nothing to gain.*all met.*✓ optimal`)
	u.types("0", `◀ history.*✗ nothing to gain +\S+× over.*\d to go`)
}

func TestAnAcceptableRunSaysWhatReplacedItsUnmetConditions(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens("minimize = 'max((x - 1)^2 + y^2, (x + 1)^2 + y^2)'\nvariables = { x = 0.7, y = 2 }")
	u.types("c", `– no slope left.*✓ no better point.*\d waived.*✓ acceptable +The minimum lies at a kink`)
	testkit.Lacks(t, u.Screen(), "✗")
}

func TestASaddlePointIsNotShownAsASolution(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens("minimize = 'x^2 + (y^2 - 1)^2'\nvariables = { x = 0, y = 0 }")
	u.sees(`met, but not confirmed`)
	u.types("n4", `step +curvature: along negative curvature.*no line search`)
	testkit.Lacks(t, u.Screen(), "‖d‖")
}

func TestALogOfTheFirstReleaseShowsItsOwnConditions(t *testing.T) {
	t.Parallel()
	log, err := filepath.Abs("../testdata/session-v1.jsonl")
	testkit.NoError(t, err)
	u := newUser(t).starts("replay", log)
	u.types("7g1", `✓ precise enough.*all met.*✓ optimal`)
	testkit.Lacks(t, u.Screen(), "nothing to gain")
	u.types("0l4", `step +regular: from the QP.*Armijo`)
}

func TestAStepOnTheSparsePathIsJudgedByTheFilter(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.saves("model.toml", "minimize = 'x^4 + y^4'\nvariables = { x = 3, y = 1 }\nconstraints.line = 'x + 2*y == 1'")
	u.starts("model.toml", "--linear-algebra", "sparse").resizes(120, 36)
	u.types("n4", `step +regular: from the sparse Newton equations.*must lower Φ or the violation.*tangent.*by the filter`)
	testkit.Lacks(t, u.Screen(), "Armijo", "penalty", "QP")
}

func TestALongVerdictEndsWithAWholeSentence(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("a_long_name_", 5)
	u := newUser(t).opens("variables.x = 0\nconstraints = { " + long + "1 = 'x^3 >= 2', " + long + "2 = 'x^3 <= 1' }")
	verdict := u.types("c", `\n ✗ infeasible (.*)Press 8 for the diagnosis`)[1]
	testkit.Lacks(t, verdict, "…")
}

func TestOnlyConditionsThatSaySomethingAreListed(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens("variables.x = 1\nconstraints.root = 'x^2 == 2'")
	u.types("c", `✓ constraints hold.*all met`)
	testkit.Lacks(t, u.Screen(), "slope", "complementarity", "wrong sign", "objective")

	u.saves("bowl.toml", "minimize = '(x - 3)^4'\nvariables.x = 0")
	u.starts("bowl.toml", "--linear-algebra", "sparse").sees(`✗ no slope left.*to go`)
	testkit.Lacks(t, u.Screen(), "✓ nothing to gain", "✓ next step tiny")
}
