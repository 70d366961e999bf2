package mistake

import "time"

// IsDate reports whether text is a date as TOML writes it, such as 2024-01-31.
func IsDate(text string) bool {
	if len(text) != len(time.DateOnly) {
		return false
	}
	_, err := time.Parse(time.DateOnly, text)
	return err == nil
}

// Date reports a date or a time of day in the place of a number.
func Date(list *List, at Span) {
	list.Add(at, "a date or a time is not a number").
		Advise("give the seconds or the days from a start of your choice; in a table under [data], dates become seconds from the earliest")
}
