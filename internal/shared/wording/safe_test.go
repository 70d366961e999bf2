package wording_test

import (
	"encoding/json"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestLineSpellsOutWhatWouldAct(t *testing.T) {
	for text, want := range map[string]string{
		"θ[1] ≤ 温度 <b> \ufffd": "θ[1] ≤ 温度 <b> \ufffd",
		"a\x1b[2Jb":            `a\x1b[2Jb`,
		"a\r\n\tb\x7f":         `a\r\n\tb\x7f`,
		"\u009b31m":            `\u009b31m`,
		"\x9b31m":              `\x9b31m`,
		"a\u202eb\u2028\uffff": `a\u202eb\u2028\uffff`,
	} {
		testkit.Equal(t, wording.SafeLine(text), want)
		testkit.Equal(t, wording.SafeLine(want), want)
	}
}

func TestBlockKeepsLinesAndColumns(t *testing.T) {
	testkit.Equal(t, wording.SafeBlock("\ta\a\r\n ^\n"), " a\\a\n ^\n")
}

func TestCellDisarmsFormulas(t *testing.T) {
	for text, want := range map[string]string{"=1+1": "'=1+1", "@x": "'@x", "  =x": "'  =x", "-x": "'-x", "+x": "'+x", "\t=x": `\t=x`, "x-1": "x-1", "": ""} {
		testkit.Equal(t, wording.SafeCell(text), want)
	}
}

func TestJSONKeepsItsValue(t *testing.T) {
	const text = "θ\u009b\u202e\x7f\x1b"
	plain, err := json.Marshal(text)
	testkit.NoError(t, err)
	escaped := wording.SafeJSON(plain)
	testkit.Equal(t, string(escaped), `"θ\u009b\u202e\u007f\u001b"`)
	var back string
	testkit.NoError(t, json.Unmarshal(escaped, &back))
	testkit.Equal(t, back, text)
}
