package scene

import (
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

// Input is a line of text being typed.
type Input struct{ model textinput.Model }

// NewInput returns an input that holds text, with the cursor at its end.
func NewInput(text string) *Input {
	model := textinput.New()
	model.Cursor.SetMode(cursor.CursorStatic) // a blink would keep a paused explorer busy
	model.KeyMap.Paste.SetEnabled(false)      // the terminal pastes
	model.Focus()
	model.SetValue(text)
	return &Input{model}
}

// Text returns what has been typed.
func (in *Input) Text() string { return in.model.Value() }

// wordKeys move and delete by words.
var wordKeys = []string{"alt+left", "alt+right", "alt+b", "alt+f", "alt+backspace", "alt+delete", "alt+d"}

// Key edits the text. Alt with any other key than these does nothing.
func (in *Input) Key(key tea.KeyMsg) {
	if !key.Alt || slices.Contains(wordKeys, key.String()) {
		in.model, _ = in.model.Update(key)
	}
}

// Draw draws the text, scrolled to its cursor, or the placeholder if there is none.
func (in *Input) Draw(a screen.Area, placeholder string) {
	text, at, ink := []rune(in.Text()+" "), in.model.Position(), screen.Default
	if len(text) == 1 {
		text, ink = []rune(" "+placeholder), screen.Muted
	}
	before := string(text[:at])
	a.Tint(screen.Panel)
	a.Print(0, 0,
		screen.Plain(screen.Skip(before, screen.Width(before)-a.W+2)),
		screen.Span{Text: string(text[at]), Style: screen.Style{Reverse: true}},
		ink.Text(string(text[at+1:])))
}

// Filter is the text that narrows a list. Its zero value lets everything through.
type Filter struct {
	input *Input // while it is being typed
	Text  string
}

// NoMatch stands in a list that its filter has emptied.
const NoMatch = "Nothing matches the filter. esc clears it."

// Typing reports whether the filter is taking the keys.
func (f *Filter) Typing() bool { return f.input != nil }

// Key acts on a key, and reports whether it was the filter's. The arrows stay the list's.
func (f *Filter) Key(key tea.KeyMsg) bool {
	switch {
	case keys.Close.Is(key) && (f.Typing() || f.Text != ""):
		*f = Filter{}
	case !f.Typing() && keys.Filter.Is(key):
		*f = Filter{input: NewInput("")}
	case !f.Typing(), key.Type == tea.KeyUp, key.Type == tea.KeyDown:
		return false
	case keys.Enter.Is(key):
		f.input = nil
	default:
		f.input.Key(key)
		f.Text = f.input.Text()
	}
	return true
}

// Matches reports whether each word of the filter is in one of the texts, in any letter case.
func (f *Filter) Matches(texts ...string) bool {
	if f.Text == "" {
		return true
	}
	all := strings.ToLower(strings.Join(texts, "\n"))
	for word := range strings.FieldsSeq(strings.ToLower(f.Text)) {
		if !strings.Contains(all, word) {
			return false
		}
	}
	return true
}

// Draw shows the filter, if there is one, on the lower edge of a box.
func (f *Filter) Draw(box screen.Area) {
	edge := box.Sub(2, box.H-1, min(box.W-4, 32), 1)
	switch {
	case f.Typing():
		edge.Fill(" ", screen.Style{})
		f.input.Draw(edge.Sub(edge.Print(0, 0, screen.Accent.Bold(" / ")), 0, edge.W, 1), "")
	case f.Text != "":
		edge.Print(0, 0, screen.Accent.Bold(" / "), screen.Plain(f.Text+" "))
	}
}

// Hints returns the filter's keys while it is typed, and otherwise the list's own.
func (f *Filter) Hints(own ...keys.Binding) (bindings []keys.Binding, typing bool) {
	if f.Typing() {
		return []keys.Binding{keys.Enter.Saying("done"), keys.Close.Saying("clear")}, true
	}
	return own, false
}

// Move moves a cursor by a key, and reports whether it was a key that does.
func Move(cursor *screen.Cursor, key tea.KeyMsg, count int) bool {
	rows := keys.Rows(key, cursor.Page())
	cursor.Index += rows
	cursor.Clamp(count)
	return rows != 0
}

// Scroll is [Move] for a pager.
func Scroll(pager *screen.Pager, key tea.KeyMsg) bool {
	rows := keys.Rows(key, pager.Page())
	pager.Top += rows
	return rows != 0
}
