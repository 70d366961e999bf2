package panes

import (
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// Until its first step a run has no history to show, so the Overview states the problem and its start.

func drawProblem(box screen.Area, subject *session.Subject) {
	const longestLine = 110
	a := box.Box("Problem").Inset(1)
	width := min(a.W, longestLine)
	var lines []screen.Line
	if about := scene.OneLine(subject.File.About); about != "" {
		lines = append(screen.Wrap(width, screen.Muted.Text(screen.Excerpt(about, a.H/3*width))), nil)
	}
	a.Lines(append(lines, scene.Formulas(subject, width, a.H-len(lines))...))
}

func (o *overview) drawStart(box screen.Area, s *scene.Scene) {
	a := box.Box("Start").Inset(1)
	row := func(y int, label string, text ...screen.Span) {
		a.Print(0, y, screen.Muted.Text(label))
		a.Print(len("objective  "), y, text...)
	}
	y := 0
	if !s.Problem().NoObjective {
		row(y, "objective", screen.Plain(words.Number(s.Now().Objective, 8)))
		y++
	}
	if s.Now().Detail != nil && len(s.Problem().Constraints) > 0 {
		row(y, "violated", violatedNames(o.constraints.all.now(s))...)
	}
	welcome := screen.Wrap(a.W, screen.Accent.Bold("space"), screen.Plain(" runs the solver, "), screen.Accent.Bold("n"), screen.Plain(" takes one step."))
	a.Sub(0, max(a.H-len(welcome), y+1), a.W, a.H).Lines(welcome)
}

// violatedNames names the constraint that is violated most, and counts the others.
func violatedNames(all *constraintsAt) screen.Line {
	var violated []int
	for i := range all.problem.Constraints {
		if all.state(i).violated {
			violated = append(violated, i)
		}
	}
	if len(violated) == 0 {
		return screen.Line{screen.Plain("nothing")}
	}
	worst := least(violated, func(i int) rank { return all.state(i).rank() })
	line := screen.Line{screen.Bad.Text(all.problem.Constraints[worst].Name)}
	if len(violated) > 1 {
		line = append(line, screen.Plain(" and "+words.Count(len(violated)-1)+" more"))
	}
	return line
}
