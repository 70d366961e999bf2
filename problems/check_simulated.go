package problems

import (
	"fmt"
	"slices"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// checkSimulated is [Problem.Check] at the cost of one run of the simulator, or of none if it is not given.
func (p *Problem) checkSimulated() Report {
	s := newSurvey(p, p.file.Tape)
	var names []string
	for _, output := range p.file.Outputs {
		names = append(names, mistake.Short(output.Key))
	}
	sizes := append(s.sizes(), fmt.Sprintf("%s from a simulator; a gradient by finite differences takes at least %s",
		mistake.Names(names), wording.Count(len(p.Variables), "run")))
	start, undefined := []string{"not evaluated: " + ErrNoSimulator.Error()}, []string(nil)
	if p.source.Simulator != nil {
		if start, undefined = nil, s.simulate(); undefined == nil {
			start = s.start()
		}
	}
	return Report{name: p.Name, Defined: undefined == nil, sections: []section{
		{"Size", sizes},
		{"Data", p.dataLines},
		{"At the start", start},
		{"Undefined at the start", undefined},
		{"Notes", slices.Concat(p.Notes, p.Options.Warnings())},
	}}
}

// simulate evaluates the functions at the start, and says which have no value.
func (s *survey) simulate() (undefined []string) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case simulatorError:
			undefined = wording.Hang("", cause.sentence, 96)
		default:
			panic(cause)
		}
	}()
	var rows []string
	if s.Objective != nil {
		if s.objective = s.Objective(s.x); !finite(s.objective) {
			rows = append(rows, s.rowName(tape.Objective))
		}
	}
	for i, c := range s.Constraints {
		if s.values[i] = c.Func(s.x); !finite(s.values[i]) {
			rows = append(rows, s.rowName(i))
		}
	}
	if rows != nil {
		undefined = []string{"There is no value for " + mistake.Names(rows) + "."}
	}
	if refusal := s.source.Simulator.Refusal(); rows != nil && refusal != "" {
		undefined = append(undefined, refusal)
	}
	return undefined
}
