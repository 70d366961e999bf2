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

// TestTheTutorial saves its file, runs its commands, makes its edits, presses
// its keys, and looks for its bold text.
func TestTheTutorial(t *testing.T) {
	t.Parallel()
	const file = "tank.toml"
	steps := regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)\n```$|^\\|( |(?: `[^`]+`)+ )\\| ([^\n]*)\\|$")
	u, rows := newUser(t), 0
	for _, step := range steps.FindAllStringSubmatch(strings.ReplaceAll(testkit.ReadFile(t, "../docs/tutorial.md"), "\r", ""), -1) {
		switch language, block := step[1], step[2]; language {
		case "toml":
			u.saves(file, block)
		case "sh":
			u.starts(strings.Fields(block)[1:]...)
		case "diff":
			before, after, _ := strings.Cut(block[1:], "\n+")
			text := testkit.ReadFile(t, u.path(file))
			testkit.Contains(t, text, before)
			u.saves(file, strings.Replace(text, before, after, 1))
		default:
			u.follows(strings.Fields(strings.ReplaceAll(step[3], "`", "")), step[4])
			rows++
		}
	}
	testkit.Equal(t, rows > 20, true)
}

func (u *user) follows(keys []string, outcome string) {
	u.Helper()
	// Two escapes in a row are read as two keys, and one before another key as escape and that key.
	named := strings.NewReplacer("enter", terminal.Enter, "esc", terminal.Escape, "down", terminal.Down)
	for _, key := range keys {
		if key == "q" {
			u.quits()
		} else {
			testkit.NoError(u, u.Type(named.Replace(key)))
		}
	}
	for _, bold := range regexp.MustCompile(`\*\*(.*?)\*\*`).FindAllStringSubmatch(outcome, -1) {
		u.sees(strings.ReplaceAll(regexp.QuoteMeta(bold[1]), " ", `[\s│]+`))
	}
}

func TestTheExplorersPageHasCommandsThatOpenIt(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	testkit.NoError(t, exec.Command(program(t), "solve", "can", "--log", u.path("can.jsonl")).Run())
	commands := regexp.MustCompile(`(?m)^minconnlp-tui (.*)#`).FindAllStringSubmatch(testkit.ReadFile(t, "../docs/explorer.md"), -1)
	testkit.Equal(t, len(commands), 3)
	for _, command := range commands {
		u.starts(strings.Fields(command[1])...).quits()
	}
}
