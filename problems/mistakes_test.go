package problems_test

import (
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/problems"
)

var update = flag.Bool("update-messages", false, "rewrite the expected messages in testdata")

// mistakeCase is a faulty file and the message that it must get.
type mistakeCase struct{ name, file, message string }

const mistakesPath = "testdata/mistakes.txt"

// mistakeCases reads cases of the form "=== name", the file, "---", the message.
func mistakeCases(t testing.TB) (cases []mistakeCase) {
	t.Helper()
	data, err := os.ReadFile(mistakesPath)
	if err != nil {
		t.Fatal(err)
	}
	for _, block := range strings.Split("\n"+strings.ReplaceAll(string(data), "\r", ""), "\n=== ")[1:] {
		name, rest, _ := strings.Cut(block, "\n")
		file, message, _ := strings.Cut(rest, "---\n")
		cases = append(cases, mistakeCase{name, file, strings.TrimSpace(message)})
	}
	return cases
}

func source(text string) problems.Source {
	return problems.Source{Format: problems.TOML, Name: "p.toml", Data: []byte(text)}
}

func TestMistakesGetTheirMessages(t *testing.T) {
	var rewritten []string
	for _, c := range mistakeCases(t) {
		got := "accepted"
		if _, err := source(c.file).Compile(); err != nil {
			got = err.Error()
		}
		if got == "accepted" || got != c.message && !*update {
			t.Errorf("%s:\n%s\nwant:\n%s", c.name, got, c.message)
		}
		rewritten = append(rewritten, "=== "+c.name+"\n"+c.file+"---\n"+got+"\n")
	}
	if *update {
		if err := os.WriteFile(mistakesPath, []byte(strings.Join(rewritten, "\n")), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}
