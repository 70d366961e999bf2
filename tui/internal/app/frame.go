package app

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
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
	m.picture.frame = m.canvas.String()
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
		m.shown().Show(body, &m.Scene)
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
		var step []screen.Line
		if m.Selected > 0 && m.height >= 32 {
			step = m.sentence(width, 1)
		}
		return fit(append(step, m.verdict(width, most)...), usual, most+len(step))
	case m.Selected >= 0:
		return fit(m.sentence(width, usual), usual, usual) // the view keeps its height from one iteration to the next
	}
	return fit(screen.Wrap(width, text...), usual, most)
}

// verdict says how the run ended, in as many whole sentences as fit. Beside a
// diagnosis, only the Overview has more than the first.
func (m *Model) verdict(width, height int) (lines []screen.Line) {
	ended, view := m.Run.Finished, m.shown().Name
	var pointers screen.Line
	if best := m.Run.Best(); best != m.Selected {
		pointers = append(pointers, screen.Violet.Text(fmt.Sprintf("The best point is iteration %d. ", best)))
	}
	if len(ended.Findings) > 0 && view != panes.Diagnosis {
		pointers = append(pointers, screen.Warn.Text("Press 8 for the diagnosis."))
	}
	sentences := strings.SplitAfter(scene.OneLine(ended.Result.Message), ". ")
	if view != panes.Overview && len(ended.Findings) > 0 {
		sentences = sentences[:1]
	}
	for count := len(sentences); count > 0 && (lines == nil || len(lines) > height); count-- {
		message := screen.Plain("  " + strings.TrimSpace(strings.Join(sentences[:count], "")))
		lines = screen.Wrap(width, panes.Status(m.Run), message)
		if last := len(lines) - 1; lines[last].Width()+pointers.Width() < width {
			lines[last] = slices.Concat(lines[last], screen.Line{screen.Plain(" ")}, pointers)
		} else if pointers != nil { // they are easier to find unbroken
			lines = append(lines, screen.Wrap(width, pointers...)...)
		}
	}
	return lines
}

// sentence returns the fullest account of the selected iteration that fits, or else the briefest.
func (m *Model) sentence(width, height int) (lines []screen.Line) {
	for _, text := range words.Sentences(m.Problem(), m.Now()) {
		if lines = screen.Wrap(width, screen.Plain(text)); len(lines) <= height {
			break
		}
	}
	return lines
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
		return screen.Good.Bold("▶ solving")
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
	if elapsed := m.Elapsed(); elapsed >= time.Second && !m.Busy() {
		right = append(right, screen.Muted.Text(" "+words.Time(elapsed)))
	} else if elapsed >= time.Second {
		right = append(right, screen.Plain(" "+words.Time(elapsed.Truncate(time.Second))))
	}
	if m.Selected >= 0 {
		add("iteration ", strconv.Itoa(m.Selected), " of "+strconv.Itoa(m.Run.Last()))
	}
	add("run ", strconv.Itoa(m.Run.Number), "")
	if armed := slices.DeleteFunc(slices.Clone(m.Breakpoints), func(b session.Breakpoint) bool { return !b.On }); len(armed) > 0 {
		right = append(right, screen.Warn.Text("  ◆"+strconv.Itoa(len(armed))))
	}
	left := a.Sub(1, 0, a.Inset(1).PrintRight(0, right...)-2, 1)
	name, about := screen.Accent.Bold(m.Run.Subject.Name()), screen.Muted.Text(" · "+scene.Size(m.Run.Subject))
	if m.file != nil && m.file.mistake != nil {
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

// tabs returns the views' tabs in the fullest form that fits. A view without a key has one only while it is shown.
func (m *Model) tabs(width int) (tabs []screen.Line) {
	for _, form := range []struct {
		short   bool
		letters int // of each name but the shown view's
		gap     string
	}{{false, width, " "}, {true, width, " "}, {true, width, ""}, {true, 4, " "}, {true, 4, ""}, {true, 0, " "}} {
		tabs = make([]screen.Line, len(m.views))
		for k, view := range m.views {
			name, ink := view.Name, screen.Muted
			if form.short {
				name = cmp.Or(view.Short, view.Name)
			}
			if k != m.view {
				name = name[:min(len(name), form.letters)]
			}
			name = strings.TrimRight(" "+name, " ")
			if ended := m.Run.Finished; view.Name == panes.Diagnosis && ended != nil && len(ended.Findings) > 0 {
				name, ink = name+form.gap+"▲", screen.Warn
			}
			if k == m.view {
				tabs[k] = screen.Line{{Text: " " + strings.TrimSpace(viewKey(k)+name) + form.gap, Style: screen.Style{Ink: screen.Accent, Bold: true, Reverse: true}}}
			} else if viewKey(k) != "" {
				tabs[k] = screen.Line{screen.Accent.Text(" " + viewKey(k)), ink.Text(name + form.gap)}
			}
		}
		if slices.Concat(tabs...).Width() <= width {
			break
		}
	}
	return tabs
}

func (m *Model) drawTabs(a screen.Area) {
	x := 0
	for k, tab := range m.tabs(a.W) {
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
