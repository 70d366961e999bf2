package problems_test

import (
	"cmp"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
	"github.com/minconnlp/minconnlp-tui/problems/internal/table"
)

// inManual returns the manual's matches of a pattern, of which there must be some.
func inManual(t testing.TB, pattern string) [][]string {
	t.Helper()
	page := strings.ReplaceAll(testkit.ReadFile(t, "../docs/problem-files.md"), "\r", "")
	matches := regexp.MustCompile(pattern).FindAllStringSubmatch(page, -1)
	if matches == nil {
		t.Fatalf("the manual has nothing like %s", pattern)
	}
	return matches
}

// manualsFile returns the block that begins with a file's name, without that line.
func manualsFile(t testing.TB, name string) string {
	return inManual(t, "(?s)```\\w+\n# "+regexp.QuoteMeta(name)+"\n(.*?)```")[0][1]
}

func TestManualsFilesDoWhatItSays(t *testing.T) {
	folder := folderWith(t, "readings.csv", manualsFile(t, "readings.csv"), "returns.csv", garchReturns(200).csv())
	for _, example := range inManual(t, "(?s)```toml\n(.*?)```(?:\n\ngets:\n\n```text\n(.*?)\n```)?") {
		s := problems.Source{Format: problems.TOML, Name: "box.toml", Path: filepath.Join(folder, "box.toml"), Data: []byte(example[1])}
		if message := example[2]; message != "" {
			_, err := s.Compile()
			testkit.ErrorContains(t, err, message)
		} else if p := compile(t, s); !p.Simulated() {
			p.Expect = cmp.Or(p.Expect, &problems.Expect{Status: engine.StatusOptimal})
			meetsExpectation(t, p)
		}
	}
}

func TestManualsPythonSimulatorIsOptimised(t *testing.T) {
	if exec.Command("python3", "-V").Run() != nil {
		t.Skip("there is no python3")
	}
	problem, command := manualsFile(t, "bracket.toml"), inManual(t, `--simulator '(.*)' --threads 2`)[0][1]
	t.Chdir(folderWith(t, "bracket.py", manualsFile(t, "bracket.py")))
	p, _ := simulated(t, problem+"[options]\nthreads = 2", command, time.Minute)
	// Every step is at the allowed stress.
	p.Expect = &problems.Expect{Status: engine.StatusOptimal, Tolerance: 1e-6, Objective: new(15.7 * (math.Sqrt(180) + math.Sqrt(120) + math.Sqrt(60)))}
	meetsExpectation(t, p)
}

func TestManualsFormulasHaveTheirValues(t *testing.T) {
	for _, row := range inManual(t, "(?m)^\\|.*\\| `([^`]*)` \\| (-?[0-9.]+) \\|$") {
		p := compile(t, source("minimize = '"+row[1]+"'\n[variables]\nv = [1, 4, 9]\nm = [[1, 2], [3, 4]]"))
		got, _ := atStart(p)
		testkit.Equal(t, strconv.FormatFloat(got, 'g', 12, 64), row[2])
	}
}

func TestManualsDefinitionsAreValid(t *testing.T) {
	const file = `minimize = "top"
parameters.n = 3
variables = { top = 1, x.size = "n" }
data.readings.text = "volts\n1\n2"
`
	for _, row := range inManual(t, "(?m)^\\| A (?:formula|function|family|recursion).* \\| `(.*)` \\|$") {
		compile(t, source(file+"[define]\n"+row[1]))
	}
	pairs := inManual(t, "conditions, as in `(for = .*)`")[0][1]
	testkit.Equal(t, len(compile(t, source(file+"[constraints.ordered]\nholds = 'x[i] <= x[j]'\n"+pairs)).Constraints), 3)
}

func TestManualListsTheFunctionsAndLimits(t *testing.T) {
	for _, name := range model.FunctionNames() {
		inManual(t, "(?m)^\\|.* `"+name+"`[ ;]")
	}
	for _, limit := range []int{limits.Variables, limits.Constraints, limits.Nesting, limits.Operations, limits.Terms, limits.Derivatives, limits.Outputs, table.MaxCells} {
		inManual(t, `\| `+strings.Fields(wording.Count(limit, "item"))[0]+` \|`)
	}
}
