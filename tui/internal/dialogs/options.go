// Package dialogs holds what opens over the views: the editors of options and
// breakpoints, the export, the help and the picker.
package dialogs

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/editor"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// Options edits the options, the parameters, the start and the bounds.
type Options struct {
	cursor screen.Cursor
	filter scene.Filter
	input  *scene.Input // while a value is typed
	err    error
	fields scene.Memo[*session.Subject, fields]
	listed scene.Memo[fieldQuestion, []int]
}

type fieldQuestion struct {
	subject *session.Subject
	filter  string
}

// fieldRows is the fields that pass the filter.
type fieldRows struct {
	fields
	shown []int
}

func (r fieldRows) row(k int) field { return r.at(r.shown[k]) }

func (r fieldRows) find(name string) int {
	return slices.IndexFunc(r.shown, func(k int) bool { return r.name(k) == name })
}

// NewOptions returns the editor, with its cursor on the named value if there is one.
func NewOptions(s *scene.Scene, name string) *Options {
	o := &Options{}
	o.cursor.Index = o.rows(s).find(name)
	return o
}

func (o *Options) rows(s *scene.Scene) fieldRows {
	all := o.fields.Get(s.Run.Subject, func() fields { return fieldsOf(s.Run.Subject) })
	shown := o.listed.Get(fieldQuestion{s.Run.Subject, o.filter.Text}, func() (shown []int) {
		for k := range all.count() {
			if o.filter.Text == "" || o.filter.Matches(all.name(k)) {
				shown = append(shown, k)
			}
		}
		return shown
	})
	o.cursor.Clamp(len(shown))
	return fieldRows{all, shown}
}

// Hints implements [scene.Pane].
func (o *Options) Hints() ([]keys.Binding, bool) {
	if o.input != nil {
		return []keys.Binding{keys.Enter.Saying("apply"), keys.Close.Saying("cancel")}, true
	}
	return o.filter.Hints(keys.Enter.Saying("edit"), keys.Reset, keys.Filter, keys.Run, keys.Rerun, keys.Close)
}

// Key implements [scene.Pane].
func (o *Options) Key(key tea.KeyMsg, s *scene.Scene) bool {
	rows := o.rows(s)
	if o.input != nil && len(rows.shown) > 0 {
		o.edit(key, s, rows.row(o.cursor.Index))
		return true
	}
	o.input, o.err = nil, nil
	before := ""
	if len(rows.shown) > 0 {
		before = rows.row(o.cursor.Index).name
	}
	switch {
	case o.filter.Typing() && keys.Enter.Is(key) && len(rows.shown) == 1:
		o.filter.Key(key)
		o.begin(s, rows.row(0))
	case o.filter.Key(key):
		o.cursor.Index = max(o.rows(s).find(before), 0)
	case scene.Move(&o.cursor, key, len(rows.shown)):
	case len(rows.shown) == 0:
		return false
	case keys.Enter.Is(key):
		o.begin(s, rows.row(o.cursor.Index))
	case keys.Reset.Is(key):
		if f := rows.row(o.cursor.Index); f.option != nil || s.Run.Subject.Edited(f.name) {
			o.apply(s, f, session.Default)
		}
	case key.Type == tea.KeyRunes && strings.ContainsRune("0123456789.-", key.Runes[0]):
		o.input = scene.NewInput(string(key.Runes))
	default:
		return false
	}
	return true
}

// Selection implements [scene.Selector], so that the user's editor opens at a parameter or a variable.
func (o *Options) Selection(s *scene.Scene) (scene.Selection, bool) {
	rows := o.rows(s)
	if len(rows.shown) == 0 || rows.row(o.cursor.Index).option != nil {
		return scene.Selection{}, false
	}
	name := rows.row(o.cursor.Index).name
	if rows.shown[o.cursor.Index] < len(rows.leading) {
		return scene.Selection{Item: editor.Item{Part: editor.Parameter, Name: name}}, true
	}
	return scene.Selection{Item: editor.Item{Part: editor.Variable, Name: name[:strings.LastIndex(name, ".")]}}, true
}

// begin starts an edit. A choice starts on the next value, so that enter twice flips a switch.
func (o *Options) begin(s *scene.Scene, f field) {
	o.input = scene.NewInput("")
	if f.option != nil && len(f.option.Choices) > 0 {
		o.cycle(f, s.SelectedOptions().Text(f.name), 1)
	}
}

func (o *Options) cycle(f field, from string, by int) {
	choices := f.option.Choices
	o.input = scene.NewInput(choices[(slices.Index(choices, from)+by+len(choices))%len(choices)])
}

func (o *Options) edit(key tea.KeyMsg, s *scene.Scene, f field) {
	text := strings.TrimSpace(o.input.Text())
	turn := map[tea.KeyType]int{tea.KeyRight: 1, tea.KeyDown: 1, tea.KeyTab: 1, tea.KeyLeft: -1, tea.KeyUp: -1}[key.Type]
	chosen := f.option != nil && slices.Contains(f.option.Choices, text)
	switch o.err = nil; {
	case keys.Close.Is(key), keys.Enter.Is(key) && text == "":
		o.input = nil
	case keys.Enter.Is(key):
		o.apply(s, f, text)
	case turn != 0 && chosen:
		o.cycle(f, text, turn)
	default:
		if chosen && key.Type == tea.KeyRunes {
			o.input = scene.NewInput("")
		}
		o.input.Key(key)
		if text := strings.TrimSpace(o.input.Text()); f.option != nil && text != "" {
			_, o.err = s.SelectedOptions().With(engine.Setting{Name: f.name, Value: text})
		}
	}
}

func (o *Options) apply(s *scene.Scene, f field, value string) {
	before := s.Run
	if f.option == nil {
		o.err = s.Edit(f.name, value)
	} else {
		o.err = s.Set(engine.Setting{Name: f.name, Value: value})
	}
	if o.err != nil {
		return
	}
	o.input = nil
	switch change := f.name + " is " + s.Run.Options().Text(f.name); {
	case f.option == nil:
		s.Say(fmt.Sprintf("Run %d starts again with %s = %s. space runs it.", s.Run.Number, f.name, value))
	case s.Run != before:
		s.Say(fmt.Sprintf("Run %d forks from iteration %d, and its %s. space runs it.", s.Run.Number, s.Selected, change))
	case s.Run.Finished != nil:
		s.Say(change + ". r reruns from the start; space goes on from here.")
	default:
		s.Say(fmt.Sprintf("%s from iteration %d on. space goes on; r reruns from the start.", change, s.Selected+1))
	}
}

// Draw implements [scene.Pane].
func (o *Options) Draw(a screen.Area, s *scene.Scene) {
	const noteHeight = 4
	rows, options := o.rows(s), s.SelectedOptions()
	inside, box := scene.Window(a, s, "Options", min(a.W-2, 96), min(a.H, rows.count()+noteHeight+4))
	list, note := inside.CutTop(inside.H - noteHeight - 1)
	o.filter.Draw(box)
	box.Caption(screen.Muted.Text(effect(s)))
	if len(rows.shown) == 0 {
		list.Notice(scene.NoMatch)
		return
	}
	set := options.Settings()
	screen.Table{
		Rows: len(rows.shown), Cursor: &o.cursor, Choose: func(int) { o.input, o.err = nil, nil }, Open: func(k int) { o.begin(s, rows.row(k)) },
		Columns: []screen.Column{
			{Title: "name", Width: 19, Max: 24, Text: func(k int) screen.Span { return screen.Plain(rows.row(k).name) }},
			{Title: "value", Width: 16, Max: 20, Draw: func(cell screen.Area, k int) {
				value := rows.row(k).valueIn(options)
				switch {
				case o.input != nil && k == o.cursor.Index:
					o.input.Draw(cell, value)
				case s.Run.Subject.Edited(rows.row(k).name), slices.ContainsFunc(set, func(s engine.Setting) bool { return s.Name == rows.row(k).name }):
					cell.Print(0, 0, screen.Good.Bold(value), screen.Good.Text(" *"))
				default:
					cell.Print(0, 0, screen.Accent.Text(value))
				}
			}},
			{Title: "default", Width: 12, Max: 44, Spare: 1, Text: func(k int) screen.Span { return screen.Muted.Text(rows.row(k).fallback) }},
		},
	}.Draw(list)
	note.Row(0).Fill("─", screen.Style{Ink: screen.Faint})
	note = note.Sub(1, 1, note.W-2, noteHeight)
	note.Lines(o.note(rows.row(o.cursor.Index), options, note.W))
}

func effect(s *scene.Scene) string {
	if s.Selected < s.Run.Last() {
		return fmt.Sprintf("an edit forks at iteration %d", s.Selected)
	}
	return "* is set by you or the file"
}

func (o *Options) note(f field, options engine.Options, width int) []screen.Line {
	var lines []screen.Line
	if o.err != nil {
		lines = screen.Wrap(width, screen.Bad.Text("✗ "+scene.OneLine(o.err.Error())))
	} else if f.option != nil {
		if o.input != nil {
			options, _ = options.With(engine.Setting{Name: f.name, Value: o.input.Text()}) // unchanged if there is no value yet
		}
		for _, warning := range options.Warnings() {
			if strings.HasPrefix(warning, f.name) {
				lines = append(lines, screen.Wrap(width, screen.Warn.Text("▲ "+warning))...)
			}
		}
	}
	text := screen.Line{screen.Plain(f.meaning)}
	if f.option != nil && len(f.option.Choices) > 0 {
		text = append(text, screen.Muted.Text(" ←→ choose while editing: "+strings.Join(f.option.Choices, ", ")+"."))
	} else if len(f.fallback) > 30 {
		text = append(text, screen.Muted.Text(" Default: "+f.fallback+"."))
	}
	return append(lines, screen.Wrap(width, text...)...)
}
