package model

import (
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
)

var simulatorSchema = schema{"[simulator]", []string{"outputs"}, [][2]string{
	{"command cmd program run script exec path args", "a file cannot start a program: give the command with the flag --simulator"},
	{"timeout", "give it with the flag --simulator-timeout"}, {"inputs", "the inputs are the variables, so leave this out"},
	{"results returns", "outputs"}, {"threads", "it is an option: put it under [options]"},
}}

// declareOutputs enters the names of a [simulator] table, which may be absent.
func (c *compiler) declareOutputs(simulator *document.Entry) []*symbol {
	const example = "write [simulator], and under it outputs = { mass = 1, stress = 4 }, with the size of each"
	if simulator == nil {
		return nil
	}
	if simulator.Value.Kind != document.Nested {
		c.partial = true
		c.wrongKind(simulator, "a table").Advise(example + "; the command comes only from the flag --simulator")
		return nil
	}
	switch outputs := c.fields(c.section(simulator), simulatorSchema)["outputs"]; {
	case outputs != nil && outputs.Value.Kind != document.Nested:
		c.wrongKind(outputs, "a table").Advise(example)
	case outputs == nil || len(outputs.Value.Table.Entries) == 0:
		c.mistakes.Add(simulator.At, "the simulator has no outputs").Advise(example)
	default:
		return c.declare(outputs.Value.Table.Entries, outputRole)
	}
	c.partial = true
	return nil
}

// output adds an output whose elements begin at first among the tape's inputs, and returns their number.
func (c *compiler) output(s *symbol, first int) int {
	s.state = known
	block := Block{Key: s.Key, First: first}
	if one := s.Value.Kind == document.Number && s.Value.Number == 1; !one && !c.size(&block, s.Entry) {
		return 0
	}
	if err := limits.CheckOutputs(first - len(c.Variables) + block.Len()); err != nil {
		c.halt(s.At, err.Error())
		return 0
	}
	c.Outputs = append(c.Outputs, block)
	return block.Len()
}
