package mistake

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

func clip(s string, characters int) string {
	for offset := range s {
		if characters == 0 {
			return s[:offset] + "…"
		}
		characters--
	}
	return s
}

// Short cuts a user's text to a length that suits a message.
func Short(s string) string { return clip(s, 60) }

// Printable returns s as one line that cannot steer a terminal: white space
// becomes plain spaces, and any other unprintable character is written as an escape.
func Printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '\t' || r == '\n':
			b.WriteByte(' ')
		case unicode.IsGraphic(r):
			b.WriteRune(r)
		default:
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

// Names joins names as in "a, b and c", and cuts a long list short.
func Names(names []string) string { return wording.List(names, 8) }
