package session

import (
	"context"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// mostSweepNumbers bounds what a sweep keeps for its columns, and again for its starts: 32 MB each.
const mostSweepNumbers = 4 << 20

// Sweep is a study of the values of a parameter.
type Sweep struct {
	*Study[[]SweepRow]
	Parameter string
	Columns   []studies.Column // the first of the problem's, as many as there is room for
}

// SweepRow is what is kept of the solve for one value.
type SweepRow struct {
	Value, Objective float64
	Status           engine.Status
	Message          string
	Iterations       int
	Numbers          []float64 // by column
	// Change says how the working set differs from that of the last row solved, if it does.
	Change string
	From   []float64 // nil if it began at the problem's own start, or there was no room
}

// Sweep solves the problem on screen for each value of a range.
func (s *Session) Sweep(over studies.Range) (Sweep, error) {
	columns, err := sweepColumns(s.Run.Subject, over)
	if err != nil {
		return Sweep{}, err
	}
	room := mostSweepNumbers / len(over.Values)
	kept := min(len(columns.List), room)
	st, err := beginStudy(s, len(over.Values), func(ctx context.Context, st *Study[[]SweepRow], runner study.Runner) error {
		build := func(value float64) (engine.Problem, engine.Options, error) {
			subject, err := st.Subject.With(over.Name, studies.Exact(value))
			if err != nil {
				return engine.Problem{}, engine.Options{}, err
			}
			options, err := subject.File.Options.With(st.settings...)
			return subject.File.Problem, options, err
		}
		var rows []SweepRow
		var last []string // what binds in the last row solved
		return study.Sweep{Runner: runner, Values: over.Values, Cold: over.OfStart(), Build: build}.Solve(ctx, func(row study.Row) {
			numbers, _ := columns.Numbers(row)
			result := row.Result
			brief := SweepRow{row.Value, result.Objective, result.Status, result.Message, result.Iterations, slices.Clone(numbers[:kept]), "", nil}
			if len(row.From) <= room {
				brief.From = row.From
			}
			if result.Status.Solved() {
				now := binding(row)
				if last != nil {
					brief.Change = describeChange(last, now)
				}
				last = now
			}
			rows = append(rows, brief)
			st.publish(rows)
		})
	})
	return Sweep{st, over.Name, columns.List[:kept]}, err
}

// sweepColumns returns those of the problems at the ends of a range. If neither can be
// made, the fault is likelier in the name than in the values.
func sweepColumns(subject *Subject, over studies.Range) (columns studies.Columns, err error) {
	var samples []*problems.Problem
	for _, value := range []float64{slices.Max(over.Values), slices.Min(over.Values)} {
		var sample *Subject
		if sample, err = subject.With(over.Name, studies.Exact(value)); err == nil {
			samples = append(samples, &sample.File)
		}
	}
	if samples == nil {
		return columns, err
	}
	return studies.NewColumns(samples), nil
}

// binding returns the sorted names of the inequalities and bounds that bind in a row. It is never nil.
func binding(row study.Row) []string {
	names := []string{}
	for i, c := range row.Problem.Constraints {
		if row.Result.Binding[i] && c.Min != c.Max {
			names = append(names, c.Name)
		}
	}
	for j, v := range row.Problem.Variables {
		// The bound itself may be what is swept, so its value is no part of its name.
		switch x := row.Result.X[j]; {
		case v.Min == v.Max || row.Result.BoundMultipliers[j] == 0:
		case x-v.Min <= v.Max-x:
			names = append(names, v.Name+".min")
		default:
			names = append(names, v.Name+".max")
		}
	}
	slices.Sort(names)
	return names
}

func describeChange(before, after []string) string {
	const mostNamed = 4
	var changes []string
	for _, side := range []struct {
		sign          string
		names, others []string
	}{{"+", after, before}, {"−", before, after}} {
		for _, name := range side.names {
			if _, stays := slices.BinarySearch(side.others, name); !stays {
				changes = append(changes, side.sign+name)
			}
		}
	}
	if changes == nil {
		return ""
	}
	return wording.List(changes, mostNamed)
}

// Variant returns the solve of a row: from its start, but without its neighbour's matrix and
// multipliers, which a session log could not hold.
func (sw Sweep) Variant(row SweepRow) (v Variant, err error) {
	value := studies.Exact(row.Value)
	v = sw.variant(row.From, sw.Parameter+"="+value)
	v.subject, err = sw.Subject.With(sw.Parameter, value)
	return v, err
}
