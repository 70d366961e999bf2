package simulator

import (
	"errors"
	"strings"
	"unicode"
)

// splitWords cuts a command at its spaces, except within quotation marks. Nothing
// else is special, so a backslash in a path stays as it is.
func splitWords(command string) (words []string, err error) {
	var word strings.Builder
	var open rune
	begun := false
	for _, r := range command + " " {
		switch {
		case open != 0 && r == open:
			open = 0
		case open == 0 && (r == '"' || r == '\''):
			open, begun = r, true
		case open != 0 || !unicode.IsSpace(r):
			word.WriteRune(r)
			begun = true
		case begun:
			words, begun = append(words, word.String()), false
			word.Reset()
		}
	}
	switch {
	case open != 0:
		return nil, errors.New("the simulator's command has a quotation mark that is never closed")
	case words == nil:
		return nil, errors.New("the simulator's command is empty")
	}
	return words, nil
}
