package problems_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// meaning is all of a problem that its solve depends on, as far as one point shows.
func meaning(p *problems.Problem) string {
	objective, values := atStart(p)
	return fmt.Sprint(p.Outline(), objective, values, p.Options.Settings())
}

const clean = `name = "Café"
maximize = "-(größe - 2)^2 - 3*y^2"  # a comment
[parameters]
cap = 0.5
[variables]
"größe" = { start = 1.5 }
y = { start = -1, min = -5 }
[constraints]
c = "größe + y <= cap"
[options]
max-iterations = 50
`

func TestFileAsPeopleSaveIt(t *testing.T) {
	encode := func(e encoding.Encoding, text string) string {
		encoded, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	want := meaning(compile(t, source(clean)))
	for name, text := range map[string]string{
		"byte-order mark":   "\ufeff" + clean,
		"CRLF":              with("\n", "\r\n"),
		"CR":                with("\n", "\r"),
		"Ctrl-Z":            clean + "\x1a",
		"no last line end":  strings.TrimSpace(clean),
		"UTF-16LE":          encode(utf16.UTF16(utf16.LittleEndian, utf16.UseBOM), with("\n", "\r\n")),
		"UTF-16BE":          encode(utf16.UTF16(utf16.BigEndian, utf16.UseBOM), clean),
		"UTF-16, unmarked":  encode(utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM), clean),
		"UTF-32":            encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"Windows-1252":      encode(charmap.Windows1252, with("^2", "²", "*", "×")),
		"letter case":       with("name", "NAME", "[variables]", "[Variables]", "start", "Start", "max-iterations", "Max_Iterations"),
		"British":           with("maximize", "Maximise"),
		"bare start":        with(`"größe" = { start = 1.5 }`, "größe = 1.5"),
		"decomposed accent": with("größe +", "gro\u0308ße +"),
		"quoted numbers":    with("0.5", `"0.5"`, "1.5", `" 1.5 "`, "50", `"50"`),
		"loose numbers":     with("0.5", ".5", "-5", "−5.", "50", "5e1"),
		"pasted":            with("<=", "≤", "^2", "²", "3*", "3×", " - ", " − ", " = ", "\u00a0=\u00a0"),
		"curly quotes":      with(`"Café"`, "“Café”", `"größe + y <= cap"`, "‘größe + y <= cap’"),
		"Python's power":    with("^", "**"),
		"dotted keys":       with("y = { start = -1, min = -5 }", "y.start = -1\ny.min = -5"),
		"a table each":      with("y = { start = -1, min = -5 }", "[variables.y]\nstart = -1\nmin = -5"),
		"several lines":     with("{ start = -1, min = -5 }", "{\n start = -1, # it's [here\n min = -5,\n}", `"größe + y <= cap"`, "\"\"\"\ngröße + y\n  <= cap\"\"\""),
	} {
		if p, err := source(text).Compile(); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := meaning(p); got != want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
	}
}

func TestFileThatIsNoTextIsRefused(t *testing.T) {
	for data, want := range map[string]string{
		"PK\x03\x04\x00\x00": "p.toml: this is not a text file",
		"\xff\xfen\x00a":     "p.toml: the file ends in the middle of a character",
	} {
		if _, err := source(data).Compile(); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: %v", data, err)
		}
	}
}

func TestGuessedEncodingIsNamedWithTheMistakes(t *testing.T) {
	_, err := source("minimize = \"\xa6\xc8^2\"\n[variables]\nx = 1").Compile() // a theta in GBK
	testkit.ErrorContains(t, err, "p.toml:1:13: ", "read as Windows-1252", "save it as UTF-8")
}

func printable(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) })
}

func TestUsersTextCannotSteerTheTerminal(t *testing.T) {
	const escaped, raw = `\u001b[2J\u009b\u202e`, "\x1b[2J\u009b\u202e"
	for _, text := range []string{
		`"` + escaped + `" = 1`, `minimize = "x` + escaped + `"`, "minimize = " + raw, raw, `name = "` + raw + `"`,
		"[options]\nhessian = \"" + escaped + `"`, "[variables]\n\"" + escaped + `" = 1`,
	} {
		s := source(text).Set(raw, raw).Set(raw+".min", raw)
		s.Name = raw
		if _, err := s.Compile(); err == nil || !printable(err.Error()) {
			t.Errorf("%q: %q", text, err)
		}
	}
	p := compile(t, source(strings.ReplaceAll("name = \"@\"\n[variables]\nx = 0\n[constraints]\n\"@\" = \"abs(x) >= 1\"\n\"@@\" = \"1/x >= 1\"", "@", escaped)))
	if report := p.Check().String(); !printable(report) || !strings.Contains(report, `\x1b[2J`) || !printable(p.Notes[0]) {
		t.Errorf("%q", report)
	}
	if _, err := problems.Open(raw); err == nil || !printable(err.Error()) {
		t.Errorf("%q", err)
	}
}

func TestOpenFindsFilesBeforeTheGallery(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"can": clean, "beam.toml": clean, "m.NL": "g3", "m.col": "x\n", "stub": "g3 1 1 0\n", "a.mod": ""} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Mkdir("truss", 0o700); err != nil {
		t.Fatal(err)
	}
	if s := open(t, "can"); string(s.Data) != clean || s.Path != "can" {
		t.Errorf("can is %+v", s)
	}
	if s := open(t, "truss"); s.Path != "" || compile(t, s).Name != "Three-bar truss" {
		t.Errorf("truss is %+v", s)
	}
	if s := open(t, "m.NL"); s.Format != problems.NL || string(s.Columns) != "x\n" || open(t, "stub").Format != problems.NL {
		t.Errorf("m.NL is %+v", s)
	}
	for ref, want := range map[string]string{
		"baem.toml": "did you mean beam.toml?", "beam": "did you mean beam.toml?", "hs71": "did you mean hs071?", "hs071.toml": "did you mean hs071?",
		filepath.Join("nowhere", "x.nl"): "no such file", ".": "this is a folder", "a.mod": "as an AMPL .nl file",
	} {
		_, err := problems.Open(ref)
		if err == nil || !strings.HasPrefix(err.Error(), ref+": ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", ref, err)
		} else if errors.Is(err, fs.ErrNotExist) != strings.Contains(err.Error(), "no such") {
			t.Errorf("%s: the error hides its cause: %v", ref, err)
		}
	}
}

func TestAListMayMixEveryWayOfWritingItsItems(t *testing.T) {
	p := compile(t, source(`minimize = "x + sum(a)"
variables.x = 0
parameters.a = [1,2, # a comment
	"3", 4 , “5”, [6, 7], −8,
	9,]`))
	objective, _ := atStart(p)
	testkit.Equal(t, objective, 29)
	testkit.Equal(t, p.Parameters[0].Value, "[1, 2, 3, 4, 5, [6, 7], -8, 9]")
}
