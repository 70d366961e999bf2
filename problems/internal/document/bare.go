package document

import (
	"errors"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// ParseNumber reads a number as TOML writes it, or as people do: .5, 5., −1, Inf, ∞.
func ParseNumber(text string) (float64, error) {
	text = strings.TrimFunc(text, blank)
	if v, err := strconv.ParseFloat(text, 64); !errors.Is(err, strconv.ErrSyntax) {
		return v, err
	}
	if v, err := strconv.ParseInt(text, 0, 64); err == nil && len(text) > 1 && text[0] == '0' && text[1] > '9' && text[1] != '_' {
		return float64(v), nil
	}
	for _, pair := range [][2]string{{"−", "-"}, {"–", "-"}, {"∞", "inf"}} {
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	return strconv.ParseFloat(text, 64)
}

var (
	commaNumber   = pattern(`^[-+−]?[\d.]+(,\d+)+(\.\d+)?([eE][-+]?\d+)?$`)
	groupedNumber = pattern(`^[-+−]?\d{1,3}(([\pZ'’]\d{3})+([.,]\d+)?|(\.\d{3}){2,})$`)
	numberRow     = pattern(`^[-+\d.eE]+([\s;,]+[-+\d.eE]+)+$`)
	secondKey     = pattern(`^\S+?[\s;]+[\pL_][\w-]*\s*=($|[^=])`)
	withUnit      = pattern(`^[-+−]?[\d.]+([eE][-+]?\d+)?(\s*[%°€$£]|\s+\pL)[\pL/²³]*$|^[€$£]\s*[\d.,]+$`)
	dateOrTime    = pattern(`^(\d{4}-\d\d-\d\d([Tt ]\d.*)?|\d\d?[./]\d\d?[./]\d{4}|\d\d?:\d\d(:[\d.]+)?)$`)
	trailingMark  = pattern(`^[-+\d.eE]+\s*([;,]|;.*|//.*)$`)
)

// bare reads a value without quotes. If it is a formula or a word, the quotes
// are asked for and it is read as if it had them, to find its own mistakes too.
func (r *reader) bare(v *Value) {
	v.Text = r.Text[v.At.From:v.At.To]
	number, err := ParseNumber(v.Text)
	switch {
	case err == nil:
		v.Kind, v.Number = Number, number
	case errors.Is(err, strconv.ErrRange):
		r.mistakes.Add(v.At, "this number is too large").Advise("the largest is 1.8e308; write inf for no bound")
	case strings.EqualFold(v.Text, "true") || strings.EqualFold(v.Text, "false"):
		v.Kind = Bool
	case r.mistakes.Full() || len(v.Text) < 1000 && r.misspeltNumber(v):
	default:
		r.mistakes.Add(v.At, "a formula or a word needs quotation marks").
			Advise(`write "%s"`, mistake.Short(strings.Trim(v.Text, "\"'`")))
		if !strings.ContainsAny(v.Text, "\"'`") {
			v.Kind, v.start = String, v.At.From
		}
	}
}

func (r *reader) misspeltNumber(v *Value) bool {
	add := func(message string) *mistake.Mistake { return r.mistakes.Add(v.At, "%s", message) }
	switch text := v.Text; {
	case dateOrTime().MatchString(text):
		mistake.Date(r.mistakes, v.At)
	case commaNumber().MatchString(text):
		mistake.DecimalComma(r.mistakes, v.At, text)
	case groupedNumber().MatchString(text):
		add("a number cannot have separators between thousands").Advise("write the digits together, or with _ as in 1_000")
	case numberRow().MatchString(strings.Trim(text, "()")):
		add("these numbers are not written as a list").Advise("a list has square brackets and commas: [1.5, 2, 3]")
	case trailingMark().MatchString(text):
		add("nothing may follow a value but a comment").Advise("end the line after the number; a comment begins with #")
	case secondKey().MatchString(text) && r.taken > 1:
		add("a comma is missing between two keys").Advise("write them as in { start = 1, min = 0 }")
	case withUnit().MatchString(text):
		add("a number cannot have a unit").Advise("give the plain number, such as 0.05 for 5%%, and put its unit in a # comment")
	case strings.EqualFold(text, "none") || text == "null" || text == "nil":
		add("there is no value " + text).Advise(`leave the key out, or write "none" for no max-time`)
	default:
		return false
	}
	return true
}

// checkCommas refuses a list such as [1,5, 2,25], which is four numbers to TOML
// and two to whoever typed it.
func (r *reader) checkCommas(list *Value) {
	var tight mistake.Span
	loose, run := false, 0
	for k := 1; k < len(list.Items); k++ {
		a, b := list.Items[k-1], list.Items[k]
		if a.Kind != Number || b.Kind != Number || strings.Contains(a.Text+b.Text, ".") {
			return
		}
		gap := r.Text[a.At.To:b.At.From]
		switch {
		case gap == ",":
			if run++; run > 1 || b.Text[0] < '0' || b.Text[0] > '9' {
				return
			}
			tight = mistake.Span{From: a.At.From, To: b.At.To}
		case strings.Contains(gap, "\n"):
			run = 0
		default:
			loose, run = true, 0
		}
	}
	if loose && tight.To > 0 {
		mistake.DecimalComma(r.mistakes, tight, r.Text[tight.From:tight.To])
		list.Kind = Broken
	}
}
