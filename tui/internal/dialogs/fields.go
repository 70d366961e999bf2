package dialogs

import (
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// field is a row of the option editor: an option, or else a value of the problem.
type field struct {
	name, meaning, fallback string
	option                  *engine.OptionInfo
	value                   string // of the problem
}

func (f field) valueIn(options engine.Options) string {
	if f.option == nil {
		return f.value
	}
	text := options.Text(f.name)
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return words.Number(number, 6)
	}
	return text
}

const restarts = " A change starts a new run."

// properties are what can be edited of each variable.
var properties = []struct {
	suffix, meaning string
	value           func(engine.VariableOutline) float64
}{
	{".start", "Where the variable starts.", func(v engine.VariableOutline) float64 { return v.Start }},
	{".min", "The variable's lower bound; -inf for none.", func(v engine.VariableOutline) float64 { return v.Min }},
	{".max", "The variable's upper bound; inf for none.", func(v engine.VariableOutline) float64 { return v.Max }},
	{".scale", "The variable's typical size.", func(v engine.VariableOutline) float64 { return v.Scale }},
}

// fields lists the options, the parameters and the variables' properties. The
// last may be hundreds of thousands, so each is made when it is asked for.
type fields struct {
	leading   []field
	variables []engine.VariableOutline
}

func fieldsOf(subject *session.Subject) fields {
	all := fields{variables: subject.Outline.Variables}
	for _, info := range engine.OptionTable() {
		all.leading = append(all.leading, field{name: info.Name, meaning: info.Meaning, fallback: info.Default, option: &info})
	}
	for _, parameter := range subject.File.Parameters {
		all.leading = append(all.leading, field{
			name: parameter.Name, value: parameter.Value, fallback: "(a parameter)", meaning: "A parameter: a number, a list or a formula." + restarts,
		})
	}
	return all
}

func (f fields) count() int { return len(f.leading) + len(properties)*len(f.variables) }

func (f fields) name(k int) string {
	if k < len(f.leading) {
		return f.leading[k].name
	}
	k -= len(f.leading)
	return f.variables[k/len(properties)].Name + properties[k%len(properties)].suffix
}

func (f fields) at(k int) field {
	if k < len(f.leading) {
		return f.leading[k]
	}
	name, place := f.name(k), k-len(f.leading)
	property := properties[place%len(properties)]
	value := strconv.FormatFloat(property.value(f.variables[place/len(properties)]), 'g', 12, 64)
	if value == "0" && strings.HasSuffix(name, ".scale") {
		value = "automatic"
	}
	return field{name: name, value: value, meaning: property.meaning + restarts}
}
