package model

import (
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// keyword returns the standard spelling of one of the format's own keys.
func keyword(key string) string {
	key = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(key)), "_", "-")
	if key == "minimise" || key == "maximise" {
		return key[:len("minimi")] + "ze"
	}
	return key
}

// Means returns a test for the spellings of one of the format's own keys.
func Means(word string) func(key string) bool {
	return func(key string) bool { return keyword(key) == word }
}

// schema is the keys that a kind of table may have.
type schema struct {
	of   string
	keys []string
	// synonyms maps words from elsewhere, separated by spaces, to a key or to advice.
	synonyms [][2]string
}

var (
	fileSchema = schema{"a problem file", []string{
		"name", "about", "minimize", "maximize", "data", "parameters", "variables", "simulator", "define", "constraints", "options", "expect",
	}, [][2]string{
		{"title", "name"}, {"description comment notes", "about"}, {"min", "minimize"}, {"max", "maximize"},
		{"objective obj cost goal sense f", `write minimize = "…" or maximize = "…" at the top of the file`},
		{"params constants", "parameters"}, {"tables table files file csv dataset", "data"}, {"simulation program blackbox", "simulator"}, {"vars unknowns", "variables"}, {"definitions expressions functions let", "define"},
		{"subject-to st s such-that equations", "constraints"}, {"settings solver", "options"}, {"solution answer", "expect"},
		{"bounds start initial", "give each variable its own, as in x = { start = 1, min = 0, max = 5 }"},
		{"problem model", "name, about and minimize go at the top of the file, in no table"},
	}}
	variableSchema = schema{"a variable", []string{"size", "start", "min", "max", "scale"}, [][2]string{
		{"init initial initialize guess value x0", "start"}, {"lower lb lo low lower-bound", "min"}, {"upper ub up hi high upper-bound", "max"},
		{"length len n dim shape count", "size"}, {"bounds range", "write min = … and max = …"}, {"fixed", "give min and max the same value"},
		{"integer binary type domain", "every variable is continuous; there are no integer ones"}, {"unit units about", "put that in a # comment"},
	}}
	constraintSchema = schema{"a constraint", []string{"for", "holds"}, [][2]string{
		{"expr expression formula constraint rule body", "holds"}, {"forall each range index over", "for"},
		{"min max lower upper", `put the bounds in the formula, as in "0 <= x + y <= 1"`},
	}}
	familySchema = schema{"a family", []string{"for", "is"}, [][2]string{
		{"expr expression formula value holds rule body", "is"}, {"forall each range index over", "for"},
		{"start min max size", "those are the keys of a variable, which goes under [variables]"},
		{"file sheet", "a table goes under [data]"},
	}}
	expectSchema = schema{"[expect]", []string{"status", "objective", "tolerance", "variables", "multipliers"}, nil}
)

// fields returns a table's entries by their standard keys, and reports all others.
func (c *formulaCompiler) fields(entries []*document.Entry, s schema) map[string]*document.Entry {
	fields := map[string]*document.Entry{}
	for _, entry := range entries {
		switch key := keyword(entry.Key); {
		case fields[key] != nil:
			document.Repeated(c.mistakes, fields[key], entry)
		case slices.Contains(s.keys, key):
			fields[key] = entry
		case !c.mistakes.Full():
			// Read it as what was meant, so that one typo does not make every name unknown.
			if meant := c.unknownKey(entry, s); meant != "" && !slices.ContainsFunc(entries, func(e *document.Entry) bool { return keyword(e.Key) == meant }) {
				fields[meant] = entry
			} else if s.of == fileSchema.of {
				c.partial = true
			}
		}
	}
	return fields
}

func (c *formulaCompiler) unknownKey(entry *document.Entry, s schema) (meant string) {
	name := "key " + mistake.Short(entry.Key)
	if entry.Value.At == entry.At {
		name = "table [" + mistake.Short(entry.Key) + "]"
	}
	m := c.mistakes.Add(entry.At, "%s has no %s", s.of, name)
	meant = wording.Nearest(entry.Key, s.keys)
	for _, synonym := range s.synonyms {
		if slices.Contains(strings.Fields(synonym[0]), keyword(entry.Key)) {
			if meant = synonym[1]; !slices.Contains(s.keys, meant) {
				m.Advise("%s", meant)
				return ""
			}
		}
	}
	switch {
	case meant != "":
		m.Advise("did you mean %s?", meant)
	case s.of == fileSchema.of && slices.Contains(optionNames(), keyword(entry.Key)):
		m.Advise("it is an option: put it under [options]")
	case s.of == fileSchema.of && entry.Value.At != entry.At:
		m.Advise("put it under [parameters], [variables], [define] or [constraints]")
	default:
		m.Advise("its keys are %s", strings.Join(s.keys, ", "))
	}
	return meant
}

// section returns the entries of a table, which may be absent.
func (c *formulaCompiler) section(entry *document.Entry) []*document.Entry {
	if entry == nil {
		return nil
	}
	if entry.Value.Kind != document.Nested {
		c.partial = true
		m := c.wrongKind(entry, "a table")
		if keyword(entry.Key) == "data" && entry.Value.Kind == document.String {
			m.Advise(`write [data] on a line of its own, and under it readings = "%s"; a column is then readings.name`, mistake.Short(entry.Value.Text))
		}
		m.Advise("write [%s] on a line of its own, and under it a line for each: name = …", mistake.Short(entry.Key))
		return nil
	}
	return slices.DeleteFunc(slices.Clone(entry.Value.Table.Entries), func(e *document.Entry) bool {
		key := keyword(e.Key)
		misplaced := key == "minimize" || key == "maximize"
		if misplaced {
			c.noObjective = false
			c.mistakes.Add(e.At, "%s is under [%s], and so is not the objective", e.Key, mistake.Short(entry.Key)).
				Advise("move it to the top of the file, above the first [table]")
		}
		return misplaced
	})
}

func (c *formulaCompiler) wrongKind(entry *document.Entry, wanted string) *mistake.Mistake {
	if entry.Value.Kind == document.Broken {
		return &mistake.Mistake{}
	}
	return c.mistakes.Add(entry.Value.At, "%s must be %s, not %s", mistake.Short(entry.Key), wanted, entry.Value.Kind)
}

// text returns the words of an entry, which may be absent.
func (c *formulaCompiler) text(entry *document.Entry) string {
	if entry == nil {
		return ""
	}
	if entry.Value.Kind != document.String && entry.Value.Kind != document.Number {
		c.wrongKind(entry, "text in quotation marks")
	}
	return strings.TrimSpace(entry.Value.Text)
}
