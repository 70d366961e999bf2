package engine_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// captures returns the first group of each match in a file.
func captures(t *testing.T, path, pattern string) (found []string) {
	t.Helper()
	text := strings.ReplaceAll(testkit.ReadFile(t, path), "\r", "")
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	if len(found) == 0 {
		t.Fatalf("nothing in %s matches %s", path, pattern)
	}
	return found
}

// sectionRows returns the rows of a section's tables that open with code, by that code.
func sectionRows(t *testing.T, page, heading string) map[string]string {
	t.Helper()
	rows := map[string]string{}
	for line := range strings.Lines(captures(t, "../docs/"+page, `(?s)\n## `+heading+`\n(.*?)(?:\n## |$)`)[0]) {
		if rest, is := strings.CutPrefix(line, "| `"); is {
			key, _, _ := strings.Cut(rest, "`")
			rows[key] = line
		}
	}
	return rows
}

func wantRowsFor(t *testing.T, rows map[string]string, keys []string) {
	t.Helper()
	for _, key := range keys {
		if rows[key] == "" {
			t.Errorf("the page has no row for %s", key)
		}
	}
	for key := range rows {
		if !slices.Contains(keys, key) {
			t.Errorf("the page has a row for %s, which the code lacks", key)
		}
	}
}

func TestDocsShowOnlyCodeThatTheExamplesRun(t *testing.T) {
	unindent := func(text string) string { return regexp.MustCompile(`(?m)^\s*(//)?\s*`).ReplaceAllString(text, "") }
	paths, err := filepath.Glob("example*_test.go")
	testkit.NoError(t, err)
	var examples string
	for _, path := range append(paths, "study/example_test.go") {
		examples += unindent(strings.ReplaceAll(testkit.ReadFile(t, path), "Output: ", ""))
	}
	examples = strings.ReplaceAll(examples, "\r", "")
	const fenced = "(?s)```(?:go|text)\n(.*?)```"
	// The first block of the package's comment is a formula.
	for _, block := range slices.Concat(captures(t, "../README.md", fenced), captures(t, "../docs/library.md", fenced), captures(t, "../docs/imsl.md", fenced),
		captures(t, "../docs/studies.md", fenced), captures(t, "doc.go", `((?://\t.*\n)+)`)[1:]) {
		if !strings.Contains(examples, unindent(block)) {
			t.Errorf("no example has:\n%s", block)
		}
	}
}

func TestStatusesPageIsInStepWithTheCode(t *testing.T) {
	statuses, rows := captures(t, "result.go", `Status = "(.*?)"`), sectionRows(t, "statuses.md", "Statuses")
	wantRowsFor(t, rows, statuses)
	testkit.Contains(t, testkit.ReadFile(t, "internal/checkpoint/check.go"), captures(t, "result.go", `Status(\w+) +Status =`)...) // Load knows them all
	exitCode := func(name string) string { return captures(t, "../internal/command/cli/cli.go", name+` += (\d+)`)[0] }
	for _, status := range statuses {
		want := exitCode("exitUnsolved")
		if engine.Status(status).Solved() {
			want = exitCode("exitOK")
		}
		testkit.Contains(t, rows[status], "` | "+want+" |")
	}
	testkit.Contains(t, testkit.ReadFile(t, "../docs/statuses.md"),
		"with "+exitCode("exitBadInput")+" for a mistake", "with "+exitCode("exitFault")+" for a fault")
	wantRowsFor(t, sectionRows(t, "statuses.md", "Errors"), captures(t, "errors.go", `Err(\w+) += `))
	wantRowsFor(t, sectionRows(t, "statuses.md", "Findings"), captures(t, "finding.go", `FindingKind = "(.*?)"`))
}

func TestIMSLPageIsInStepWithTheCode(t *testing.T) {
	var setters, exceptions []string
	rows := sectionRows(t, "imsl.md", "Options")
	for _, option := range engine.OptionTable() {
		if setter, symbol, _ := strings.Cut(option.IMSL, " "); setter != "" {
			setters = append(setters, "set"+setter)
			testkit.Contains(t, rows["set"+setter], strings.Trim(symbol, "()"), "`"+option.Name+"`")
		} else {
			testkit.Contains(t, testkit.ReadFile(t, "../docs/imsl.md"), "`"+option.Name+" = ")
		}
	}
	wantRowsFor(t, rows, setters)

	rows = sectionRows(t, "imsl.md", "Exceptions")
	for _, name := range captures(t, "errors.go", `Err(\w+) += `) {
		if name != "Unbounded" && name != "TooMuchMemory" {
			exceptions = append(exceptions, name+"Exception")
			testkit.Contains(t, rows[name+"Exception"], "`Err"+name+"`")
		}
	}
	wantRowsFor(t, rows, exceptions)

	var levels []string
	for _, name := range captures(t, "events.go", `Level(\w+) +slog.Level =`) {
		levels = append(levels, "Level."+strings.ToUpper(name))
	}
	wantRowsFor(t, sectionRows(t, "imsl.md", "Logging"), levels)
}
