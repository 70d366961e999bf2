package panes

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// limitSheet is the dialog with one limit's formula and gradient.
type limitSheet struct {
	ref      engine.Ref
	subject  *session.Subject
	pager    screen.Pager
	gradient scene.Query[*session.Frame, engine.Gradient]
}

func (*limitSheet) Hints() ([]keys.Binding, bool) {
	return []keys.Binding{keys.Move.Saying("scroll"), keys.History, keys.Close}, false
}

func (l *limitSheet) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch {
	case keys.History.Is(key):
		s.Select(s.Selected + keys.History.Sign(key))
	case keys.Enter.Is(key):
		s.Dialog = nil
	default:
		return scene.Scroll(&l.pager, key)
	}
	return true
}

func (l *limitSheet) Draw(a screen.Area, s *scene.Scene) {
	if l.subject = cmp.Or(l.subject, s.Run.Subject); l.subject != s.Run.Subject || s.Selected < 0 || s.Now().Detail == nil {
		s.Dialog = nil // the file was reloaded
		return
	}
	const margin = 12
	width := min(a.W, 78) - 4
	states := limitStates(s)
	state := states[slices.IndexFunc(states, func(other limitState) bool { return other.ref == l.ref })]
	var lines []screen.Line
	add := func(label string, text ...screen.Span) {
		lines = append(lines, scene.Labelled(width, margin, screen.Muted.Text(label), text...)...)
	}
	add("formula", screen.Default.Bold(statement(s, l.ref)))
	add("state", state.state())
	add("value", screen.Plain(words.Number(state.value, 10)))
	add("residual", screen.Plain(words.Number(state.residual, 6)))
	add("multiplier", screen.Plain(words.Number(state.multiplier, 8)), screen.Muted.Text("  the objective's change per unit of the limit"))
	lines = append(lines, nil)
	if gradient, ready := l.gradientNow(s); !ready {
		add("gradient", screen.Muted.Text("computing…"))
	} else if l.gradient.Err != nil {
		add("gradient", screen.Muted.Text(l.gradient.Err.Error()))
	} else {
		label := "gradient"
		for _, entry := range gradientLines(s.Problem(), gradient) {
			lines = append(lines, append(screen.Line{screen.Muted.Text(fmt.Sprintf("%-*s", margin, label))}, entry...))
			label = ""
		}
	}
	title := fmt.Sprintf("%s at iteration %d", s.Problem().Label(l.ref), s.Selected)
	inside, _ := scene.Window(a, s, title, width+4, len(lines)+2)
	l.pager.Draw(inside, lines)
}

func (l *limitSheet) gradientNow(s *scene.Scene) (gradient engine.Gradient, ready bool) {
	if l.ref.Bound {
		return engine.Gradient{Variables: []int{l.ref.Index}, Values: []float64{1}}, true
	}
	owner, run, frame := s.Session, s.Run.Snapshot(), s.Now().Frame
	ready = l.gradient.Ask(s, frame, func(ctx context.Context) (engine.Gradient, error) {
		isOurs := func(g engine.Gradient) bool { return g.Constraint == l.ref.Index }
		kept, _ := run.KeptMatrices(frame.Number)
		gradients := kept.Gradients
		var err error
		if !slices.ContainsFunc(gradients, isOurs) {
			err = owner.Probe(ctx, run, func(f session.Functions) error {
				_, gradients = f.Gradients(frame.X)
				return nil
			})
		}
		if k := slices.IndexFunc(gradients, isOurs); k >= 0 {
			return gradients[k], err
		}
		return engine.Gradient{}, err
	})
	return l.gradient.Value, ready
}

// gradientLines lists the nonzero entries, the largest first, with bars.
func gradientLines(problem engine.Outline, g engine.Gradient) []screen.Line {
	const barWidth = 20
	var order []int
	for k, v := range g.Values {
		if v != 0 {
			order = append(order, k)
		}
	}
	if len(order) == 0 {
		return []screen.Line{{screen.Warn.Text("zero: the solver cannot tell which way this constraint lies")}}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(math.Abs(g.Values[b]), math.Abs(g.Values[a])) })
	name := func(k int) string { return problem.Variables[g.Variables[k]].Name }
	width := nameWidth(len(g.Values), name)
	lines := make([]screen.Line, len(order))
	for row, k := range order {
		bar := ""
		if share := math.Abs(g.Values[k] / g.Values[order[0]]); share <= 1 {
			bar = strings.Repeat("━", int(math.Round(share*barWidth)))
		}
		figure := fmt.Sprintf("%*s  ", 14+max(width-screen.Width(name(k)), 0), words.Number(g.Values[k], 6))
		lines[row] = screen.Line{screen.Plain(name(k)), screen.Plain(figure), screen.Accent.Text(bar)}
	}
	return lines
}
