package dialogs

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// Breakpoints lists the breakpoints, and in its last row takes a new condition.
type Breakpoints struct {
	cursor screen.Cursor
	input  *scene.Input
	err    error
}

// Hints implements [scene.Pane].
func (b *Breakpoints) Hints() ([]keys.Binding, bool) {
	if b.input != nil {
		return []keys.Binding{keys.Enter.Saying("add"), keys.Close.Saying("cancel")}, true
	}
	return []keys.Binding{keys.Enter.Saying("on, off"), keys.Reset.Saying("delete"), keys.Finish.Saying("run to one"), keys.Close}, false
}

// Key implements [scene.Pane].
func (b *Breakpoints) Key(key tea.KeyMsg, s *scene.Scene) bool {
	b.err = nil
	switch at := b.cursor.Index; {
	case b.input != nil:
		b.edit(key, s)
	case scene.Move(&b.cursor, key, len(s.Breakpoints)+1):
	case keys.Enter.Is(key), keys.Run.Is(key): // a space is what ticks a box
		b.choose(s, at)
	case keys.Reset.Is(key) && at < len(s.Breakpoints) && !s.Breakpoints[at].Preset:
		s.Breakpoints = slices.Delete(s.Breakpoints, at, at+1)
	default:
		return false
	}
	return true
}

func (b *Breakpoints) choose(s *scene.Scene, row int) {
	if b.cursor.Index, b.input = row, nil; row < len(s.Breakpoints) {
		s.Breakpoints[row].On = !s.Breakpoints[row].On
	} else {
		b.input = scene.NewInput("")
	}
}

func (b *Breakpoints) edit(key tea.KeyMsg, s *scene.Scene) {
	switch text := strings.TrimSpace(b.input.Text()); {
	case keys.Close.Is(key), keys.Enter.Is(key) && text == "":
		b.input = nil
	case keys.Enter.Is(key):
		if b.err = s.AddCondition(text); b.err == nil {
			b.input = nil
		}
	default:
		b.input.Key(key)
	}
}

// Draw implements [scene.Pane].
func (b *Breakpoints) Draw(a screen.Area, s *scene.Scene) {
	const noteHeight = 7
	all := s.Breakpoints
	inside, _ := scene.Window(a, s, "Breakpoints", min(a.W-2, 76), len(all)+noteHeight+4)
	list, note := inside.CutTop(inside.H - noteHeight - 1)
	screen.Table{Rows: len(all) + 1, Cursor: &b.cursor, Columns: []screen.Column{{Width: list.W - 3, Draw: func(cell screen.Area, k int) {
		switch {
		case k == len(all) && b.input != nil:
			b.input.Draw(cell.Sub(cell.Print(0, 0, screen.Accent.Text(" +  ")), 0, cell.W, 1), "")
		case k == len(all):
			cell.Print(0, 0, screen.Accent.Text(" +  add a condition…"))
		case all[k].Err != nil:
			cell.Print(0, 0, screen.Bad.Text("[!] "+all[k].Name), screen.Muted.Text("  "+all[k].Err.Error()))
		case all[k].On:
			cell.Print(0, 0, screen.Good.Bold("[x] "+all[k].Name))
		default:
			cell.Print(0, 0, screen.Plain("[ ] "+all[k].Name))
		}
	}}}, Choose: func(int) { b.input = nil }, Open: func(k int) { b.choose(s, k) }}.Draw(list)
	note.Row(0).Fill("─", screen.Style{Ink: screen.Faint})
	note = note.Sub(1, 1, note.W-2, noteHeight)
	var lines []screen.Line
	if b.err != nil {
		lines = screen.Wrap(note.W, screen.Bad.Text("✗ "+scene.OneLine(b.err.Error())))
	}
	name := s.Problem().Variables[0].Name
	note.Lines(slices.Concat(lines,
		screen.Wrap(note.W, screen.Plain("A run pauses where one holds, as in "), screen.Teal.Text("violation < 1e-6 && "+name+" > 4"), screen.Plain(".")),
		screen.Wrap(note.W, screen.Muted.Text("A condition can use the names of variables and constraints, binding(name), multiplier(name), "+
			strings.Join(session.ConditionNames, ", ")+".")),
	))
}
