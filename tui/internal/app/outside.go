package app

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems"
	"github.com/minconnlp/minconnlp-tui/tui/internal/editor"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
)

// errand is a [tea.ExecCommand] that uses the process's own terminal.
type errand func() error

func (e errand) Run() error        { return e() }
func (errand) SetStdin(io.Reader)  {}
func (errand) SetStdout(io.Writer) {}
func (errand) SetStderr(io.Writer) {}

// lend gives the terminal back for as long as use takes. The keys are not read meanwhile.
func (m *Model) lend(use func() error) {
	m.commands = append(m.commands, tea.Exec(errand(func() error { return m.terminal.lend(use) }), func(err error) tea.Msg {
		return then(func() { m.Check(err) })
	}))
}

// selection returns what the view has selected, or else the objective.
func (m *Model) selection() scene.Selection {
	if pane, ok := m.focus().(scene.Selector); ok {
		if selection, ok := pane.Selection(&m.Scene); ok {
			return selection
		}
	}
	selection := scene.Selection{Item: editor.Item{Part: editor.Objective}, Label: "the objective"}
	if m.Selected >= 0 {
		selection.Values = []float64{m.Now().Objective}
	}
	return selection
}

// edit opens the problem's file in the user's editor. Saving it reloads it, as from any other window.
func (m *Model) edit() {
	switch {
	case m.file == nil && m.Run.Subject.Source != nil && m.Run.Subject.Source.Format == problems.TOML:
		m.Say("This problem has no file here. e exports one, and p opens it.")
		return
	case m.file == nil:
		m.Say("This problem has no file here.")
		return
	case m.file.seen.Format == problems.NL && strings.HasPrefix(string(m.file.seen.Data[:min(len(m.file.seen.Data), 1)]), "b"):
		m.Say("This model is binary. Edit it in the system that wrote it.")
		return
	}
	m.pause()
	line := editor.Line(m.file.seen.Format, m.file.seen.Data, m.selection().Item)
	if mistake, ok := lineOfMistake(m.file); ok {
		line = mistake
	}
	command := editor.Command(m.file.path, line)
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, os.Stdout, os.Stderr
	m.lend(func() error {
		if err := command.Run(); err != nil {
			return fmt.Errorf("the editor failed (%w); EDITOR names the one to use", err)
		}
		return nil
	})
}

// lineOfMistake reads the line from the start of a message such as "tank.toml:17:15: …".
func lineOfMistake(file *problemFile) (line int, ok bool) {
	if file.mistake == nil {
		return 0, false
	}
	_, err := fmt.Sscanf(strings.TrimPrefix(file.mistake.Error(), file.seen.Name), ":%d:", &line)
	return line, err == nil
}

// copySelection copies the selected value, or those of a family, one to a line.
func (m *Model) copySelection() {
	selection := m.selection()
	texts := make([]string, len(selection.Values))
	for k, value := range selection.Values {
		texts[k] = studies.Exact(value)
	}
	switch len(texts) {
	case 0:
		m.Say("There is no value to copy yet.")
	case 1:
		m.copy(texts[0], selection.Label+", "+texts[0])
	default:
		m.copy(strings.Join(texts, "\n")+"\n", "the "+wording.Count(len(texts), "value")+" of "+selection.Label)
	}
}

// copySolution copies the variables, a name and a value to a line, as a spreadsheet takes them.
func (m *Model) copySolution() {
	if m.Selected < 0 {
		m.Say("There is no point to copy yet.")
		return
	}
	k := m.Selected
	if m.Run.Finished != nil && k == m.Run.Last() {
		k = m.Run.Best()
	}
	x := m.Run.Point(k)
	if x == nil {
		m.Say(m.WhyNoDetail())
		return
	}
	var text strings.Builder
	for j, v := range m.Problem().Variables {
		text.WriteString(wording.SafeCell(v.Name) + "\t" + studies.Exact(x[j]) + "\n")
	}
	m.copy(text.String(), fmt.Sprintf("the %s at iteration %d", wording.Count(len(x), "variable"), k))
}

// copy asks the terminal to put text on the clipboard, which also works over ssh.
func (m *Model) copy(text, what string) {
	const mostBytes = 700_000 // tmux and several terminals drop a request of over a megabyte
	if len(text) > mostBytes {
		m.Check(errors.New("that is more than a terminal copies; e exports the solution"))
		return
	}
	m.picture.copied, m.picture.copies = text, m.picture.copies+1
	m.Say("Copied " + what + ".")
}
