package wording

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// SafeLine returns s as one line of plain text. Control characters, marks that
// reorder text and bytes that are not UTF-8 are spelled out, as in \x1b.
func SafeLine(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return acts(r) || r == utf8.RuneError }) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if acts(r) || r == utf8.RuneError && size == 1 {
			quoted := strconv.QuoteToASCII(s[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		} else {
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

// SafeBlock is [SafeLine] for text of several lines. It keeps the line breaks, and
// turns each tab into one space so that a caret under a column stays there.
func SafeBlock(s string) string {
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\t", " ").Replace(s), "\n")
	for i, line := range lines {
		lines[i] = SafeLine(line)
	}
	return strings.Join(lines, "\n")
}

// SafeCell is [SafeLine] for a CSV cell. An apostrophe goes before text that a
// spreadsheet would take for a formula.
func SafeCell(s string) string {
	s = SafeLine(s)
	if first, _ := utf8.DecodeRuneInString(strings.TrimSpace(s)); strings.ContainsRune("=+-@＝＋－＠", first) {
		return "'" + s
	}
	return s
}

// SafeJSON escapes, in valid JSON, the characters that encoding/json leaves alone
// but that [SafeLine] would spell out. The values stay the same.
func SafeJSON(data []byte) []byte {
	escaped := make([]byte, 0, len(data))
	for _, r := range string(data) {
		if r >= unicode.MaxASCII && acts(r) {
			escaped = fmt.Appendf(escaped, `\u%04x`, r)
		} else {
			escaped = utf8.AppendRune(escaped, r)
		}
	}
	return escaped
}

// acts reports whether r does something other than show itself. XML forbids
// U+FFFE and U+FFFF.
func acts(r rune) bool {
	if r < unicode.MaxASCII {
		return r < ' '
	}
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || r == 0xFFFE || r == 0xFFFF
}
