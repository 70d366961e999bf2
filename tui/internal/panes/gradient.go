package panes

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// gradientQuery has a constraint's gradient evaluated, if it was not kept.
type gradientQuery struct {
	scene.Query[constraintAt, engine.Gradient]
}

// lines shows a constraint's gradient at the selected iteration.
func (q *gradientQuery) lines(s *scene.Scene, ref engine.Ref) []screen.Line {
	if ref.Bound {
		return gradientLines(s.Problem(), engine.Gradient{Variables: []int{ref.Index}, Values: []float64{1}})
	}
	isOurs := func(g engine.Gradient) bool { return g.Constraint == ref.Index }
	owner, run, now := s.Session, s.Run.Snapshot(), s.Now()
	kept, _ := run.KeptMatrices(now.Number)
	if k := slices.IndexFunc(kept.Gradients, isOurs); k >= 0 {
		return gradientLines(s.Problem(), kept.Gradients[k])
	}
	ready := q.Ask(s, constraintAt{now.Frame, ref}, func(ctx context.Context) (gradient engine.Gradient, err error) {
		err = owner.Probe(ctx, run, func(f session.Functions) error {
			_, all := f.Gradients(now.Detail.X)
			gradient = all[ref.Index]
			return nil
		})
		return gradient, err
	})
	switch {
	case !ready:
		return []screen.Line{{screen.Muted.Text("computing…")}}
	case q.Err != nil:
		return []screen.Line{{screen.Muted.Text(q.Err.Error())}}
	}
	return gradientLines(s.Problem(), q.Value)
}

// gradientLines lists the nonzero entries, the largest first, with bars.
func gradientLines(problem engine.Outline, g engine.Gradient) []screen.Line {
	const barWidth, mostEntries = 20, 200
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
	others := max(len(order)-mostEntries, 0)
	order = order[:len(order)-others]
	name := func(k int) string { return problem.Variables[g.Variables[k]].Name }
	width := nameWidth(len(order), func(row int) string { return name(order[row]) })
	var lines []screen.Line
	for _, k := range order {
		bar := ""
		if share := math.Abs(g.Values[k] / g.Values[order[0]]); share <= 1 {
			bar = strings.Repeat("━", int(math.Round(share*barWidth)))
		}
		figure := fmt.Sprintf("%*s  ", 14+max(width-screen.Width(name(k)), 0), words.Number(g.Values[k], 6))
		lines = append(lines, screen.Line{screen.Plain(name(k)), screen.Plain(figure), screen.Accent.Text(bar)})
	}
	if others > 0 {
		lines = append(lines, screen.Line{screen.Muted.Text("and " + words.Count(others) + " smaller")})
	}
	return lines
}
