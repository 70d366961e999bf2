package formula

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// reportsNonFormula reports a file's name or a date, for which any advice on arithmetic would be false.
func (p *Parser) reportsNonFormula(text string) bool {
	last := p.lexed[len(p.lexed)-1]
	extension := strings.ToLower(path.Ext(strings.TrimSpace(text)))
	if slices.Contains([]string{".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls"}, extension) &&
		last.to == len(strings.TrimRight(text, " \n")) && strings.EqualFold(last.text, extension[1:]) {
		p.add(token{from: p.lexed[0].from, to: last.to}, "this is a file's name, where a formula is needed").
			Advise("move the line under [data]; formulas then have the file's columns as table.column")
		return true
	}
	for k := range len(p.lexed) - len("y-m-d") {
		date, after := p.lexed[k:k+len("y-m-d")], p.lexed[k+len("y-m-d")]
		if date[0].class == number && after.class != operator && mistake.IsDate(text[date[0].from:max(date[4].to, date[0].from)]) {
			mistake.Date(p.Mistakes, p.span(token{from: date[0].from, to: after.to}))
			return true
		}
	}
	return false
}

// isUnit reports whether a word after a number is more likely its unit than a factor.
func (p *Parser) isUnit(word string) bool {
	return !p.Declared(word) && slices.Contains(strings.Fields("mm cm km kg mg ms sec hr kW MW kWh kN Pa kPa MPa GPa bar Hz mol deg rad"), word)
}

// refuse reports a token that has no place in a formula.
func (p *Parser) refuse(previous, t, next token) {
	m := p.add(t, mistake.Short(t.text)+" has no meaning in a formula")
	if t.class == quoted {
		m.Message = "a name in quotation marks picks a column, and this is no table"
		m.Advise("a table is declared under [data]; the index of a list is a number")
	}
	switch t.text {
	case "/*":
		m.Message = "this comment is never closed"
	case "//":
		m.Advise("write / to divide, or floor(a / b) for the whole part; put a comment after the formula, with #")
	case "<>", "~=":
		m.Advise("write != in a condition; a constraint is ==, <= or >=")
	case "{", "}":
		m.Advise("group with round brackets, and write x[i] for an element, x^(n+1) for a power and sum(i in 1..n, x[i]) for a sum")
	case "|":
		m.Advise("write abs(x) for |x|")
	case "‖":
		m.Advise("write norm(x) for ‖x‖")
	case ";", "&":
		if t.text == ";" && p.opener().class == name {
			m.Advise("a function's arguments are separated by commas, and a number has a decimal point")
		}
		m.Advise("give each constraint a line of its own; the items of a list are separated by commas")
	case `\`:
		m.Advise("formulas are plain text, not LaTeX: write sqrt(x), a/b and <=")
	case "#":
		m.Advise("name the index, as in sum(i in 1..n, x[i]); put a comment after the closing quotation mark")
	case "'", "’":
		m.Advise("write a @ b for a'b, and transpose(A) for A'; formulas have no sign for a derivative")
	case "$":
		if previous.class == name && p.IsTable(previous.text) {
			m.Advise("write a dot before a column's name")
		}
		m.Advise("give a plain number; there are no cells, and a spreadsheet's columns come from [data]")
	case "°":
		m.Advise("angles are in radians: write 30*pi/180")
	case "…":
		m.Advise("a range is written 1..n")
	case ".":
		m.Advise("%s", p.adviceOnDot(previous, next))
	}
}

func (p *Parser) adviceOnDot(before, after token) string {
	owner, member := mistake.Short(before.text), mistake.Short(after.text)
	switch {
	case after.class == operator:
		return "leave the dot out: operators and functions work element by element as they are"
	case after.text == "T":
		return "write transpose(…)"
	case before.class != name || after.class != name:
		return ""
	case !p.Declared(before.text) && slices.Contains([]string{"np", "numpy", "math", "scipy", "pyo", "jnp", "torch"}, strings.ToLower(owner)):
		return "write " + member + " alone, without " + owner + "."
	case slices.Contains([]string{"NORM", "STDEV", "GAMMALN", "VAR"}, before.text) && !p.Declared(before.text):
		return "a spreadsheet's functions have other names here: normcdf, normpdf, std and lgamma"
	case p.Declared(before.text) && p.Arity(after.text) != 0:
		return "write " + member + "(" + owner + ")"
	}
	return fmt.Sprintf(`a dot picks a column, and there is no table %s; one is declared under [data], as %[1]s = "file.csv"`, owner)
}

func (p *Parser) adviceOnColon(before, after token) string {
	isCell := func(t token) bool {
		return !p.Declared(t.text) && regexp.MustCompile(`^[A-Z]{1,2}\d+$`).MatchString(t.text)
	}
	switch {
	case isCell(before) && isCell(after):
		return "there are no cells; name the spreadsheet under [data], and write its column as table.column"
	case before.is("[", ",") && after.is("]", ","):
		return "row i of a matrix is A[i], and column j is transpose(A)[j]"
	}
	return "a range is written 1..n, as in x[2..n] and sum(i in 1..n, x[i])"
}
