package app

import (
	"flag"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/muesli/termenv"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/tui/internal/dialogs"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

var seeds = flag.Int("seeds", 1, "how many random sessions to try on each problem")

// awkwardSubjects returns problems of every shape that a view treats apart.
func awkwardSubjects(t *testing.T) map[string]*session.Subject {
	t.Helper()
	subjects := map[string]*session.Subject{"hostile": hostileSubject(t)}
	for name, file := range map[string]string{
		"valley":       valley,
		"one variable": "maximize = \"log(x) - x\"\n[variables]\nx = 9",
		"undefined":    "minimize = \"log(-1 - x^2) + y\"\n[variables]\nx = 1\ny = 1",
		"unbounded":    "minimize = \"-exp(x) - y^3\"\n[variables]\nx = 1\ny = 1",
		"infeasible":   "[variables]\nx = 1\ny = { min = 2, max = 2 }\n[constraints]\na = \"x >= y\"\nb = \"0 <= x <= 1\"\nc = \"2*x >= 2*y\"",
		"wide": `minimize = "sum(i in 1..33, (x[i] - i)^4)"
			variables.x = { size = 33, min = 0, max = 20 }
			constraints.rise = { for = "i in 1..32", holds = "x[i+1]^2 - x[i]^2 <= 9" }`,
		"sparse": valley + "[options]\nlinear-algebra = 'sparse'",
		"fit": `minimize = "sum(i in 1..4, (y[i] - a*log(b - t[i]))^2)"
			parameters = { t = [3, 1, 1, 2], y = [0, 5, 4, 1e3] }
			variables = { a = 1, b = 3.001 }`,
		"grid": `minimize = "sum(i in 1..4, j in 1..5, (z[i, j] - i + j)^4) + sum(k in 1..3, (t[k] - k)^2)"
			variables = { z = { size = [4, 5], min = -1 }, t = { size = 3 } }
			constraints.cap = { for = "i in 1..4, j in 1..4", holds = "z[i, j] + z[i, j+1] <= 2" }`,
	} {
		subjects[name] = subjectOf(t, file)
	}
	var err error
	subjects["panicking"], err = session.FromGo(engine.Problem{
		Variables: []engine.Variable{{Start: 3}, {Start: 3}},
		Objective: func(x []float64) float64 { return math.Cosh(x[0]) + []float64{0, 0, 0, 0}[int(x[1]-2)] + x[1]*x[1] },
	})
	testkit.NoError(t, err)
	return subjects
}

func TestEveryViewFillsAnyScreenExactly(t *testing.T) {
	for name, subject := range awkwardSubjects(t) {
		t.Run(name, func(t *testing.T) {
			u := explore(t, subject, engine.MaxIterations.Set(12))
			u.types("c")
			for _, size := range [][2]int{{0, 0}, {1, 1}, {39, 30}, {40, 12}, {41, 50}, {80, 24}, {200, 12}, {160, 48}} {
				u.resize(size[0], size[1])
				for _, key := range strings.Fields("1 2 enter esc 3 4 5 6 v 7 8 9 down : esc o esc b esc e esc ? esc") {
					u.types(key)
					u.checkFrame()
				}
			}
		})
	}
}

func TestRandomKeysClicksAndResizesBreakNothing(t *testing.T) {
	for name, subject := range awkwardSubjects(t) {
		for seed := range uint64(*seeds) {
			t.Run(name+"/"+strconv.FormatUint(seed, 10), func(t *testing.T) {
				u, random := explore(t, subject), rand.New(rand.NewPCG(seed, uint64(len(name))))
				u.theme = screen.NewTheme(termenv.Profile(random.IntN(4)), true)
				for typed := range 400 {
					u.fidget(random, typed%3 == 0)
					u.checkFrame()
				}
			})
		}
	}
}

var anyKey = slices.Concat(
	strings.Split("123456781234567809990$cnnnRBDyY:<>SrfhlHL[]oobeT?jkgG/sxy+-wadzvVmMp.é変", ""),
	slices.Sorted(maps.Keys(namedKeys)), []string{"enter", "enter", "enter", "esc", "esc", "down", "left"},
)

// fidget does one thing at random, and often does not wait for its effect.
func (u *user) fidget(random *rand.Rand, endTyping bool) {
	u.Helper()
	u.quitting = false // a click may have found the key that quits
	_, exporting := u.Dialog.(*dialogs.Export)
	switch key, dice := anyKey[random.IntN(len(anyKey))], random.IntN(20); {
	case u.typing() && endTyping: // short values, so that no problem grows huge
		if u.send(keyOf("enter")); u.typing() {
			u.send(keyOf("esc"))
		}
	case dice == 0:
		u.send(tea.WindowSizeMsg{Width: 30 + random.IntN(110), Height: 8 + random.IntN(42)})
	case dice < 5:
		buttons := []tea.MouseButton{tea.MouseButtonLeft, tea.MouseButtonLeft, tea.MouseButtonWheelUp, tea.MouseButtonWheelDown}
		u.send(tea.MouseMsg{X: random.IntN(u.width), Y: random.IntN(u.height), Button: buttons[dice-1]})
	case exporting && key == "/": // the files stay in the test's folder
	default:
		u.send(keyOf(key))
	}
	for len(u.messages) > 0 || u.Session != nil && u.Busy() && random.IntN(4) > 0 {
		u.next()
	}
}
