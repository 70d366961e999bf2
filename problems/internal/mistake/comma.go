package mistake

import "strings"

// DecimalComma reports a number such as 1,5 with each thing that it may mean.
func DecimalComma(list *List, at Span, number string) {
	number = Short(number)
	m := list.Add(at, "%s is ambiguous: a number cannot have a decimal comma, or one between thousands", number)
	whole, rest, _ := strings.Cut(number, ",")
	decimal := strings.ReplaceAll(whole, ".", "") + "." + rest
	switch {
	case strings.ContainsAny(rest, ",."):
		m.Advise("write %s for one number, or [%s] for a list", strings.ReplaceAll(number, ",", ""), strings.ReplaceAll(number, ",", ", "))
	case len(rest) == 3 && strings.Trim(whole, "+-0") != "":
		m.Advise("write %s or %s for one number, and a space after a comma that separates two", decimal, whole+rest)
	default:
		m.Advise("write %s for one number, and a space after a comma that separates two", decimal)
	}
}
