package engine

import (
	"fmt"
	"log/slog"
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Option configures a solver. It is a [Setting], a set of [Options], a [Logger]
// or a [WarmStart]. Later ones win over earlier ones.
type Option interface {
	apply(*configuration) error
}

type configuration struct {
	options Options
	handler slog.Handler
	warm    *Result
}

func configure(options []Option) (c configuration, err error) {
	err = c.add(options)
	return c, err
}

func (c *configuration) add(options []Option) error {
	for _, option := range options {
		if option == nil {
			continue
		}
		if err := option.apply(c); err != nil {
			return err
		}
	}
	return nil
}

type optionFunc func(*configuration)

func (f optionFunc) apply(c *configuration) error {
	f(c)
	return nil
}

// Logger sends the solver's events to handler, at the levels that it enables.
// The solver asks anew in each iteration, so the level may change mid-run.
func Logger(handler slog.Handler) Option {
	return optionFunc(func(c *configuration) { c.handler = handler })
}

// WarmStart begins from an earlier result for a problem of the same size: its
// point, multipliers, working set and matrix.
func WarmStart(from Result) Option {
	return optionFunc(func(c *configuration) { c.warm = &from })
}

// Setting gives one option a value, as text: the form of flags, files and logs.
// Letter case does not matter, _ may stand for - in Name, and the Value
// "default" undoes earlier settings. [Key.Set] makes one from a typed value.
type Setting struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

func (s Setting) apply(c *configuration) (err error) {
	c.options, err = c.options.With(s)
	return err
}

// Options is a checked, immutable set of settings. The zero value holds the
// defaults. A derived default follows its source until it is set itself.
type Options struct {
	settings []Setting // canonical, in the table's order
	chosen   *nlp.Options
	backEnd  backEnd // of the solver that they come from, if any
}

func (o Options) apply(c *configuration) (err error) {
	if len(c.options.settings) == 0 {
		c.options = o
		return nil
	}
	c.options, err = c.options.With(o.settings...)
	return err
}

// With returns the options with more settings. An unknown name or a value out
// of range is an error that names the option; o then comes back unchanged.
func (o Options) With(settings ...Setting) (Options, error) {
	texts := make([]string, len(optionTable))
	for _, s := range slices.Concat(o.settings, settings) {
		k := optionIndex(s.Name)
		if k < 0 {
			return o, fmt.Errorf("there is no option %q", s.Name)
		}
		text := strings.ToLower(strings.TrimSpace(s.Value))
		if text == "default" {
			texts[k] = ""
			continue
		}
		if err := optionTable[k].store(new(nlp.Options), text); err != nil {
			return o, fmt.Errorf("option %s %w, not %q", optionTable[k].Name, err, s.Value)
		}
		texts[k] = text
	}
	next := Options{chosen: new(nlp.Defaults)}
	for k, entry := range optionTable {
		if texts[k] != "" && entry.store(next.chosen, texts[k]) == nil {
			next.settings = append(next.settings, Setting{entry.Name, entry.text(next.chosen)})
		}
	}
	if next.chosen.LinearAlgebra == o.asChosen().LinearAlgebra {
		next.backEnd = o.backEnd
	}
	return next, nil
}

// Settings returns the options that have been set.
func (o Options) Settings() []Setting { return slices.Clone(o.settings) }

// Text returns the value in force of the named option, or "" if there is none
// of that name.
func (o Options) Text(name string) string {
	k := optionIndex(name)
	if k < 0 {
		return ""
	}
	return optionTable[k].text(new(o.values()))
}

// Warnings returns a sentence for each value that is allowed but unwise.
func (o Options) Warnings() []string {
	v := o.values()
	if reach := math.Sqrt(nlp.Epsilon); v.Tolerance < reach {
		return []string{fmt.Sprintf("tolerance %g is below %.2g, where rounding errors may prevent convergence", v.Tolerance, reach)}
	}
	return nil
}

func (o Options) values() nlp.Options { return o.backEnd.derive(o.asChosen(), o.settings).Derived() }

// asChosen returns the values without the defaults that follow something else.
func (o Options) asChosen() nlp.Options {
	if o.chosen == nil {
		return nlp.Defaults
	}
	return *o.chosen
}

func optionIndex(name string) int {
	name = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "_", "-")
	return slices.IndexFunc(optionTable, func(e *optionEntry) bool { return e.Name == name })
}

// OptionInfo describes an option to a person.
type OptionInfo struct {
	Name    string
	Meaning string
	Default string   // in words; Options{}.Text(Name) gives the exact value
	Choices []string // the values allowed, unless it takes a number or a time
	IMSL    string   // MinConNLP's setter and symbol, if it has the option
}

// OptionTable describes every option.
func OptionTable() []OptionInfo {
	table := make([]OptionInfo, len(optionTable))
	for k, entry := range optionTable {
		table[k] = entry.OptionInfo
		table[k].Choices = slices.Clone(entry.Choices)
	}
	return table
}
