package panes

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/family"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// hasPattern reports whether a problem says which variables each constraint depends on.
func hasPattern(subject *session.Subject) bool {
	return subject.File.Model != nil && len(subject.Outline.Constraints) > 0 && subject.File.Model.Structure().RowStart != nil
}

type patternQuestion struct {
	subject       *session.Subject
	width, height int
}

// patternPicture shows the Jacobian's pattern, with the violated rows marked.
type patternPicture struct {
	pattern     scene.Memo[patternQuestion, plot.Pattern]
	constraints constraintsMemo
}

func (p *patternPicture) draw(box screen.Area, s *scene.Scene) {
	const mostCellsAcross, mostCellsDown = 6, 2 // for each column and row of the matrix
	title := "Jacobian: constraints down, variables across"
	narrow := box.W < len(title)+4
	if narrow {
		title = "Jacobian"
	}
	a, problem, families := box.Box(title), s.Problem(), s.Families()
	labelWidth := min(nameWidth(len(families.Constraints), func(k int) string { return families.Constraints[k].Name }), a.W/4)
	a = a.Sub(0, 0, labelWidth+2+mostCellsAcross*len(problem.Variables), 1+mostCellsDown*len(problem.Constraints))
	labels, a := a.CutLeft(labelWidth)
	margin, a := a.CutLeft(2)
	field, foot := a.CutTop(a.H - 1)
	if field.W < 1 || field.H < 1 {
		return
	}
	structure := s.Run.Subject.File.Model.Structure()
	pattern := p.pattern.Get(patternQuestion{s.Run.Subject, field.W, field.H}, func() plot.Pattern {
		return plot.NewPattern(structure.RowStart, structure.Columns, len(problem.Variables), field.W, field.H)
	})
	constraints, violated := p.constraints.now(s), 0
	for i := range problem.Constraints {
		if constraints.state(i).violated {
			violated++
		}
	}
	pattern.Draw(field, margin.Sub(1, 0, 1, field.H), func(i int) bool { return constraints.state(i).violated })
	for _, f := range smallestFirst(families.Constraints) {
		line := labels.Row(pattern.Line(slices.Min(f.Members)))
		line.Fill(" ", screen.Style{})
		line.PrintRight(0, screen.Muted.Text(f.Name))
	}
	drawColumnLabels(foot, problem, families.Variables)
	caption := screen.Line{screen.Muted.Text(wording.Count(len(structure.Columns), "nonzero"))}
	if count := screen.Bad.Text("✗ " + words.Count(violated) + " violated"); violated > 0 && narrow {
		caption = screen.Line{count}
	} else if violated > 0 {
		caption = append(caption, screen.Muted.Text(" · "), count)
	}
	box.Caption(caption...)
}

// smallestFirst returns the larger families, in an order in which the label of the largest comes to lie on top.
func smallestFirst(families []family.Family) []family.Family {
	const mostLabels = 200
	bySize := slices.SortedStableFunc(slices.Values(families), func(a, b family.Family) int { return len(a.Members) - len(b.Members) })
	return bySize[max(len(bySize)-mostLabels, 0):]
}

func drawColumnLabels(a screen.Area, problem engine.Outline, families []family.Family) {
	free := 0
	for _, f := range families {
		if x := slices.Min(f.Members) * a.W / len(problem.Variables); x >= free && x+screen.Width(f.Name) <= a.W {
			free = a.Print(x, 0, screen.Muted.Text(f.Name)) + 1
		}
	}
}
