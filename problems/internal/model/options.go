package model

import (
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

func optionNames() (names []string) {
	for _, option := range engine.OptionTable() {
		names = append(names, option.Name)
	}
	return names
}

func (c *compiler) options(entries []*document.Entry) {
	if len(entries) == 0 {
		return
	}
	s := schema{"[options]", optionNames(), [][2]string{
		{"tol epsx accuracy", "tolerance"}, {"maxiter max-iter maxit iterations", "max-iterations"}, {"timeout time-limit", "max-time"},
		{"simulator simulator-timeout", "a file cannot start a program: give the command with the flag --simulator"},
	}}
	fields := c.fields(entries, s)
	for _, name := range s.keys {
		entry := fields[name]
		if entry == nil {
			continue
		}
		v := entry.Value
		if v.Kind == document.Broken || v.Kind == document.List || v.Kind == document.Nested {
			c.wrongKind(entry, "a number or a word")
			continue
		}
		if number, err := document.ParseNumber(v.Text); err == nil {
			v.Text = Number(number)
		}
		var err error
		if c.Options, err = c.Options.With(engine.Setting{Name: name, Value: v.Text}); err != nil && !c.commaIn(v) {
			c.mistakes.Add(v.At, "%s", strings.Replace(err.Error(), v.Text, mistake.Short(v.Text), 1)).
				Suggest(v.Text, engine.OptionTable()[slices.Index(s.keys, name)].Choices)
		}
	}
}

// commaIn reports a number in quotation marks that has a decimal comma.
func (c *compiler) commaIn(v document.Value) bool {
	_, err := document.ParseNumber(strings.Replace(v.Text, ",", ".", 1))
	found := err == nil && strings.Contains(v.Text, ",")
	if found {
		mistake.DecimalComma(c.mistakes, v.At, v.Text)
	}
	return found
}
