package app

import (
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/dialogs"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/panes"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// action is what a binding does. sign is -1 for its opposite keys.
type action struct {
	keys.Binding
	do func(m *Model, sign int)
}

func plain(do func(*Model)) func(*Model, int) { return func(m *Model, _ int) { do(m) } }

// The palette lists the actions of the three tables below, so an action needs no key.

// anywhere works with or without a session.
var anywhere = []action{
	{keys.Help, func(m *Model, _ int) { m.Dialog = &dialogs.Help{} }},
	{keys.Theme, func(m *Model, _ int) { m.theme = m.theme.For(!m.theme.Dark()) }},
	{keys.Redraw, func(m *Model, _ int) { m.picture.wipes++ }},
	{keys.Suspend, func(m *Model, _ int) { m.lend(suspend) }},
	{keys.Quit, plain((*Model).quit)},
}

// solving works from within a dialog too, and closes it.
var solving = []action{
	{keys.Run, plain((*Model).runOrPause)},
	{keys.Finish, plain((*Model).finish)},
	{keys.Step, plain((*Model).step)},
	{keys.Rerun, plain((*Model).rerun)},
	{keys.Restart, func(m *Model, _ int) { m.restart(m.Selected) }},
	{keys.Best, func(m *Model, _ int) { m.restart(m.Run.Best()) }},
	{keys.Fork, plain((*Model).fork)},
	{keys.Editor, plain((*Model).edit)},
}

var exploring = []action{
	{keys.Pace, func(m *Model, sign int) {
		m.pace = min(max(m.pace+sign, 0), len(paces)-1)
		m.Say("space runs " + wording.Count(paces[m.pace], "iteration") + " a second, and c runs at full speed.")
	}},
	{keys.Stop, func(m *Model, _ int) {
		m.playing = false
		m.Stop()
	}},
	{keys.History, func(m *Model, sign int) { m.travel(m.Selected + sign) }},
	{keys.Leap, func(m *Model, sign int) { m.travel(m.Selected + 10*sign) }},
	{keys.Ends, func(m *Model, sign int) { m.travel(sign * len(m.Run.Frames)) }},
	{keys.Change, (*Model).toChange},
	{keys.Cycle, func(m *Model, sign int) { m.showView((m.view + sign + len(m.views)) % len(m.views)) }},
	{keys.Options, func(m *Model, _ int) { m.EditValue("") }},
	{keys.Break, func(m *Model, _ int) { m.openDialog(&dialogs.Breakpoints{}) }},
	{keys.Export, func(m *Model, _ int) { m.openDialog(dialogs.NewExport(&m.Scene)) }},
	{keys.Compare, plain((*Model).compare)},
	{keys.Starts, func(m *Model, _ int) { m.studies().AskStarts(&m.Scene) }},
	{keys.Sweep, func(m *Model, _ int) { m.studies().AskSweep(&m.Scene) }},
	{keys.Remedies, func(m *Model, _ int) { m.studies().TryRemedies(&m.Scene) }},
	{keys.Studies, func(m *Model, _ int) { m.ShowView(panes.StudiesView) }},
	{keys.Copy, plain((*Model).copySelection)},
	{keys.CopyAll, plain((*Model).copySolution)},
	{keys.Pick, plain((*Model).pick)},
}

func (m *Model) act(key tea.KeyMsg, actions []action) bool {
	for _, a := range actions {
		if sign := a.Sign(key); sign != 0 {
			a.do(m, sign)
			return true
		}
	}
	return false
}

// focus returns the pane that gets the keys first, or nil if the view has nothing to show.
func (m *Model) focus() scene.Pane {
	switch {
	case m.Dialog != nil:
		return m.Dialog
	case m.picker != nil:
		return m.picker
	case m.shown().Ready(&m.Scene):
		return m.shown().Pane
	}
	return nil
}

// shown returns the chosen view or, for a run that failed before it had an iteration to show, the diagnosis.
func (m *Model) shown() panes.View {
	if view := m.views[m.view]; view.Ready(&m.Scene) || m.Selected >= 0 || m.Run.Finished == nil {
		return view
	}
	return m.views[m.viewNamed(panes.Diagnosis)]
}

func (m *Model) typing() bool {
	if pane := m.focus(); pane != nil {
		_, typing := pane.Hints()
		return typing
	}
	return false
}

func (m *Model) press(key tea.KeyMsg) {
	pane, dialog := m.focus(), m.Dialog
	if dialog == nil || !keys.Close.Is(key) { // what a dialog said outlasts it
		m.Notice = nil
	}
	switch {
	case key.Type == tea.KeyCtrlC:
		m.quitting = true
	case keys.Suspend.Is(key): // even while typing
		m.lend(suspend)
	case key.Paste && !m.typing():
	case pane != nil && pane.Key(key, &m.Scene):
	case dialog != nil && (keys.Close.Is(key) || keys.Quit.Is(key)):
		m.Dialog = nil
	case keys.Palette.Is(key):
		m.openPalette()
	case m.act(key, anywhere):
	case m.picker != nil:
		if keys.Close.Is(key) && m.Session != nil {
			m.picker, m.opening = nil, ""
		}
	case m.act(key, solving):
		m.Dialog = nil
	case keys.View.Is(key):
		m.Dialog = nil
		m.showView(int(key.Runes[0] - '1'))
	case dialog == nil:
		m.act(key, exploring)
	}
}

func (m *Model) showView(view int) {
	m.CancelQueries()
	m.view = view
}

func (m *Model) viewNamed(name string) int {
	return slices.IndexFunc(m.views, func(view panes.View) bool { return view.Name == name })
}

func (m *Model) compare() {
	if len(m.Runs) < 2 {
		m.Say("There is only one run. r reruns it, and f forks it.")
		return
	}
	m.Dialog = panes.NewDifference(&m.Scene)
}

func (m *Model) openDialog(dialog scene.Pane) {
	m.pause()
	m.Dialog = dialog
}

func (m *Model) pick() {
	if m.Run.Subject.InGo() {
		m.Say("This problem belongs to a Go program, which waits for its result. q returns it.")
		return
	}
	m.pause()
	m.picker = dialogs.NewPicker(m.open)
}

func (m *Model) pause() {
	m.playing = false
	m.Pause()
}

func (m *Model) travel(k int) {
	m.playing = false
	m.Select(k)
}

func (m *Model) toChange(sign int) {
	for k := m.Selected + sign; k >= 0 && k <= m.Run.Last(); k += sign {
		if figures := m.Run.Frames[k].Figures; figures != nil && len(figures.Changes) > 0 {
			m.travel(k)
			return
		}
	}
	m.Say("The working set has no more changes that way.")
}

// canAdvance reports whether the run can go on from the selected iteration, and says why not.
func (m *Model) canAdvance() bool {
	switch {
	case !m.AtEnd():
		return true
	case m.Run.Subject.Inert != nil:
		m.Say("The log ends here, and the run cannot go on: " + m.Run.Subject.Inert.Error() + ".")
	default:
		m.Say("The run has ended. ← goes back through it, r reruns it, and o changes an option.")
	}
	return false
}

func (m *Model) runOrPause() {
	if m.playing || m.Racing() {
		m.pause()
	} else if m.playing = m.canAdvance(); m.playing {
		m.play()
	}
}

func (m *Model) finish() {
	if m.playing = false; m.canAdvance() {
		m.hit(m.Continue())
	}
}

func (m *Model) step() {
	if m.playing || m.Racing() {
		m.pause()
	} else if m.canAdvance() {
		m.hit(m.Step())
	}
}

func (m *Model) restart(k int) {
	from := m.Run.Number
	if m.playing = false; m.Check(m.Restart(k)) {
		m.Say(fmt.Sprintf("Run %d starts at the point of iteration %d of run %d. D shows the difference.", m.Run.Number, k, from))
	}
}

func (m *Model) fork() {
	if m.playing = false; m.Check(m.Fork()) {
		m.Say(fmt.Sprintf("Run %d forks from iteration %d of run %d. o changes an option, space runs it, and 7 compares the runs.",
			m.Run.Number, m.Run.Fork.Iteration, m.Run.Fork.Run))
	}
}

// hit stops at a breakpoint, if one is named.
func (m *Model) hit(breakpoint string) {
	if breakpoint != "" && m.Selected >= 0 {
		m.playing = false
		m.Notice = screen.Line{screen.Warn.Bold("◆ Breakpoint: " + breakpoint + ". "), screen.Plain(words.Sentences(m.Problem(), m.Now())[0])}
	}
}
