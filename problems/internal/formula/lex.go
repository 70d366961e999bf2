package formula

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

type class uint8

const (
	number class = iota
	name
	operator // or bracket, or keyword
	quoted   // the name of a column, without its quotation marks
	stray    // a character with no meaning
)

// token is a word of a formula, in its plain spelling.
type token struct {
	class    class
	text     string
	from, to int
}

func (t token) is(texts ...string) bool { return t.class == operator && slices.Contains(texts, t.text) }

func (t token) endsOperand() bool { return t.class == number || t.class == name || t.is(")", "]") }

// Keywords are the words that cannot be names.
var Keywords = []string{"in", "and", "or", "not", "if", "else", "let"}

// pairs are the operators of two characters, the mistaken ones too.
var pairs = []string{"**", "<=", ">=", "==", "!=", "&&", "||", "..", "=<", "=>", "<>", "//", ":=", "~="}

// plain returns the spelling of a mathematical symbol on a keyboard.
func plain(r rune) (string, class) {
	for _, symbol := range [...]struct {
		runes, text string
		class       class
	}{
		{"≤⩽≦", "<=", operator}, {"≥⩾≧", ">=", operator}, {"≠", "!=", operator}, {"∈", "in", operator},
		{"−–—‐‑", "-", operator}, {"×·⋅∗∙•", "*", operator}, {"÷∕⁄", "/", operator},
		{"∞", "inf", name}, {"√", "sqrt", name}, {"∑", "sum", name}, {"∏", "prod", name},
	} {
		if strings.ContainsRune(symbol.runes, r) {
			return symbol.text, symbol.class
		}
	}
	return string(r), stray
}

func beginsName(r rune) bool { return r == '_' || unicode.IsLetter(r) && !raised(r) }

func continuesName(r rune) bool {
	return beginsName(r) || unicode.In(r, unicode.Digit, unicode.Mark) || '₀' <= r && r <= '₉'
}

func raised(r rune) bool {
	return r >= '²' && strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", r)
}

func space(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// IsName reports whether a formula could use s as a name.
func IsName(s string) bool {
	first, _ := utf8.DecodeRuneInString(s)
	return beginsName(first) && runOf(s, continuesName) == len(s) && !slices.Contains(Keywords, s)
}

// Canonical returns the one spelling of names that look alike, such as the
// micro sign and mu, or x₁ and x1.
func Canonical(name string) string { return norm.NFKC.String(name) }

// Size counts the symbols of a formula, up to most, without keeping them.
func Size(text string, most int) (size int) {
	scan(text, func(token) bool {
		size++
		return size < most
	})
	return size
}

func runOf(s string, within func(rune) bool) int {
	return len(s) - len(strings.TrimLeftFunc(s, within))
}

func digit(r rune) bool { return '0' <= r && r <= '9' }

func digitAt(s string, k int) bool { return k < len(s) && digit(rune(s[k])) }

// lex appends the tokens of text.
func lex(tokens []token, text string) []token {
	const long = 1 << 16 // from here on, counting first is cheaper than growing
	if len(text) > long {
		tokens = slices.Grow(tokens, Size(text, math.MaxInt)+1)
	}
	scan(text, func(t token) bool {
		tokens = append(tokens, t)
		return true
	})
	return tokens
}

// scan yields the tokens of text, and reports whether yield took them all.
func scan(text string, yield func(token) bool) bool {
	multiline, opensIndex := strings.Contains(text, "\n"), false
	for at := runOf(text, space); at < len(text); at += runOf(text[at:], space) {
		rest := text[at:]
		r, size := utf8.DecodeRuneInString(rest)
		t := token{class: operator, from: at}
		switch comment := commentLength(rest, multiline); {
		case comment < 0:
			return yield(token{stray, "/*", at, at + 2})
		case comment > 0:
			at += comment
			continue
		case digit(r) || r == '.' && digitAt(rest, 1):
			size = numberLength(rest)
			t.class, t.text = number, rest[:size]
		case beginsName(r):
			size = runOf(rest, continuesName)
			if t.text = Canonical(rest[:size]); !slices.Contains(Keywords, t.text) {
				t.class = name
			}
		case raised(r):
			size = runOf(rest, raised)
			if !scanExponent(rest[:size], at, yield) {
				return false
			}
			at += size
			continue
		case opensIndex && quotedLength(rest) > 0:
			opening := size
			size = quotedLength(rest)
			_, closing := utf8.DecodeLastRuneInString(rest[:size])
			t.class, t.text = quoted, rest[opening:size-closing]
		case len(rest) > 1 && slices.Contains(pairs, rest[:2]):
			size, t.text = 2, rest[:2]
		case strings.ContainsRune("+-*/%@^()[]{},?:;<>=!", r):
			t.text = rest[:1]
		default:
			t.text, t.class = plain(r)
		}
		at, opensIndex = at+size, t.text == "["
		if t.to = at; !yield(t) {
			return false
		}
	}
	return true
}

// quotedLength measures the text in quotation marks that s begins with, or returns 0.
func quotedLength(s string) int {
	for _, marks := range [...][2]string{{`"`, `"`}, {"'", "'"}, {"“", "”"}, {"‘", "’"}} {
		if rest, opens := strings.CutPrefix(s, marks[0]); opens {
			const longest = 1000 // so that a formula full of open quotes is scanned in linear time
			if end := strings.Index(rest[:min(len(rest), longest)], marks[1]); end >= 0 {
				return len(marks[0]) + end + len(marks[1])
			}
		}
	}
	return 0
}

// scanExponent reads ⁻¹ as ^(-1).
func scanExponent(superscript string, at int, yield func(token) bool) bool {
	return scan("^("+Canonical(superscript)+")", func(t token) bool {
		t.from, t.to = at, at+len(superscript)
		return yield(t)
	})
}

// commentLength measures the comment that s begins with. So that Python's
// n // 2 is not read as n, a comment to the end of the line must be words.
// It returns -1 for one that is never closed.
func commentLength(s string, multiline bool) int {
	if strings.HasPrefix(s, "/*") {
		if end := strings.Index(s[2:], "*/"); end >= 0 {
			return end + len("/**/")
		}
		return -1
	}
	body, found := strings.CutPrefix(s, "//")
	if !found {
		if body, found = strings.CutPrefix(s, "# "); !found {
			return 0
		}
	}
	words := 0
	for word := range strings.FieldsSeq(body[:min(len(body), 80)]) {
		if runOf(word, unicode.IsLetter) < len(strings.TrimRight(word, ".,:;")) {
			break
		}
		if len(word) > 1 || words > 0 {
			words++
		}
	}
	if s[0] == '/' && (words == 0 || words == 1 && !multiline) {
		return 0
	}
	line, _, _ := strings.Cut(s, "\n")
	return len(line)
}

func numberLength(s string) int {
	digits := func(from int) int {
		for digitAt(s, from) || from < len(s) && s[from] == '_' && digitAt(s, from+1) {
			from++
		}
		return from
	}
	end := digits(0)
	if strings.HasPrefix(s[end:], ".") && !strings.HasPrefix(s[end:], "..") {
		end = digits(end + 1)
	}
	for _, exponent := range [...]string{"e", "E"} {
		for _, sign := range [...]string{"", "+", "-", "−"} {
			if rest, ok := strings.CutPrefix(s[end:], exponent); ok && strings.HasPrefix(rest, sign) && digitAt(rest, len(sign)) {
				return digits(end + 1 + len(sign))
			}
		}
	}
	return end
}
