package dialogs

import (
	"strconv"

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

func fieldsOf(subject *session.Subject) []field {
	const restarts = " A change starts a new run."
	var fields []field
	for _, info := range engine.OptionTable() {
		fields = append(fields, field{name: info.Name, meaning: info.Meaning, fallback: info.Default, option: &info})
	}
	for _, parameter := range subject.File.Parameters {
		fields = append(fields, field{
			name: parameter.Name, value: parameter.Value, fallback: "(a parameter)", meaning: "A parameter: a number, a list or a formula." + restarts,
		})
	}
	exact := func(v float64) string { return strconv.FormatFloat(v, 'g', 12, 64) }
	for _, v := range subject.Outline.Variables {
		scale := "automatic"
		if v.Scale != 0 {
			scale = exact(v.Scale)
		}
		fields = append(fields,
			field{name: v.Name + ".start", value: exact(v.Start), meaning: "Where the variable starts." + restarts},
			field{name: v.Name + ".min", value: exact(v.Min), meaning: "The variable's lower bound; -inf for none." + restarts},
			field{name: v.Name + ".max", value: exact(v.Max), meaning: "The variable's upper bound; inf for none." + restarts},
			field{name: v.Name + ".scale", value: scale, meaning: "The variable's typical size." + restarts},
		)
	}
	return fields
}
