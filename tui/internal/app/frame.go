package app

import (
	"fmt"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/internal/version"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/panes"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

const leastWidth, leastHeight = 40, 12

func (m *Model) draw() {
	a := m.canvas.Reset(m.width, m.height, m.theme)
	if a.W < leastWidth || a.H < leastHeight {
		a.Notice("The window is too small. 80×24 is enough.")
	} else {
		m.drawParts(a)
	}
	m.frame = m.canvas.String()
}

func (m *Model) drawParts(a screen.Area) {
	header, a := a.CutTop(1)
	a, footer := a.CutTop(a.H - 1)
	header.Tint(screen.Panel)
	story := m.story(a.W - 2)
	body, told := a.CutTop(a.H - len(story))
	told.Inset(1).Lines(story)
	if m.picker != nil {
		header.Print(1, 0, screen.Accent.Bold(version.Program), screen.Muted.Text("  Pick a problem, and watch it being solved."))
		m.picker.Draw(body, &m.Scene)
	} else {
		var tabs screen.Area
		tabs, body = body.CutTop(1)
		m.drawHeader(header)
		m.drawTabs(tabs)
		m.views[m.view].Show(body, &m.Scene)
	}
	if m.Dialog != nil {
		m.Dialog.Draw(body, &m.Scene)
	}
	m.drawFooter(footer)
}

// story returns the lines under the view: a notice, or what the selected iteration did.
func (m *Model) story(width int) []screen.Line {
	const usual, most = 2, 4
	text := m.Notice
	switch {
	case text != nil:
	case m.picker != nil:
		return nil
	case m.Run.Finished != nil && m.Selected == m.Run.Last():
		text = screen.Line{panes.Status(m.Run), screen.Plain("  " + scene.OneLine(m.Run.Finished.Result.Message))}
		if len(m.Run.Finished.Findings) > 0 && m.view != len(m.views)-1 {
			text = slices.Insert(text, 1, screen.Warn.Text("  8 shows the diagnosis."))
		}
		if m.Selected > 0 && m.height >= 32 {
			return fit(slices.Concat(screen.Wrap(width, screen.Plain(words.Sentence(m.Problem(), m.Now()))), screen.Wrap(width, text...)), usual, most)
		}
	case m.Selected >= 0:
		// The view keeps its height from one iteration to the next, and the Step view has the rest.
		return fit(screen.Wrap(width, screen.Plain(words.Sentence(m.Problem(), m.Now()))), usual, usual)
	}
	return fit(screen.Wrap(width, text...), usual, most)
}

// fit pads or cuts lines to between least and most.
func fit(lines []screen.Line, least, most int) []screen.Line {
	if len(lines) > most {
		return append(lines[:most-1], slices.Concat(lines[most-1:]...))
	}
	return append(lines, make([]screen.Line, max(least-len(lines), 0))...)
}

func (m *Model) state() screen.Span {
	switch {
	case m.playing:
		return screen.Good.Bold("▶ running " + strconv.Itoa(paces[m.pace]) + "/s")
	case m.Racing():
		return screen.Good.Bold("▶ flat out")
	case m.Busy():
		return screen.Warn.Bold("▶ working")
	case m.Selected < m.Run.Last():
		return screen.Violet.Bold("◀ history")
	}
	return panes.Status(m.Run)
}

func (m *Model) drawHeader(a screen.Area) {
	right := screen.Line{m.state()}
	add := func(label, value, rest string) {
		right = append(right, screen.Muted.Text("  "+label), screen.Default.Bold(value), screen.Muted.Text(rest))
	}
	if m.Selected >= 0 {
		add("iteration ", strconv.Itoa(m.Selected), " of "+strconv.Itoa(m.Run.Last()))
	}
	add("run ", strconv.Itoa(m.Run.Number), "")
	if armed := slices.DeleteFunc(slices.Clone(m.Breakpoints), func(b session.Breakpoint) bool { return !b.On }); len(armed) > 0 {
		right = append(right, screen.Warn.Text("  ◆"+strconv.Itoa(len(armed))))
	}
	if a.W >= 100 {
		add("log ", logging.LevelName(m.Level), "")
	}
	left := a.Sub(1, 0, a.Inset(1).PrintRight(0, right...)-2, 1)
	name, about := screen.Accent.Bold(m.Run.Subject.Name()), screen.Muted.Text(" · "+scene.Size(m.Run.Subject))
	if m.fileError != nil {
		left.Print(0, 0, screen.Bad.Bold("✗ the file has a mistake "), name)
		return
	}
	if (screen.Line{name, about}).Width() > left.W {
		about.Text = fmt.Sprintf(" · n=%d m=%d", len(m.Problem().Variables), len(m.Problem().Constraints))
	}
	if (screen.Line{name, about}).Width() > left.W {
		about.Text = ""
	}
	left.Print(0, 0, name, about)
}

func (m *Model) drawTabs(a screen.Area) {
	x, pad := 0, ""
	if a.W >= 96 {
		pad = " "
	}
	for k, view := range m.views {
		number, name := screen.Accent.Text(pad+strconv.Itoa(k+1)), screen.Muted.Text(" "+view.Name+pad)
		if ended := m.Run.Finished; k == len(m.views)-1 && ended != nil && len(ended.Findings) > 0 {
			name = screen.Warn.Bold(" " + view.Name + " ▲" + pad)
		}
		if k == m.view {
			number.Text, name.Text = " "+strconv.Itoa(k+1), " "+view.Name+" "
			number.Style = screen.Style{Ink: screen.Accent, Bold: true, Reverse: true}
			name.Style = number.Style
		} else if a.W < 80 {
			name.Text = ""
		}
		if k > 0 || k != m.view && pad == "" {
			x++
		}
		tab := screen.Line{number, name}
		a.Sub(x, 0, tab.Width(), 1).OnClick(func(int, int) {
			m.Dialog = nil
			m.showView(k)
		})
		x = a.Print(x, 0, tab...)
	}
	if room := min(a.W-x-4, 60); room >= 12 && m.Run.Last() > 0 {
		m.drawScrubber(a.Sub(a.W-1-room, 0, room, 1))
	}
}

// drawScrubber shows where in the run the selected iteration lies, and moves there on a click.
func (m *Model) drawScrubber(a screen.Area) {
	last := m.Run.Last()
	at := m.Selected * (a.W - 1) / last
	a.Fill("─", screen.Style{Ink: screen.Faint})
	a.Sub(0, 0, at, 1).Fill("━", screen.Style{Ink: screen.Accent})
	a.Set(at, 0, "●", screen.Style{Ink: screen.Accent, Bold: true})
	a.OnClick(func(x, _ int) { m.travel((2*x*last + a.W - 1) / (2 * (a.W - 1))) })
	a.OnWheel(func(rows int) { m.travel(m.Selected + rows) })
}

// hints returns the keys for the footer, the most useful first, and those that keep their place at the right.
func (m *Model) hints() (hints, fixed []keys.Binding) {
	typing := false
	if pane := m.focus(); pane != nil {
		hints, typing = pane.Hints()
	}
	if typing || m.Dialog != nil {
		return hints, nil
	}
	if m.picker != nil {
		if m.Session != nil {
			hints = append(hints, keys.Close.Saying("back"))
		}
		return hints, []keys.Binding{keys.Help}
	}
	lead, rest := []keys.Binding{keys.Run, keys.Step}, []keys.Binding{keys.Finish, keys.History, keys.Options, keys.Rerun, keys.Fork, keys.Break, keys.Export}
	switch {
	case m.playing || m.Racing():
		lead, rest = []keys.Binding{keys.Run.Saying("pause")}, []keys.Binding{keys.Finish, keys.Pace, keys.Stop, keys.Options, keys.Break}
	case m.AtEnd():
		lead, rest = []keys.Binding{keys.History}, []keys.Binding{keys.Options, keys.Rerun, keys.Export, keys.Fork, keys.Break}
	case m.Selected < m.Run.Last():
		lead, rest = []keys.Binding{keys.History, keys.Fork}, []keys.Binding{keys.Run.Saying("play"), keys.Ends, keys.Options, keys.Rerun, keys.Export}
	}
	return slices.Concat(lead, hints, rest, []keys.Binding{keys.Pick}), []keys.Binding{keys.Help, keys.Quit}
}

func (m *Model) drawFooter(a screen.Area) {
	label := func(b keys.Binding) screen.Line {
		return screen.Line{screen.Accent.Bold(" " + b.Hint), screen.Muted.Text(" " + b.Word + " ")}
	}
	draw := func(x int, b keys.Binding) int {
		if key, ok := clickable(b); ok {
			a.Sub(x, 0, label(b).Width(), 1).OnClick(func(int, int) { m.commands = append(m.commands, func() tea.Msg { return key }) })
		}
		return a.Print(x, 0, label(b)...)
	}
	hints, fixed := m.hints()
	a.Tint(screen.Panel)
	x, end := 0, a.W
	for _, b := range slices.Backward(fixed) {
		end -= label(b).Width()
		draw(end, b)
	}
	for _, b := range hints {
		if x+label(b).Width() <= end {
			x = draw(x, b)
		}
	}
}

// clickable returns the key that a click on a hint stands for, if the hint names one key.
func clickable(b keys.Binding) (tea.KeyMsg, bool) {
	if special, ok := map[string]tea.KeyType{"space": tea.KeySpace, "enter": tea.KeyEnter, "esc": tea.KeyEscape, "end": tea.KeyEnd}[b.Hint]; ok {
		return tea.KeyMsg{Type: special}, true
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(b.Hint)}, len(b.Hint) == 1
}
