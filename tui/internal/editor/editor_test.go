package editor

import (
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
)

func TestAnItemIsFoundInAnyWayOfWritingTOML(t *testing.T) {
	const file = "\ufeff" + `about = """
x = 1
"""
maximise = "x + y"
parameters.x = 2
constraints = { cap = "x <= 1" }
[variables]
y = { start = 1, x = 0 }
"a b" = 1
[variables.x]
size = 3
oops
`
	for item, want := range map[Item]int{
		{Part: Objective}: 4, {Part: Parameter, Name: "x"}: 5, {Part: Constraint, Name: "cap"}: 6, {Part: Variable, Name: "gone"}: 7,
		{Part: Variable, Name: "y"}: 8, {Part: Variable, Name: "a b"}: 9, {Part: Variable, Name: "x[2]"}: 10,
	} {
		testkit.Equal(t, Line(problems.TOML, []byte(file), item), want)
		testkit.Equal(t, Line(problems.TOML, []byte(strings.ReplaceAll(file, "\n", "\r\n")), item), want)
	}
	testkit.Equal(t, Line(problems.TOML, []byte("\xff\xfe[\x00"), Item{}), 1)
}

func TestAModelsConstraintIsFoundByItsNumber(t *testing.T) {
	testkit.Equal(t, Line(problems.NL, []byte("g3\nC10\nn0\nC1\t#cap\nn0\n"), Item{Part: Constraint, Index: 1}), 4)
}

func TestEachEditorIsToldThePlaceInItsOwnWay(t *testing.T) {
	for editor, want := range map[string]string{"nano": "+7 a.toml", `"/my apps/code" --wait`: "--goto a.toml:7", "hx": "a.toml:7"} {
		program, _ := firstWord(editor)
		testkit.Equal(t, strings.Join(arguments(program, "a.toml", 7), " "), want)
	}
}
