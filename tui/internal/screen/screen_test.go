package screen

import (
	"strconv"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func drawn(width, height int, draw func(Area)) string {
	var c Canvas
	draw(c.Reset(width, height, NewTheme(termenv.TrueColor, true)))
	return ansi.Strip(c.String())
}

func TestPrintKeepsTextAsTextAndInItsPlace(t *testing.T) {
	for text, want := range map[string]string{
		"short":         "|short   |",
		"exactly8":      "|exactly8|",
		"much too long": "|much to…|",
		"\x1b[2J":       `|\x1b[2J |`,
		"a\nb\tc":       `|a\nb\tc |`,
		"変数":            "|変数    |",
		"変数変数変":         "|変数変 …|",
		"e\u0301":       "|e\u0301       |",
	} {
		testkit.Equal(t, drawn(10, 1, func(a Area) {
			a.Print(0, 0, Plain("|        |"))
			a.Inset(1).Print(0, 0, Plain(text))
		}), want)
	}
}

func TestDrawingOverHalfAWideGlyphBlanksTheOtherHalf(t *testing.T) {
	for x, want := range []string{"x 数", " x数", "変x ", "変 x"} {
		testkit.Equal(t, drawn(4, 1, func(a Area) {
			a.Print(0, 0, Plain("変数"))
			a.Set(x, 0, "x", Style{})
		}), want)
	}
}

func TestWrapBreaksAtSpacesAndInsideOnlyOverlongWords(t *testing.T) {
	got := drawn(10, 4, func(a Area) { a.Lines(Wrap(a.W, Plain("below 1e-08 "), Bad.Text("abcdefghijklmn o"))) })
	testkit.Equal(t, got, "below     \n1e-08 abcd\nefghijklmn\no         ")
}

func TestTableAsksOnlyForVisibleRowsAndTakesClicks(t *testing.T) {
	var canvas Canvas
	cursor, asked := Cursor{Index: 500_000}, 0
	Table{Rows: 1_000_000, Cursor: &cursor, Columns: []Column{
		{Title: "k", Width: 7, Text: func(k int) Span { asked++; return Plain(strconv.Itoa(k)) }},
		{Title: "spare", Width: 20, Spare: 1},
	}}.Draw(canvas.Reset(14, 6, NewTheme(termenv.Ascii, true)))
	screen := ansi.Strip(canvas.String())
	testkit.Equal(t, asked, 5)
	testkit.Contains(t, screen, "▸ 500000")
	testkit.Lacks(t, screen, "spare")
	canvas.Click(3, 1)
	testkit.Equal(t, cursor.Index, 499_998)
	canvas.Wheel(3, 1, 1)
	testkit.Equal(t, cursor.Index, 499_999)
}

func TestWithoutColourTheSelectionIsStillMarked(t *testing.T) {
	theme := NewTheme(termenv.Ascii, true)
	testkit.Equal(t, theme.opener(Style{Ink: Bad}), "")
	testkit.Equal(t, theme.opener(Style{Ink: Bad, Paper: Selection}), "\x1b[7m")
	testkit.Equal(t, strings.Contains(NewTheme(termenv.ANSI256, true).opener(Style{Ink: Bad}), "38;5;"), true)
}
