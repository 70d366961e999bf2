package app

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/panes"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// manual returns what stands between two marks on the explorer's page.
func manual(t *testing.T, from, to string) string {
	t.Helper()
	_, text, _ := strings.Cut(strings.ReplaceAll(testkit.ReadFile(t, "../../../docs/explorer.md"), "\r", ""), from)
	text, _, _ = strings.Cut(text, to)
	return text
}

func TestTheManualHasTheKeyMap(t *testing.T) {
	var want strings.Builder
	for _, group := range keys.Groups() {
		fmt.Fprintf(&want, "\n| %s | |\n| --- | --- |\n", group.Title)
		for _, b := range group.Bindings {
			label := strings.ReplaceAll("`"+strings.ReplaceAll(b.Label, " ", "` `")+"`", "`to`", "to")
			fmt.Fprintf(&want, "| %s | %s |\n", label, b.Help)
		}
	}
	if manual(t, "## Keys\n", "\nWith the mouse") != want.String() {
		t.Errorf("the keys in docs/explorer.md should be:\n%s", &want)
	}
}

func TestTheManualHasTheViews(t *testing.T) {
	for k, view := range panes.All() {
		testkit.Contains(t, manual(t, "## Views", "###"), fmt.Sprintf("%s` | %s |", viewKey(k), view.Name))
	}
}

func TestTheManualHasTheBreakpointsAndItsConditionsAreSound(t *testing.T) {
	section, conditions := manual(t, "## Breakpoints", "\n## "), manual(t, "```expr\n", "\n```")
	subject, err := session.Load("hs071")
	testkit.NoError(t, err)
	u := explore(t, subject)
	for _, preset := range u.Breakpoints {
		testkit.Contains(t, section, preset.Name)
	}
	for _, name := range session.ConditionNames {
		testkit.Contains(t, section, "`"+name+"`")
	}
	for condition := range strings.SplitSeq(conditions, "\n") {
		testkit.NoError(t, u.AddCondition(condition))
	}
}

func TestEveryKeyOfTheProgramIsInTheHelp(t *testing.T) {
	u := explore(t, subjectOf(t, valley))
	u.resize(160, 60)
	u.types("?")
	for _, actions := range [][]action{anywhere, solving, exploring} {
		for _, a := range actions {
			u.sees(a.Label, a.Help)
		}
	}
}

func TestTheManualHasTheConditionsForStopping(t *testing.T) {
	for _, condition := range append(slices.Clip(report.Conditions), report.NoProgress) {
		testkit.Contains(t, manual(t, "### Overview", "### Working set"), condition.Words)
	}
}
