package model

import (
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// Expect is a file's [expect] table.
type Expect struct {
	Status      engine.Status
	Objective   *float64
	Tolerance   float64
	Variables   map[string]float64
	Multipliers map[string]float64
}

// expect reads the known answer. Its names are checked only if the problem was built as the file states it.
func (c *compiler) expect(entries []*document.Entry, asStated bool) *Expect {
	fields := c.fields(entries, expectSchema)
	e := &Expect{Tolerance: 1e-4, Status: engine.Status(keyword(c.text(fields["status"])))}
	statuses := []string{
		string(engine.StatusOptimal), string(engine.StatusAcceptable), string(engine.StatusInfeasible), string(engine.StatusUnbounded),
		string(engine.StatusEvaluationError), string(engine.StatusIterationLimit), string(engine.StatusTimeLimit),
		string(engine.StatusInterrupted), string(engine.StatusFailed),
	}
	if e.Status != "" && !slices.Contains(statuses, string(e.Status)) {
		c.mistakes.Add(fields["status"].Value.At, "there is no status %s", mistake.Short(string(e.Status))).
			Suggest(string(e.Status), statuses).Advise("the statuses are %s", strings.Join(statuses, ", "))
	}
	if entry := fields["objective"]; entry != nil {
		e.Objective = new(c.expected(entry.Value.At, c.read(entry.Value, "an expected value")))
	}
	if entry := fields["tolerance"]; entry != nil {
		v := c.read(entry.Value, "a tolerance")
		if e.Tolerance = c.expected(entry.Value.At, v); v.kind == scalar && e.Tolerance <= 0 {
			c.mistakes.Add(entry.Value.At, "a tolerance must be positive")
		}
	}
	var variables, constraints []string
	for _, v := range c.Variables {
		variables = append(variables, v.Name)
	}
	for _, row := range c.Constraints {
		constraints = append(constraints, row.Name)
	}
	e.Variables = c.answers(fields["variables"], "variable", variables, c.Blocks, asStated)
	e.Multipliers = c.answers(fields["multipliers"], "constraint", constraints, nil, asStated)
	return e
}

func (c *compiler) expected(at mistake.Span, v value) float64 {
	if v.kind != broken && (v.kind != scalar || math.IsInf(v.number, 0)) {
		c.mistakes.Add(at, "this must be one finite number")
	}
	return v.number
}

// answers reads a table of expected numbers by name. A list stands for name[1], name[2] and so on,
// or for the elements of one of the blocks.
func (c *compiler) answers(table *document.Entry, of string, names []string, blocks []Block, checked bool) map[string]float64 {
	if table == nil {
		return nil
	}
	answers, exists := map[string]float64{}, map[string]bool{}
	for _, name := range names {
		exists[name] = true
	}
	var take func(entry *document.Entry, v value, indices ...float64) bool
	take = func(entry *document.Entry, v value, indices ...float64) bool {
		if v.kind == vector && len(indices) < 2 {
			first := 1
			if b := slices.IndexFunc(blocks, func(b Block) bool { return b.Key == entry.Key }); b >= 0 {
				first += blocks[b].shift[len(indices)]
			}
			for k := range v.list.length {
				if !take(entry, v.list.at(k), append(slices.Clip(indices), float64(first+k))...) {
					return false
				}
			}
			return true
		}
		name := element(entry.Key, indices...)
		if !exists[name] {
			name = strings.ReplaceAll(name, " ", "")
		}
		if exists[name] {
			answers[name] = c.expected(entry.Value.At, v)
		} else if checked && v.kind != broken && !c.mistakes.Full() {
			m := c.mistakes.Add(entry.At, "the problem has no %s %s", of, mistake.Short(name))
			if len(indices) == 0 {
				m.Suggest(name, names)
			}
			m.Advise("correct or remove the expected value")
		}
		return exists[name]
	}
	for _, entry := range c.section(table) {
		take(entry, c.read(entry.Value, "an expected value"))
	}
	return answers
}
