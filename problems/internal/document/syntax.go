package document

import (
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

var (
	statementStart = pattern(`(?m)^[ \t]*(\[+[ \t]*\pL[\pL. \t]*\]*[ \t]*(#.*)?$|[\pL\pN_"-]+[ \t]*=)`)
	attribute      = pattern(`(?i)^\s*(start|min|max|scale|size|for|holds|is|file|sheet|header)\b`)
	firstWord      = pattern(`^\s*(\[*)\s*([\pL_][\pL\pN_]*)\s*([=:\]\[]|$)`)
	spacedKey      = pattern(`^\s*([\pL\pN_-]+(?: +[\pL\pN_-]+)+)\s*=\s*["{\d]`)
	singleEquals   = pattern(`([^<>=!])=([^<>=])`)
	functionKey    = pattern(`^\s*([\pL\pN_]+\s*\([\pL\pN_, ]*\))\s*=($|[^=])`)
	indexedKey     = pattern(`^\s*[\pL\pN_]+\[[^\]]*\]\s*=($|[^=])`)
)

// recoverFrom reports the parser's error in a statement that ends at end, and
// returns the end of the last line to skip.
func (r *reader) recoverFrom(err error, end int) int {
	at, complaint := r.base, err.Error()
	if parserError, ok := errors.AsType[*unstable.ParserError](err); ok {
		at += int(r.parser.Range(parserError.Highlight).Offset)
	}
	for at > r.base && (at >= len(r.Text) || !utf8.RuneStart(r.Text[at])) {
		at--
	}
	r.salvage()
	if len(r.open) == 0 || strings.Contains(complaint, "string") && !strings.Contains(complaint, "multiline") {
		r.explain(complaint, at)
		if len(r.open) == 0 && !strings.Contains(complaint, "multiline") && !unclosed(complaint) {
			return end
		}
	} else if bracket := r.values[r.open[0]]; r.lineEnd(at) == r.lineEnd(r.base) && !strings.Contains(complaint, "incomplete") {
		r.explain(complaint, at)
	} else {
		r.mistakes.Add(bracket, "this %s is never closed", r.Text[bracket.From:bracket.From+1])
	}
	return r.beforeNextStatement()
}

// beforeNextStatement skips the rest of a value whose end is not marked.
func (r *reader) beforeNextStatement() int {
	end := r.lineEnd(r.base)
	for end < len(r.Text) {
		line := r.Text[end+1 : r.lineEnd(end+1)]
		if head := line[:min(len(line), 200)]; statementStart().MatchString(head) && !attribute().MatchString(head) {
			break
		}
		end += 1 + len(line)
	}
	return end
}

// salvage declares what a broken line was meant to, so that its uses are not blamed too.
func (r *reader) salvage() {
	line := r.Text[r.base:r.lineEnd(r.base)]
	match := firstWord().FindStringSubmatchIndex(line[:min(len(line), 200)])
	if match == nil {
		r.Partial = r.Partial || !strings.EqualFold(r.header, "constraints")
		return
	}
	entry := &Entry{Key: line[match[4]:match[5]], At: mistake.At(r.base+match[4], r.base+match[5])}
	switch {
	case match[3] > match[2] || line[match[6]:match[7]] == "]":
		r.section, r.header = r.descend(r.Root, entry), entry.Key
	case line[match[6]:match[7]] == "" || strings.HasSuffix(strings.TrimSpace(line), ":"):
		r.Partial = true
	case r.section.find(entry.Key) == nil:
		r.section.add(entry)
	}
}

// explain words the parser's complaint for someone who does not know TOML.
func (r *reader) explain(complaint string, at int) {
	found, size := utf8.DecodeRuneInString(r.Text[at:])
	here := mistake.At(at, at+size)
	has := func(words string) bool { return strings.Contains(complaint, words) }
	switch {
	case unclosed(complaint):
		r.unclosedString(at, here)
	case has("escape"), has(`after \`):
		r.mistakes.Add(here, `this backslash does not begin a valid escape`).
			Advise(`write \\ for a backslash, or / in a file's path; formulas are plain text, not LaTeX`)
	case has("control characters"):
		r.mistakes.Add(here, "text cannot hold the control character %U", found)
	case has("expected value"), has("at start of value"):
		r.mistakes.Add(here, "a value is missing")
	case has("to close"):
		r.mistakes.Add(here, "a table's name is one word between [ and ]").
			Advise("the tables are [data], [parameters], [variables], [simulator], [define], [constraints], [options] and [expect]")
	case has("expected ','"):
		r.mistakes.Add(here, "a comma or a closing bracket is missing before this")
	case has("unexpected comma"):
		r.mistakes.Add(here, "this comma has nothing before it")
	case has("expected newline"):
		r.mistakes.Add(here, "nothing may follow on this line but a comment").
			Advise("the whole formula goes between one pair of quotation marks, and a comment begins with #")
	case has("key"):
		r.explainKey(found, here)
	default:
		r.mistakes.Add(here, "%s", complaint)
	}
}

func unclosed(complaint string) bool {
	return strings.Contains(complaint, "terminated") || strings.Contains(complaint, "cannot have new lines")
}

func (r *reader) unclosedString(at int, here mistake.Span) {
	for _, v := range r.values {
		if int(v.From) <= at {
			here = v
		}
	}
	r.mistakes.Add(here, "this quotation mark is never closed").
		Advise(`close it on the same line; text that runs over several lines goes between """ and """`)
}

func (r *reader) explainKey(found rune, here mistake.Span) {
	line := r.Text[r.base:r.lineEnd(r.base)]
	line = line[:min(len(line), 1000)]
	trimmed := strings.TrimSpace(line)
	switch {
	case len(r.values) > 0 && r.values[0].From < here.From && r.Text[r.values[0].From] == '{':
		r.mistakes.Add(here, "only pairs of key = value go between { and }").Advise("as in { start = 1, min = 0 }; a list has square brackets")
	case found == ':' && !strings.HasSuffix(trimmed, ":"):
		r.mistakes.Add(here, "a key and its value are joined by =, not by a colon")
	case strings.IndexAny(trimmed, "/;%!") == 0:
		r.mistakes.Add(here, "a comment begins with #")
	case strings.HasPrefix(trimmed, "```"):
		r.mistakes.Add(here, "this line is Markdown, and not part of a problem file").Advise("remove it")
	case indexedKey().MatchString(line):
		r.mistakes.Add(here, "a name cannot have an index here").
			Advise(`declare a vector at once, as in x = { size = 3, start = [1, 2, 3] }, and a family as c = { for = "i in 1..n", holds = "…" }, with the key is in place of holds under [define]`)
	case functionKey().MatchString(line) && !strings.EqualFold(r.header, "constraints"):
		r.mistakes.Add(here, "a function's name goes in quotation marks, with its arguments").
			Advise(`write "%s" = "…"`, mistake.Short(functionKey().FindStringSubmatch(line)[1]))
	case spacedKey().MatchString(line):
		key := spacedKey().FindStringSubmatch(line)[1]
		r.mistakes.Add(here, "a name cannot have spaces").Advise("write %s", mistake.Short(strings.ReplaceAll(key, " ", "_")))
	case strings.EqualFold(r.header, "constraints"):
		relation := singleEquals().ReplaceAllString(strings.Trim(trimmed, `"`), "$1==$2")
		r.mistakes.Add(here, "a constraint needs a name, and quotation marks").Advise(`write c1 = "%s"`, mistake.Short(relation))
	case strings.EqualFold(r.header, "variables"):
		r.mistakes.Add(here, "a variable is declared by its name, = and a value").Advise("as in x = 1.5 for a start, or x = { start = 1.5, min = 0 }")
	default:
		r.mistakes.Add(here, "this line is neither key = value nor a [table]").
			Advise(`a problem file has lines such as minimize = "x^2" and [variables]; a comment begins with #`)
	}
}
