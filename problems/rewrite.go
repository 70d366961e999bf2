package problems

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
)

// Rewrite returns the problem file, in UTF-8, with its overrides written in and
// options as its [options]. An [expect] table that no longer applies becomes a
// comment. A data file outside the working folder gets its full path, and stored
// numbers of one become text in the problem file. All else stays as it was,
// comments included. It refuses a .nl model.
func (s Source) Rewrite(options engine.Options) ([]byte, error) {
	if s.Format != TOML {
		return nil, fileError(s.Name, "only a problem file can be written again, and this is a .nl model")
	}
	p, err := s.Compile()
	if err != nil {
		return nil, err
	}
	text, _, err := document.Decode(s.Data)
	if err != nil {
		return nil, err
	}
	var d draft
	d.reparse(text)
	for _, parameter := range s.parameters() {
		name := formula.Canonical(strings.TrimSpace(parameter.Name))
		if entry := d.entry("parameters", name); entry != nil {
			d.reparse(d.Replace(entry.Value.At, literal(parameter.Value)))
		}
	}
	d.setTables(s, p.tables)
	d.setVariables(p, s.Overrides)
	d.setOptions(p.Options.Settings(), options.Settings())
	if expect := d.Root.Find(model.Means("expect")); expect != nil && p.Expect == nil {
		d.reparse(d.CommentOut(expect.Key))
	}
	if bytes.Contains(s.Data, []byte("\r\n")) {
		return []byte(strings.ReplaceAll(d.Text, "\n", "\r\n")), nil
	}
	return []byte(d.Text), nil
}

// draft is a problem file under revision. It is parsed again after each change.
type draft struct{ *document.Document }

func (d *draft) reparse(text string) { d.Document = document.Parse(text, mistake.NewList("", text)) }

func (d *draft) table(name string) *document.Table {
	if entry := d.Root.Find(model.Means(name)); entry != nil {
		return entry.Value.Table
	}
	return nil
}

// entry returns the entry of a name, in its canonical spelling, or nil.
func (d *draft) entry(table, name string) *document.Entry {
	if d.table(table) == nil {
		return nil
	}
	return d.table(table).Find(func(key string) bool { return formula.Canonical(key) == name })
}

// set gives a value to one of the format's own keys.
func (d *draft) set(table *document.Table, key, value string) {
	if entry := table.Find(model.Means(key)); entry != nil {
		d.reparse(d.Replace(entry.Value.At, value))
	} else {
		d.reparse(d.Append(table, key, value))
	}
}

func (d *draft) setVariables(p *Problem, overrides []Assignment) {
	for _, block := range p.file.Blocks {
		for _, attribute := range model.Attributes {
			if !slices.ContainsFunc(overrides, func(o Assignment) bool {
				name, edited, _ := variableEdit(o.Name)
				stem, _, _ := strings.Cut(name, "[")
				return edited == attribute && strings.ReplaceAll(stem, " ", "") == block.Key
			}) {
				continue
			}
			declared := func() document.Value {
				return d.table("variables").Find(func(key string) bool { return key == block.Key }).Value
			}
			if v := declared(); v.Kind != document.Nested {
				d.reparse(d.Replace(v.At, "{ start = "+d.Text[v.At.From:v.At.To]+" }"))
			}
			var numbers []string
			for _, v := range p.Variables[block.First:][:block.Len()] {
				numbers = append(numbers, model.Number(getAttribute(v, attribute)))
			}
			// Without a size, it may be this very list that gives the variable its shape.
			shape := block.Shape
			if declared().Table.Find(model.Means("size")) != nil && len(slices.Compact(slices.Clone(numbers))) == 1 {
				shape = nil
			}
			d.set(declared().Table, attribute, nested(numbers, shape))
		}
	}
}

// nested writes numbers as a list of a shape, or the first of them for no shape.
func nested(numbers []string, shape []int) string {
	if len(shape) == 0 {
		return numbers[0]
	}
	var items []string
	for part := range slices.Chunk(numbers, len(numbers)/shape[0]) {
		items = append(items, nested(part, shape[1:]))
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func (d *draft) setOptions(stated, wanted []engine.Setting) {
	for _, old := range stated {
		if !slices.ContainsFunc(wanted, func(s engine.Setting) bool { return s.Name == old.Name }) {
			d.set(d.table("options"), old.Name, `"default"`)
		}
	}
	for _, setting := range wanted {
		if d.table("options") == nil {
			d.reparse(strings.TrimRight(d.Text, "\n") + "\n\n[options]\n")
		}
		if !slices.Contains(stated, setting) {
			d.set(d.table("options"), setting.Name, literal(setting.Value))
		}
	}
}

// literal writes a number or a list of numbers as it is, and all else as a string.
func literal(value string) string {
	value = strings.TrimSpace(value)
	if isNumber := json.Valid([]byte(value)) && strings.Trim(value, "0123456789+-.eE[], ") == ""; isNumber {
		return value
	}
	return literalText(value)
}

func literalText(value string) string {
	var quoted strings.Builder
	encoder := json.NewEncoder(&quoted) // JSON's strings are TOML's too
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // a string into memory cannot fail
	return strings.TrimSpace(quoted.String())
}
