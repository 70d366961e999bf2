package session

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"
)

// FreshName returns stem+suffix, with a number between them if that file exists.
func FreshName(stem, suffix string) string {
	path := stem + suffix
	for n := 2; ; n++ {
		if _, err := os.Lstat(path); err != nil {
			return path
		}
		path = fmt.Sprintf("%s-%d%s", stem, n, suffix)
	}
}

// Stem returns a name for the subject's files that any system takes.
func (s *Subject) Stem() string {
	const longest = 40
	name := s.Name()
	if s.Source != nil {
		name = strings.TrimSuffix(filepath.Base(s.Source.Name), filepath.Ext(s.Source.Name))
	}
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' })
	if stem := []rune(strings.Join(words, "-")); len(stem) > 0 {
		return string(stem[:min(len(stem), longest)])
	}
	return "problem"
}
