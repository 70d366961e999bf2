package ampl

import (
	"fmt"
	"regexp"
	"strings"
)

// word matches up to a space, except within quotes that open the word or its value.
var word = regexp.MustCompile(`(?:[^\s=]*=)?(?:"[^"]*"|'[^']*')|\S+`)

func words(text string) []string { return word.FindAllString(text, -1) }

// wordsOfFile splits an options file, in which # begins a comment.
func wordsOfFile(text string) (list []string) {
	text = strings.TrimPrefix(text, "\uFEFF")
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		for _, w := range words(line) {
			before, _, comment := strings.Cut(w, "#")
			if !comment || strings.ContainsAny(before, `"'`) {
				list = append(list, w)
				continue
			}
			if before != "" {
				list = append(list, before)
			}
			break
		}
	}
	return list
}

func quoted(text string) bool { return strings.HasPrefix(text, `"`) || strings.HasPrefix(text, "'") }

// nextOption takes NAME=VALUE or NAME VALUE, in one word or spread over several,
// from the front of a list.
func nextOption(list []string) (name, value string, rest []string) {
	name, rest = strings.TrimSpace(list[0]), list[1:]
	if at := strings.IndexAny(name, "= "); at >= 0 {
		name, value = name[:at], strings.TrimSpace(name[at:])
	}
	if value == "" && len(rest) > 0 && strings.HasPrefix(rest[0], "=") {
		value, rest = rest[0], rest[1:]
	}
	value = strings.TrimSpace(strings.TrimPrefix(value, "="))
	if value == "" && len(rest) > 0 && (quoted(rest[0]) || !strings.Contains(rest[0], "=")) {
		value, rest = rest[0], rest[1:]
	}
	return name, value, rest
}

// unquote returns an option's value as it is meant.
func unquote(name, value string) (string, error) {
	if value == "" && name != optionFileName {
		return "", fmt.Errorf("option %s needs a value", name)
	}
	if !quoted(value) {
		return value, nil
	}
	value, closed := strings.CutSuffix(value[1:], value[:1])
	if !closed {
		return "", fmt.Errorf("the value of option %s lacks its closing quote", name)
	}
	return value, nil
}

func underscored(name string) string { return strings.ReplaceAll(strings.ToLower(name), "-", "_") }
