package panes

import (
	"context"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

type diagnosis struct {
	cursor screen.Cursor
	pager  screen.Pager
	sofar  scene.Query[*session.Frame, []engine.Finding]
	remedy []engine.Setting // of the finding on screen
	value  string           // of the problem, to edit where no option would help
}

// culprits holds what is most likely wrong about a variable that a finding names.
var culprits = map[engine.FindingKind]string{engine.FindingUndefined: ".start", engine.FindingScaling: ".scale", engine.FindingUnbounded: ".max"}

func (d *diagnosis) Hints() ([]keys.Binding, bool) {
	if len(d.remedy) > 0 {
		return []keys.Binding{keys.Enter.Saying("rerun with the remedy"), keys.Move}, false
	}
	if d.value != "" {
		return []keys.Binding{keys.Enter.Saying("edit " + d.value)}, false
	}
	return nil, false
}

// findings returns those of the finished run, or of an unfinished one so far.
func (d *diagnosis) findings(s *scene.Scene) (findings []engine.Finding, ready bool) {
	if s.Run.Finished != nil {
		return s.Run.Finished.Findings, true
	}
	if s.Run.Last() < 0 {
		return nil, false
	}
	owner, run := s.Session, s.Run.Snapshot()
	if !d.sofar.Ask(s, run.Frames[run.Last()], func(ctx context.Context) ([]engine.Finding, error) {
		return owner.Diagnose(ctx, run, run.Last())
	}) {
		return nil, false
	}
	return d.sofar.Value, true
}

func (d *diagnosis) Key(key tea.KeyMsg, s *scene.Scene) bool {
	findings, _ := d.findings(s)
	switch {
	case keys.Move.Is(key) && len(findings) > 1:
		scene.Move(&d.cursor, key, len(findings))
		d.pager.Top = 0
	case keys.Enter.Is(key) && len(d.remedy) > 0:
		if s.Check(s.Rerun(d.remedy...)) {
			s.Say(fmt.Sprintf("Run %d has %s. 7 compares the runs.", s.Run.Number, settingsText(d.remedy)))
		}
	case keys.Enter.Is(key) && d.value != "":
		s.EditValue(d.value)
	default:
		return scene.Scroll(&d.pager, key)
	}
	return true
}

func settingsText(settings []engine.Setting) string {
	texts := make([]string, len(settings))
	for k, setting := range settings {
		texts[k] = setting.Name + " = " + setting.Value
	}
	return wording.List(texts, len(texts))
}

func findingName(finding engine.Finding) string {
	name := strings.ReplaceAll(string(finding.Kind), "-", " ")
	return strings.ToUpper(name[:min(len(name), 1)]) + name[min(len(name), 1):]
}

func (d *diagnosis) Draw(a screen.Area, s *scene.Scene) {
	findings, ready := d.findings(s)
	d.remedy, d.value = nil, ""
	width := min(a.W-4, 116)
	if len(findings) == 0 {
		d.pager.Draw(a.Box("Diagnosis"), d.quietLines(s, ready, width))
		return
	}
	d.cursor.Clamp(len(findings))
	if len(findings) > 1 {
		var list screen.Area
		list, a = a.CutTop(min(len(findings)+2, a.H/3))
		screen.Table{Rows: len(findings), Cursor: &d.cursor, Columns: []screen.Column{
			{Width: 23, Text: func(k int) screen.Span { return screen.Warn.Bold(findingName(findings[k])) }},
			{Width: 10, Max: a.W, Text: func(k int) screen.Span { return screen.Muted.Text(findings[k].Summary) }},
		}}.Draw(list.Box(wording.Count(len(findings), "finding")))
	}
	finding := findings[d.cursor.Index]
	d.remedy = finding.Remedy
	if property := culprits[finding.Kind]; property != "" && len(finding.Variables) > 0 {
		j := finding.Variables[0]
		if x := s.Run.Result().X; finding.Kind == engine.FindingUnbounded && j < len(x) && x[j] < 0 {
			property = ".min"
		}
		d.value = s.Problem().Variables[j].Name + property
	}
	lines := findingLines(s, finding, width, min(max(a.H/4, 4), 12))
	d.pager.Draw(a.Frame(screen.Faint, screen.Warn.Bold("▲ "+findingName(finding))), lines)
	if len(lines) > a.H-2 {
		a.Caption(screen.Muted.Text("pgdown for more"))
	}
}

func findingLines(s *scene.Scene, finding engine.Finding, width, mostNamed int) []screen.Line {
	const margin = 13
	lines := screen.Wrap(width, screen.Default.Bold(finding.Summary))
	section := func(label string, items ...screen.Line) {
		for k, item := range items {
			if k == 0 {
				lines = append(lines, nil)
			}
			lines = append(lines, scene.Labelled(width, margin, screen.Muted.Text(label), item...)...)
			label = ""
		}
	}
	if len(finding.Remedy) > 0 {
		section("remedy", screen.Line{screen.Accent.Bold("enter"), screen.Plain(" reruns with "), screen.Good.Bold(settingsText(finding.Remedy))})
	}
	var involved []screen.Line
	named := firstOfEachFamily(s.Problem(), finding.Limits, mostNamed)
	for _, ref := range named {
		line := screen.Line{screen.Warn.Text(s.Problem().Label(ref))}
		if !ref.Bound {
			line = append(line, screen.Plain(": "+screen.Excerpt(statement(s, ref), 2*width-3*margin)))
		}
		involved = append(involved, line)
	}
	if more := len(finding.Limits) - len(named); more > 0 {
		involved = append(involved, screen.Line{screen.Muted.Text(fmt.Sprintf("and %d more", more))})
	}
	var names []string
	for _, j := range finding.Variables {
		names = append(names, s.Problem().Variables[j].Name)
	}
	if len(names) > 0 {
		involved = append(involved, screen.Line{screen.Warn.Text(wording.List(names, mostNamed))})
	}
	section("involved", involved...)
	if finding.Advice != "" {
		section("what to try", screen.Line{screen.Plain(finding.Advice)})
	}
	for k, text := range finding.Evidence {
		label := ""
		if k == 0 {
			lines, label = append(lines, nil), "evidence"
		}
		lines = append(lines, scene.Labelled(width, margin, screen.Muted.Text(fmt.Sprintf("%-*s·", margin-2, label)), screen.Plain(text))...)
	}
	return lines
}

// firstOfEachFamily returns some of the refs, bounds first. If there is no room for all, one
// stands for its family, or for its family's bounds on one side.
func firstOfEachFamily(problem engine.Outline, refs []engine.Ref, room int) (chosen []engine.Ref) {
	type familySide struct {
		name string
		side engine.Side
	}
	seen := map[familySide]bool{}
	for _, bounds := range []bool{true, false} {
		for _, ref := range refs {
			if ref.Bound != bounds || len(chosen) == room {
				continue
			}
			name, _, _ := strings.Cut(problem.Label(ref), "[")
			key := familySide{name: name}
			if ref.Bound {
				key.side = ref.Side
			}
			if len(refs) <= room || !seen[key] {
				chosen, seen[key] = append(chosen, ref), true
			}
		}
	}
	return chosen
}

// quietLines is the view when nothing was found.
func (d *diagnosis) quietLines(s *scene.Scene, ready bool, width int) []screen.Line {
	headline, detail := screen.Good.Bold("✓ Nothing looks wrong so far."), "The run has not ended, and the findings are about its latest iteration."
	switch ended := s.Run.Finished; {
	case !ready:
		headline = screen.Muted.Bold("Looking…")
	case ended == nil && d.sofar.Err != nil:
		headline, detail = screen.Warn.Bold("This run cannot be diagnosed."), d.sofar.Err.Error()
	case ended != nil && ended.Result.Status.Solved():
		headline, detail = screen.Good.Bold("✓ Nothing looks wrong."), words.Verdict(ended.Result)
	case ended != nil:
		headline, detail = screen.Warn.Bold("No known cause of trouble was found."), words.Verdict(ended.Result)
	}
	lines := slices.Concat([]screen.Line{{headline}, nil}, screen.Wrap(width, screen.Plain(detail)), []screen.Line{nil})
	for _, note := range slices.Concat(s.Run.Subject.File.Notes, s.Run.Options().Warnings()) {
		lines = append(append(lines, scene.Labelled(width, 12, screen.Warn.Text("note"), screen.Plain(note))...), nil)
	}
	return append(lines, scene.Labelled(width, 12, screen.Muted.Text("looks for"), screen.Muted.Text(
		"conflicting or dependent constraints, an unbounded objective, bad scaling, a function that leaves "+
			"its domain, a wrong gradient, a kink or a jump, zigzagging, and a tolerance below the noise"))...)
}
