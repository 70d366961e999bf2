package problems_test

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
)

// inManual returns the manual's matches of a pattern, of which there must be some.
func inManual(t *testing.T, pattern string) [][]string {
	t.Helper()
	page := strings.ReplaceAll(testkit.ReadFile(t, "../docs/problem-files.md"), "\r", "")
	matches := regexp.MustCompile(pattern).FindAllStringSubmatch(page, -1)
	if matches == nil {
		t.Fatalf("the manual has nothing like %s", pattern)
	}
	return matches
}

func TestManualsFilesDoWhatItSays(t *testing.T) {
	for _, example := range inManual(t, "(?s)```toml\n(.*?)```(?:\n\ngets:\n\n```text\n(.*?)\n```)?") {
		s := problems.Source{Format: problems.TOML, Name: "box.toml", Data: []byte(example[1])}
		if message := example[2]; message != "" {
			_, err := s.Compile()
			testkit.ErrorContains(t, err, message)
			continue
		}
		p := compile(t, s)
		if p.Expect == nil {
			p.Expect = &problems.Expect{Status: engine.StatusOptimal}
		}
		meetsExpectation(t, p)
	}
}

func TestManualsFormulasHaveTheirValues(t *testing.T) {
	for _, row := range inManual(t, "(?m)^\\|.*\\| `([^`]*)` \\| (-?[0-9.]+) \\|$") {
		p := compile(t, source("minimize = '"+row[1]+"'\n[variables]\nv = [1, 4, 9]\nm = [[1, 2], [3, 4]]"))
		got, _ := atStart(p)
		testkit.Equal(t, strconv.FormatFloat(got, 'g', 12, 64), row[2])
	}
}

func TestManualsOverridesAreTaken(t *testing.T) {
	for _, command := range inManual(t, `minconnlp-tui solve (\S+) --set (.*)`) {
		overrides := strings.Split(strings.ReplaceAll(command[2], "'", ""), " --set ")
		p := compile(t, with(open(t, command[1]), overrides...))
		p.Expect = &problems.Expect{Status: engine.StatusOptimal}
		meetsExpectation(t, p)
	}
}

func TestManualListsTheFunctionsAndLimits(t *testing.T) {
	for _, name := range model.FunctionNames() {
		inManual(t, "(?m)^\\|.* `"+name+"`[ ;]")
	}
	for _, limit := range []int{limits.Variables, limits.Constraints, limits.Nesting, limits.Operations, limits.Terms, limits.Derivatives} {
		inManual(t, `\| `+strings.Fields(wording.Count(limit, "item"))[0]+` \|`)
	}
}
