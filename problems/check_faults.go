package problems

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// faults points at the operations that have no value at the start, and at those that have no slope.
func (s *survey) faults() (undefined, steep []string) {
	values, slopes := faultList{Problem: s.Problem}, faultList{Problem: s.Problem}
	faults, causes := s.tape.Faults(s.x), s.tape.Causes(s.x)
	for _, row := range slices.Sorted(maps.Keys(faults)) {
		name := s.rowName(row)
		if fault := faults[row]; fault.Derivative {
			slopes.rows = append(slopes.rows, name)
			slopes.add(fault.Expr, name+" has no gradient: "+fault.Text+" is not finite")
			continue
		}
		values.rows = append(values.rows, name)
		for _, cause := range causes[row] {
			values.add(cause.Expr, name+" has no value: "+cause.Text)
		}
	}
	return values.lines("Start where every function is defined, and add bounds that keep it defined."),
		slopes.lines("Start at a nearby point, or tighten the bound.")
}

// faultList keeps one fault for each place in the file, so that a family of
// constraints does not crowd out the others.
type faultList struct {
	*Problem
	rows     []string
	findings []string
	places   map[mistake.Span]bool
}

func (l *faultList) add(operation tape.Expr, message string) {
	message = mistake.Printable(message)
	if l.file != nil {
		at := l.file.Origin(operation)
		if l.places[at] {
			return
		}
		if l.places == nil {
			l.places = map[mistake.Span]bool{}
		}
		if l.places[at] = true; len(l.findings) <= listed {
			message = l.file.Point(at, message)
		}
	}
	l.findings = append(l.findings, message)
}

func (l *faultList) lines(advice string) []string {
	if l.rows == nil {
		return nil
	}
	lines := strings.Split(strings.Join(abridge(l.findings), "\n"), "\n")
	if len(l.rows) > 1 {
		lines = append(lines, fmt.Sprintf("This affects %s.", mistake.Names(l.rows)))
	}
	return append(lines, advice)
}
