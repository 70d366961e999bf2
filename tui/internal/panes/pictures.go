package panes

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/tui/internal/editor"
	"github.com/minconnlp/minconnlp-tui/tui/internal/family"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// picture is something that the Plot view can show: a family's vector, or else whatever draw draws.
type picture struct {
	name   string
	part   editor.Part
	vector func(*scene.Scene) vector
	draw   func(screen.Area, *scene.Scene)
}

// pictures is the Plot view.
type pictures struct {
	cursor      screen.Cursor
	across      string // the name of the vector on the horizontal axis, if any
	onVector    bool   // the cursor was last drawn on one
	all         scene.Memo[*session.Subject, []picture]
	constraints constraintsMemo
	pattern     patternPicture
}

func (p *pictures) list(s *scene.Scene) []picture {
	all := p.all.Get(s.Run.Subject, func() (all []picture) {
		ofFamilies := func(families []family.Family, prefix string, part editor.Part, of func(*scene.Scene, *family.Family) vector) {
			for k := range families {
				if f := &families[k]; len(f.Members) > 1 {
					all = append(all, picture{name: prefix + f.Name, part: part, vector: func(s *scene.Scene) vector { return of(s, f) }})
				}
			}
		}
		if fit := modelinfo.Of(s.Run.Subject.File.Problem).Fit; fit != nil && len(fit.Y.Values) > 0 {
			shown := newFitPicture(fit)
			all = append(all, picture{name: "fit", draw: shown.drawFit}, picture{name: "residuals", draw: shown.drawResiduals})
		}
		ofFamilies(s.Families().Variables, "", editor.Variable, func(s *scene.Scene, f *family.Family) vector { return variablesNow(s).vector(f) })
		ofFamilies(s.Families().Constraints, "", editor.Constraint, p.valuesOf)
		ofFamilies(s.Families().Constraints, "λ ", editor.Constraint, multipliersOf)
		if hasPattern(s.Run.Subject) {
			all = append(all, picture{name: "Jacobian", draw: p.pattern.draw})
		}
		return all
	})
	p.cursor.Clamp(len(all))
	return all
}

func (p *pictures) valuesOf(s *scene.Scene, f *family.Family) vector {
	constraints := p.constraints.now(s)
	v := vector{Family: f, value: func(i int) float64 { return constraints.detail.Values[i] }, bounds: func(i int) plot.Range {
		return plot.Range{Min: constraints.problem.Constraints[i].Min, Max: constraints.problem.Constraints[i].Max}
	}}
	if !constraints.state(f.Members[0]).equality { // all would be marked
		v.activity = func(i int) activity { return constraints.state(i).activity() }
	}
	return v
}

func multipliersOf(s *scene.Scene, f *family.Family) vector {
	multipliers, named := s.Now().Detail.Multipliers, *f
	named.Name = "The multipliers of " + f.Name
	return vector{Family: &named, value: func(i int) float64 { return multipliers[i] }}
}

func (p *pictures) Hints() ([]keys.Binding, bool) {
	switch {
	case p.across != "":
		return []keys.Binding{keys.Move, keys.Close.Saying("by subscript")}, false
	case p.onVector:
		return []keys.Binding{keys.Move, keys.Against.Saying("as the x axis")}, false
	}
	return []keys.Binding{keys.Move}, false
}

func (p *pictures) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch all := p.list(s); {
	case scene.Move(&p.cursor, key, len(all)):
	case keys.Close.Is(key):
		p.across = ""
	case keys.Against.Is(key) && len(all) > 0:
		p.putAcross(s, all)
	default:
		return false
	}
	return true
}

// putAcross makes the selected vector the horizontal axis, and moves on to one to plot against it.
func (p *pictures) putAcross(s *scene.Scene, all []picture) {
	switch chosen := all[p.cursor.Index]; {
	case chosen.vector == nil:
		s.Say("Only a vector can be an axis.")
	case chosen.name == p.across:
		p.across = ""
	default:
		p.across = chosen.name
		if other := slices.IndexFunc(all, func(o picture) bool { return o.vector != nil && o.name != chosen.name }); other >= 0 {
			p.cursor.Index = other
		}
	}
}

func (p *pictures) Selection(s *scene.Scene) (scene.Selection, bool) {
	all := p.list(s)
	if len(all) == 0 || all[p.cursor.Index].vector == nil {
		return scene.Selection{}, false
	}
	chosen := all[p.cursor.Index]
	v := chosen.vector(s)
	item := editor.Item{Part: chosen.part, Index: v.Members[0]}
	if item.Part == editor.Variable {
		item.Name = s.Problem().Variables[item.Index].Name
	} else {
		item.Name = s.Problem().Constraints[item.Index].Name
	}
	selection := row{fold: &fold{Family: v.Family}}.selection(item, v.value)
	selection.Label = chosen.name
	return selection, true
}

func (p *pictures) Draw(a screen.Area, s *scene.Scene) {
	all := p.list(s)
	if len(all) == 0 {
		a.Box("Plot").Notice("This problem has no vector, no fit and no sparse constraints to plot. 5 shows the map.")
		return
	}
	longest := nameWidth(len(all), func(k int) string { return all[k].name })
	box, side := a.CutLeft(a.W - min(longest+7, a.W/3))
	screen.Table{Rows: len(all), Cursor: &p.cursor, Columns: []screen.Column{{Width: side.W - 5, Draw: func(cell screen.Area, k int) {
		if cell.Print(0, 0, screen.Plain(all[k].name)); all[k].name == p.across {
			cell.PrintRight(0, screen.Accent.Bold("→"))
		}
	}}}}.Draw(side.Box("Plot"))
	chosen, across := all[p.cursor.Index], slices.IndexFunc(all, func(o picture) bool { return o.name == p.across && o.vector != nil })
	switch p.onVector = chosen.vector != nil; {
	case !p.onVector:
		chosen.draw(box, s)
	case across >= 0 && across != p.cursor.Index:
		chosen.vector(s).drawAgainst(box, all[across].vector(s))
	default:
		v := chosen.vector(s)
		v.draw(box, v.Name)
	}
}
