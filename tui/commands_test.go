//go:build unix

package tui_test

import (
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/terminal"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// box has its solution at width = depth = 2 and height = 1, with an area of 12.
const box = `name = "Open box"
minimize = "width*depth + 2*height*(width + depth)"

[parameters]
needed = 4

[variables]
width = { start = 1, min = 0.1 }
depth = { start = 3, min = 0.1 }
height = { start = 3, min = 0.1, max = 5 }

[constraints]
shelf = "depth <= 2.5"
volume = "width*depth*height >= needed"
`

// alt returns what the terminal sends for keys typed with Alt.
func alt(keys string) string {
	return terminal.Escape + strings.Join(strings.Split(keys, ""), terminal.Escape)
}

func TestAltMovesByWordsInEveryTextField(t *testing.T) {
	t.Parallel()
	for name, opening := range map[string]string{
		"filter": "2/", "search": "6/", "option": "o\r", "condition": "bG\r", "export": "e", "palette": ":", "picker": "p/",
	} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t).starts("hs071")
			u.types(opening+"aa bb cc", `aa bb cc`)
			u.types(alt("bbd"), `aa  cc`)
			u.types(alt("fq")+"!", `aa  cc!`)
			testkit.Lacks(t, u.Screen(), "run 2")
		})
	}
}

func TestCtrlZSuspendsAndTheShellResumes(t *testing.T) {
	t.Parallel()
	u := newUser(t).runs(exec.Command("sh", "-mc", `"$0" rosenbrock-disc; echo "back at the shell"; read -r line; fg`, program(t)))
	u.steps(1)
	u.types(terminal.CtrlZ, `back at the shell`)
	testkit.Equal(t, u.Restored(), true)
	u.types("\r", `paused +iteration 1 of 1`)
	u.types("n", `paused +iteration 2 of 2`)
	u.quits()
}

func TestADumbTerminalIsNamedAsTheCause(t *testing.T) {
	t.Parallel()
	command := exec.Command(program(t), "hs071")
	command.Env = []string{"TERM=dumb"}
	u := newUser(t).launches(command)
	testkit.ErrorContains(t, u.Wait(), "exit status")
	testkit.Contains(t, strings.ReplaceAll(u.Screen(), "\n", ""), "TERM=dumb", "solve hs071")
}

func TestReloadingOutlastsTheFilesFolder(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	saveIn := func(folder, name string) {
		testkit.NoError(t, os.Mkdir(u.path(folder), 0o777))
		u.saves(folder+"/box.toml", strings.Replace(box, "Open box", name, 1))
	}
	saveIn("models", "First")
	u.starts("models/box.toml")

	saveIn("fresh", "Second")
	testkit.NoError(t, os.Rename(u.path("models"), u.path("old")))
	testkit.NoError(t, os.Rename(u.path("fresh"), u.path("models")))
	u.sees(`^ Second.*optimal.*run 2`)

	testkit.NoError(t, os.RemoveAll(u.path("models")))
	u.types("r", `box.toml cannot be read now, so run 3 solves the problem as it was`)
	saveIn("models", "Third")
	u.sees(`^ Third.*optimal.*run 4`)
	u.saves("models/box.toml", box)
	u.sees(`^ Open box.*optimal.*run 5`)
}

func TestTheEditorOpensAtTheSelectedItemAndSavingReloads(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.saves("model.toml", box)
	u.saves("editor", `echo "editing at $1"; read -r change; sed "$change" "$2" >edited && mv edited "$2"`)
	command := exec.Command(program(t), "model.toml")
	command.Env = []string{"VISUAL=", "EDITOR=sh ./editor"}
	u.runs(command).types("2j", `▸ . volume`)
	u.types("E", `editing at \+14`)
	testkit.Equal(t, u.Restored(), true)
	u.types("s/needed = 4/needed = 0.5/\r", `✓ optimal.*run 2.*was saved`)
	u.types("3jj", `▸ height +0\.(5000|4999)`)
	u.types("E", `editing at \+10`)
	u.types("s/depth <=/depth </\r", `has a mistake`)
	u.types("E", `editing at \+13`)
}

func TestAValueAndTheSolutionAreCopied(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(box)
	isNear := func(text string, want float64) {
		t.Helper()
		got, err := strconv.ParseFloat(text, 64)
		testkit.NoError(t, err)
		if math.Abs(got-want) > 1e-4 {
			t.Errorf("%s was copied, and not %v", text, want)
		}
	}
	u.types("c", `✓ optimal`)
	u.types("y", `Copied the objective`)
	isNear(u.Clipboard(), 12)
	u.types("3jjy", `Copied height`)
	isNear(u.Clipboard(), 1)
	u.types("Y", `Copied the 3 variables`)
	cells := strings.Fields(u.Clipboard())
	for j, name := range []string{"width", "depth", "height"} {
		testkit.Equal(t, cells[2*j], name)
		isNear(cells[2*j+1], []float64{2, 2, 1}[j])
	}
}

func TestThePaletteFindsCommandsOptionsAndWords(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(box)
	u.types(":full speed\r", `✓ optimal`)
	u.types(":wrong sign", `▸ help +wrong sign.*would improve the objective`)
	u.types(terminal.Escape, `╭ Iterations`)
	u.types(":max-iter\r", `Options.*▸ max-iterations`)
	u.types(terminal.Escape, `╭ Iterations.*q quit`)
	u.types(":contours\r", `Map: `)
	u.types(":qqq", `Nothing matches`)
}

func TestARunRestartsFromTheSelectedOrTheBestPoint(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(valley)
	best := u.types("c", `✓ optimal.*▸ *\d+ +(0\.\d{5})`)[1]
	second := u.types("0ll", `history +iteration 2 of.*▸ *2 +(\d\.\d{4})`)[1]
	u.types("R", `✓ optimal.*run 2.*Run 2 starts at the point of iteration 2 of run 1`)
	u.types("0", `▸ *0 +`+second)
	u.types("B", `run 3.*Run 3 starts at the point of iteration \d+ of run 2`)
	u.types("0", `iteration 0 of.*▸ *0 +`+best)
	u.types("7", `restart of 1 at 2.*restart of 2 at`)
}

func TestTheDifferenceOfTwoRunsPutsTheLargestChangeFirst(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(box)
	u.types("c", `✓ optimal`)
	u.types("D", `only one run`)
	u.types("o/needed\r32\r", `Run 2 starts again`)
	u.types("c", `✓ optimal.*run 2`)
	u.types("D", `From run 1 to run 2.*gained +shelf.*Variables[ │]+\n│ width .*height .*depth +[\d.]+ +2\.5 +\+0\.5.*Multipliers[ │]+\n│ shelf`)
}
