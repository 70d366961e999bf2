// Package app is the explorer's bubbletea program: it routes keys, clicks and
// the engine's events to the panes, and draws the bars around them.
package app

import (
	"context"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/dialogs"
	"github.com/minconnlp/minconnlp-tui/tui/internal/panes"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// then is the one message of the program's own: what to do now that some work has ended.
type then func()

// Model is the explorer.
type Model struct {
	scene.Scene
	settings []engine.Setting // for each problem that is picked
	views    []panes.View
	view     int
	picker   *dialogs.Picker // in place of the views, while it is open
	opening  string          // what the picker is waiting for

	width, height int
	theme         *screen.Theme
	canvas        screen.Canvas
	picture       picture
	terminal      terminal
	background    backgroundReply

	pace      int
	playing   bool
	beat      int // tells the ticks of this spell of playing from those of an earlier one
	receiving *session.Session
	file      *problemFile // nil if the problem came from none
	readRun   *session.Run // the last whose details were read ahead
	quitting  bool
	fault     error // a panic of the explorer's own, which ends it
	commands  []tea.Cmd

	ctx      context.Context
	end      context.CancelFunc
	working  sync.WaitGroup
	farewell farewell
}

// New returns the explorer on a session, or on the picker if that is nil.
func New(s *session.Session, theme *screen.Theme, settings ...engine.Setting) *Model {
	m := &Model{settings: settings, theme: theme, pace: defaultPace, terminal: noTerminal{}}
	m.ctx, m.end = context.WithCancel(context.Background())
	m.Level = engine.LevelConfig
	m.EditValue = func(name string) { m.openDialog(dialogs.NewOptions(&m.Scene, name)) }
	m.ShowView = func(name string) { m.showView(m.viewNamed(name)) }
	if s == nil {
		m.picker = dialogs.NewPicker(m.open)
	} else {
		m.adopt(s)
	}
	m.offerCutShort()
	return m
}

// Init implements [tea.Model].
func (m *Model) Init() tea.Cmd { return m.settle() }

// View implements [tea.Model].
func (m *Model) View() string { return m.picture.frame }

// Update implements [tea.Model].
func (m *Model) Update(msg tea.Msg) (model tea.Model, command tea.Cmd) {
	defer func() {
		if cause := recover(); cause != nil {
			m.fault, m.quitting, model, command = faultOf(cause), true, m, tea.Quit
		}
	}()
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.width, m.height = msg.Width, msg.Height
		m.picture.wipes++
	case tea.KeyMsg:
		m.typed(msg)
	case tea.MouseMsg:
		if !m.mouse(msg) {
			return m, nil
		}
	case then:
		msg()
	default:
		return m, nil
	}
	return m, m.settle()
}

// typed takes apart the keys that arrived together. Each must find the screen
// as the one before left it.
func (m *Model) typed(key tea.KeyMsg) {
	if dark, answered, taken := m.background.read(key); taken {
		if answered {
			m.theme = m.theme.For(dark)
		}
		return
	}
	// Esc with another key hard on its heels reads as alt and that key. Only a line of text has a use for alt.
	if key.Alt && (!m.typing() || key.Type == tea.KeyEscape) {
		m.press(tea.KeyMsg{Type: tea.KeyEscape})
		key.Alt = false
	}
	if key.Type != tea.KeyRunes || key.Paste || key.Alt {
		m.press(key)
		return
	}
	for k, r := range key.Runes {
		if k > 0 && !m.typing() {
			m.draw()
		}
		m.press(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
	}
}

func (m *Model) mouse(msg tea.MouseMsg) bool {
	if msg.Action != tea.MouseActionPress {
		return false
	}
	switch m.Notice = nil; msg.Button {
	case tea.MouseButtonLeft:
		m.canvas.Click(msg.X, msg.Y)
	case tea.MouseButtonWheelUp:
		m.canvas.Wheel(msg.X, msg.Y, -1)
	case tea.MouseButtonWheelDown:
		m.canvas.Wheel(msg.X, msg.Y, 1)
	}
	return true
}

// settle draws the frame, and starts the work that has been asked for.
func (m *Model) settle() tea.Cmd {
	if m.quitting {
		return tea.Quit
	}
	if m.Session != nil && m.Busy() && m.receiving != m.Session {
		m.CancelQueries()
		m.receive()
	}
	if m.Session != nil {
		m.keep()
		m.readAhead()
		m.FetchDetail()
	}
	m.draw()
	m.terminal.show(m.picture)
	for _, task := range m.TakeTasks() {
		m.working.Add(1)
		m.await(func() then {
			defer m.working.Done()
			return task(m.ctx)
		})
	}
	commands := m.commands
	m.commands = nil
	return tea.Batch(commands...)
}

// await has wait called on another goroutine, and what it returns on this one.
func (m *Model) await(wait func() then) {
	m.commands = append(m.commands, func() (msg tea.Msg) {
		defer func() {
			if cause := recover(); cause != nil {
				fault := faultOf(cause)
				msg = then(func() { m.fault, m.quitting = fault, true })
			}
		}()
		return wait()
	})
}

func (m *Model) receive() {
	s := m.Session
	m.receiving = s
	m.await(func() then {
		batch := s.Receive()
		return func() {
			if s != m.Session {
				return
			}
			m.receiving = nil
			halt := s.Apply(batch)
			if m.hit(halt.Breakpoint); !m.Check(halt.Err) || s.AtEnd() {
				m.playing = false
			}
		}
	})
}

// paces are the speeds of a watchable run, in iterations a second.
var paces = []int{1, 2, 4, 10, 30}

const defaultPace = 2

// play takes a step at each beat, unless the last is still being worked out.
func (m *Model) play() {
	if !m.Busy() {
		m.hit(m.Step())
	}
	if m.playing = m.playing && !m.AtEnd(); !m.playing {
		return
	}
	m.beat++
	beat, interval := m.beat, time.Second/time.Duration(paces[m.pace])
	m.await(func() then {
		time.Sleep(interval)
		return func() {
			if m.playing && m.beat == beat {
				m.play()
			}
		}
	})
}
