package problems

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestNLModelAsPeopleSaveIt(t *testing.T) {
	text := strings.ReplaceAll(testkit.ReadFile(t, "internal/nl/testdata/kiln.nl"), "\r", "")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	testkit.NoError(t, err)
	for _, data := range []string{text, wide, strings.ReplaceAll(text, "\n", "\r")} {
		p, err := Source{Format: NL, Name: "runs/kiln.nl", Data: []byte(data), Columns: []byte("d\xe9bit\r\ny\r\n")}.Compile()
		testkit.NoError(t, err)
		testkit.Equal(t, p.Name, "kiln")
		testkit.Equal(t, p.ObjectiveFormula, "2*y + (1 + (débit + 3*y)*(débit + 3*y)^2)")
		testkit.Equal(t, p.ConstraintFormulas[2], "0.5*débit - 1.25*x[3]")
		testkit.Contains(t, strings.Join(p.Notes, " "), "not smooth: it uses >, if and min in c[1] and c[2]")
	}
	_, err = Source{Format: NL, Name: "kiln.nl", Data: []byte(text), Rows: []byte("abc\x00\x00\x00")}.Compile()
	testkit.ErrorContains(t, err, "kiln.row: this is not a text file")
}

func TestNLSettings(t *testing.T) {
	source := Source{Format: NL, Name: "kiln.nl", Data: []byte(strings.TrimSpace(testkit.ReadFile(t, "internal/nl/testdata/kiln.nl")))}
	p, err := source.Set("negate_objective", "1").Set("x[1].start", "2").Compile()
	testkit.NoError(t, err)
	testkit.Equal(t, modelinfo.Of(p.Problem).Hints.ObjectiveFactor, -1)
	testkit.Equal(t, modelinfo.Of(p.Problem).Hints.Multipliers[0], -0.5)
	testkit.Contains(t, p.Notes[0], "no line break")
	for name, want := range map[string]string{"objno": "counted from 1", "relax_integrality": "must be 0 or 1", "n": "no parameters"} {
		_, err := source.Set(name, "-2").Compile()
		testkit.ErrorContains(t, err, "kiln.nl: ", want)
	}
}
