package panes

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

func outcomeGlyph(outcome engine.TrialOutcome) screen.Span {
	switch outcome {
	case engine.TrialAccepted:
		return screen.Good.Bold("●")
	case engine.TrialSuperseded:
		return screen.Teal.Bold("○")
	case engine.TrialUndefined:
		return screen.Bad.Bold("?")
	case engine.TrialTooHigh, engine.TrialStrayed:
	}
	return screen.Bad.Bold("✗")
}

// lineSearch plots the trials and, unless a filter judged them, the line that they must stay below.
func lineSearch(now session.Moment) plot.Chart {
	f, trials := now.Figures, now.Detail.Trials
	reach, depth := searchWindow(now)
	ray := func(slope float64) []plot.Point {
		end := min(reach, depth/math.Abs(slope))
		return []plot.Point{{}, {X: end, Y: slope * end}}
	}
	marks, course := []plot.Mark{{Point: plot.Point{X: reach, Y: depth / 8}}}, []plot.Point{{}}
	var taken []plot.Mark
	for k, trial := range trials {
		mark := plot.Mark{Point: plot.Point{X: trial.StepLength, Y: trial.Penalty - f.PenaltyBefore}, Span: outcomeGlyph(trial.Outcome)}
		if trial.Corrected == f.Corrected && trial.Outcome != engine.TrialUndefined {
			course = append(course, mark.Point)
		}
		if mark.X > reach || mark.Y > 2*depth {
			mark.Span = screen.Warn.Bold("▲")
		}
		if mark.X > reach || !(mark.Y <= 2*depth) {
			mark.Point = plot.Point{X: min(mark.X, reach), Y: 2 * depth}
		}
		if len(trials) > 1 {
			mark.Text += strconv.Itoa(k + 1)
		}
		if marks = append(marks, mark); trial.Outcome == engine.TrialAccepted {
			taken = append(taken, mark) // again, on top of any that shares its cell
		}
	}
	slices.SortFunc(course, func(a, b plot.Point) int { return cmp.Compare(a.X, b.X) })
	series := []plot.Series{
		{Name: "tangent", Ink: screen.Muted, Points: ray(f.Slope), Dotted: true},
		{Name: "Armijo", Ink: screen.Accent, Points: ray(f.Armijo * f.Slope)},
		{Name: "trials", Ink: screen.Violet, Points: course, Clipped: true},
	}
	if words.Filtered(now) {
		series = slices.Delete(series, 1, 2)
	}
	return plot.Chart{Marks: append(marks, taken...), Series: series}
}

// searchWindow returns how far along and how far down to plot. A wild trial, or
// a steep tangent, would flatten all that decided the search.
func searchWindow(now session.Moment) (reach, depth float64) {
	const mostSteps = 12 // of the length taken
	f, fall := now.Figures, 0.0
	for _, trial := range now.Detail.Trials {
		reach = max(reach, trial.StepLength)
		if change := trial.Penalty - f.PenaltyBefore; change < 0 {
			fall = max(fall, -change)
		} else if trial.Outcome == engine.TrialAccepted { // by a filter, or within rounding
			fall = max(fall, change/2)
		}
	}
	if now.StepLength > 0 {
		reach = min(reach, mostSteps*now.StepLength)
	}
	reach *= 1.1
	if depth = max(fall*1.1, min(-f.Slope*reach, 4*fall)); !(depth > 0) {
		depth = math.Abs(f.Slope * reach)
	}
	return reach, depth
}

// trialKey explains the glyphs that the marks use.
func trialKey(marks []plot.Mark) (key screen.Line) {
	for _, entry := range []screen.Span{
		screen.Good.Text("● accepted"), screen.Bad.Text("✗ rejected"), screen.Warn.Text("▲ off scale"),
		screen.Bad.Text("? undefined"), screen.Teal.Text("○ not best"),
	} {
		glyph, _, _ := strings.Cut(entry.Text, " ")
		if slices.ContainsFunc(marks, func(m plot.Mark) bool { return strings.HasPrefix(m.Text, glyph) }) {
			key = append(key, screen.Plain("  "), entry)
		}
	}
	return key[min(len(key), 1):]
}

var outcomes = map[engine.TrialOutcome]string{
	engine.TrialAccepted:   "accepted",
	engine.TrialSuperseded: "another was better",
	engine.TrialTooHigh:    "Φ did not fall enough",
	engine.TrialStrayed:    "violation too large",
	engine.TrialUndefined:  "a function was undefined",
}

func trialTable(trials []engine.Trial, filtered bool, cursor *screen.Cursor) screen.Table {
	return screen.Table{Rows: len(trials), Cursor: cursor, Passive: true, Columns: []screen.Column{
		{Title: "trial", Width: 5, Right: true, Text: func(k int) screen.Span { return screen.Muted.Text(strconv.Itoa(k + 1)) }},
		{Title: "σ", Width: 8, Right: true, Text: func(k int) screen.Span { return screen.Plain(words.Number(trials[k].StepLength, 3)) }},
		{Title: "Φ", Width: 14, Right: true, Text: func(k int) screen.Span { return screen.Plain(words.Aligned(trials[k].Penalty, 14)) }},
		{Title: "violation", Width: 9, Right: true, Spare: 1, Text: func(k int) screen.Span { return screen.Plain(words.Size(trials[k].Violation)) }},
		{Title: "outcome", Width: 26, Max: 38, Draw: func(a screen.Area, k int) {
			text := " " + cmp.Or(outcomes[trials[k].Outcome], string(trials[k].Outcome))
			if filtered && trials[k].Outcome == engine.TrialTooHigh {
				text = " rejected by the filter"
			}
			if trials[k].Corrected {
				text += ", corrected"
			}
			a.Print(0, 0, outcomeGlyph(trials[k].Outcome), screen.Plain(text))
		}},
	}}
}
