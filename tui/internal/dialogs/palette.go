package dialogs

import (
	"cmp"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

// Command is a row of the palette.
type Command struct {
	Keys  string // that do the same, or else the kind of row
	Text  string
	About string // shown beside the text, and in full below the list
	More  string // other words to find it by
	Do    func() // nil for a word of the help
}

// Palette finds a command, or a word of the help, by what is typed.
type Palette struct {
	commands []Command
	input    *scene.Input
	cursor   screen.Cursor
}

// NewPalette returns a palette of the commands and the help's words.
func NewPalette(commands []Command) *Palette {
	for _, term := range glossary() {
		commands = append(commands, Command{Keys: "help", Text: term.name, About: term.meaning})
	}
	return &Palette{commands: commands, input: scene.NewInput("")}
}

// rows returns the commands that have every word typed, the closest first.
func (p *Palette) rows() []Command {
	wanted := scene.Filter{Text: strings.TrimSpace(p.input.Text())}
	rows := slices.DeleteFunc(slices.Clone(p.commands), func(c Command) bool { return !wanted.Matches(c.Text, c.About, c.More, c.Keys) })
	distance := func(c Command) int {
		text, typed := strings.ToLower(c.Text), strings.ToLower(wanted.Text)
		return slices.Index([]bool{text == typed, strings.HasPrefix(text, typed), c.More == typed, wanted.Matches(c.Text), true}, true)
	}
	slices.SortStableFunc(rows, func(a, b Command) int { return cmp.Compare(distance(a), distance(b)) })
	p.cursor.Clamp(len(rows))
	return rows
}

// Hints implements [scene.Pane].
func (*Palette) Hints() ([]keys.Binding, bool) {
	return []keys.Binding{keys.Move, keys.Enter.Saying("do it"), keys.Close}, true
}

// Key implements [scene.Pane].
func (p *Palette) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch rows := p.rows(); {
	case keys.Close.Is(key):
		s.Dialog = nil
	case keys.Enter.Is(key):
		if len(rows) > 0 {
			rows[p.cursor.Index].run(s)
		}
	case slices.Contains([]tea.KeyType{tea.KeyUp, tea.KeyDown, tea.KeyPgUp, tea.KeyPgDown}, key.Type):
		scene.Move(&p.cursor, key, len(rows))
	default:
		p.input.Key(key)
		p.cursor.Index = 0
	}
	return true
}

func (c Command) run(s *scene.Scene) {
	if s.Dialog = nil; c.Do != nil {
		c.Do()
	} else {
		s.Say(c.Text + ": " + c.About + ".")
	}
}

// Draw implements [scene.Pane].
func (p *Palette) Draw(a screen.Area, s *scene.Scene) {
	const noteHeight = 3
	rows := p.rows()
	inside, _ := scene.Window(a, s, "Commands and help", min(a.W-2, 90), min(a.H, 24))
	line, rest := inside.CutTop(2)
	p.input.Draw(line.Row(0).Inset(1), "type what you want to do or to know")
	if len(rows) == 0 {
		rest.Notice("Nothing matches. ? lists all keys and words.")
		return
	}
	list, note := rest.CutTop(rest.H - noteHeight - 1)
	screen.Table{Rows: len(rows), Cursor: &p.cursor, Open: func(k int) { rows[k].run(s) }, Columns: []screen.Column{
		{Width: 13, Text: func(k int) screen.Span { return screen.Accent.Text(rows[k].Keys) }},
		{Width: 20, Max: list.W, Draw: func(cell screen.Area, k int) {
			cell.Print(0, 0, screen.Plain(rows[k].Text+"  "), screen.Muted.Text(rows[k].About))
		}},
	}}.Draw(list)
	note.Row(0).Fill("─", screen.Style{Ink: screen.Faint})
	note, chosen := note.Sub(1, 1, note.W-2, noteHeight), rows[p.cursor.Index]
	note.Lines(screen.Wrap(note.W, screen.Plain(cmp.Or(chosen.About, chosen.Text))))
}
