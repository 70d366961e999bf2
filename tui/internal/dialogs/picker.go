package dialogs

import (
	"cmp"
	"context"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// Picker lists the problems and the session logs at hand, with a preview.
type Picker struct {
	open    func(Choice)
	choices []Choice
	cursor  screen.Cursor
	filter  scene.Filter
	preview scene.Query[string, *session.Subject]
}

// NewPicker returns a picker that calls open with the user's choice.
func NewPicker(open func(Choice)) *Picker { return &Picker{open: open, choices: choices()} }

// Hints implements [scene.Pane].
func (p *Picker) Hints() ([]keys.Binding, bool) {
	if p.filter.Typing() {
		return []keys.Binding{keys.Move, keys.Enter, keys.Close.Saying("clear")}, true
	}
	return []keys.Binding{keys.Move, keys.Enter, keys.Filter, keys.Quit}, false
}

// rows returns the choices that pass the filter, each group under a row that has only its Group.
// It moves the cursor off such a row, upwards if up.
func (p *Picker) rows(up bool) []Choice {
	var rows []Choice
	for _, c := range p.choices {
		if p.filter.Matches(c.name, c.title, c.group, c.about) {
			if len(rows) == 0 || rows[len(rows)-1].group != c.group {
				rows = append(rows, Choice{group: c.group})
			}
			rows = append(rows, c)
		}
	}
	if p.cursor.Clamp(len(rows)); len(rows) > 0 && rows[p.cursor.Index].Ref == "" {
		if up && p.cursor.Index > 0 {
			p.cursor.Index--
		} else {
			p.cursor.Index++
		}
	}
	return rows
}

// Key implements [scene.Pane].
func (p *Picker) Key(key tea.KeyMsg, _ *scene.Scene) bool {
	switch rows := p.rows(false); {
	case keys.Enter.Is(key) && len(rows) > 0:
		p.open(rows[p.cursor.Index])
	case p.filter.Key(key):
		// A match in the name beats one in the description.
		p.cursor.Index = slices.IndexFunc(p.rows(false), func(c Choice) bool { return p.filter.Matches(c.name) })
	case scene.Move(&p.cursor, key, len(rows)):
		p.rows(keys.Rows(key, 1) < 0)
	default:
		return false
	}
	return true
}

// Draw implements [scene.Pane]. It covers the whole area.
func (p *Picker) Draw(a screen.Area, s *scene.Scene) {
	rows := p.rows(false)
	box, preview := a.CutLeft(min(max(a.W*2/5, 30), 72))
	list := box.Box("Problems")
	p.filter.Draw(box)
	if len(rows) == 0 {
		list.Notice(scene.NoMatch)
		preview.Box("")
		return
	}
	longest, before := 0, p.cursor.Index
	for _, c := range rows {
		longest = max(longest, screen.Width(c.name))
	}
	screen.Table{
		Rows: len(rows), Cursor: &p.cursor, Open: func(k int) { p.open(rows[k]) }, Choose: func(k int) { p.rows(k < before) },
		Heading: func(k int) string {
			if rows[k].Ref == "" {
				return rows[k].group
			}
			return ""
		},
		Columns: []screen.Column{
			{Width: min(longest, 24), Max: longest, Text: func(k int) screen.Span { return screen.Plain(rows[k].name) }},
			{Width: 24, Max: 48, Spare: 1, Text: func(k int) screen.Span { return screen.Muted.Text(rows[k].title) }},
		},
	}.Draw(list)
	p.drawPreview(preview, s, rows[p.cursor.Index])
}

func (p *Picker) drawPreview(box screen.Area, s *scene.Scene, c Choice) {
	ready := p.preview.Ask(s, c.Ref, func(context.Context) (*session.Subject, error) { return c.subject() })
	subject, title, about := p.preview.Value, cmp.Or(c.title, c.name), c.about
	a := box.Sub(2, 1, box.W-4, box.H-2)
	var lines, body []screen.Line
	switch {
	case !ready:
	case p.preview.Err != nil:
		body = errorLines(p.preview.Err, a.W)
	case subject != nil:
		title, about = subject.Name(), cmp.Or(about, subject.File.About)
		body = scene.Formulas(subject, a.W, a.H)
		defer box.Caption(screen.Muted.Text(scene.Size(subject)))
	}
	if c.Log {
		lines = append(screen.Wrap(a.W, screen.Teal.Text("A session log of "+words.Bytes(c.bytes)+". enter replays it.")), nil)
	}
	if about != "" {
		lines = append(append(lines, screen.Wrap(a.W, screen.Plain(scene.OneLine(about)))...), nil)
	}
	box.Box(title)
	a.Lines(append(lines, body...))
}
