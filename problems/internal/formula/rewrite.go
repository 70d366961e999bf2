package formula

import "slices"

// This file puts the forms that expr's grammar lacks into ones that it has.

// joinColumns makes one name, table.column, of that form and of table["column"].
func joinColumns(tokens []token, isTable func(string) bool) []token {
	joined := tokens[:0]
	for k := 0; k < len(tokens); k++ {
		t, rest := tokens[k], tokens[k+1:]
		switch {
		case t.class != name || len(rest) < 2:
		case rest[0].text == "." && (rest[1].class == name || slices.Contains(Keywords, rest[1].text)) && isTable(t.text):
			t.text, t.to, k = t.text+"."+rest[1].text, rest[1].to, k+2
		case rest[1].class == quoted && len(rest) > 2 && rest[2].is("]") && isTable(t.text):
			t.text, t.to, k = t.text+"."+rest[1].text, rest[2].to, k+3
		}
		joined = append(joined, t)
	}
	return joined
}

// generator is the function that stands for a [Generator]. No name is spelt so.
const generator = "… for …"

// spellGenerators writes f(x for i in a if c) as f(generator(x, i in a, c)), and
// [x for i in a] as generator(x, i in a).
func spellGenerators(tokens []token) []token {
	generates := findGenerators(tokens)
	if len(generates) == 0 {
		return tokens
	}
	type level struct{ generates, call, inClauses bool }
	spelt, open := make([]token, 0, len(tokens)+3*len(generates)), []level{{}}
	for k, t := range tokens {
		top := &open[len(open)-1]
		as := func(class class, text string) token { return token{class, text, t.from, t.to} }
		switch {
		case t.is("(", "[", "{"):
			call := t.is("(") && k > 0 && tokens[k-1].class == name
			if open = append(open, level{generates: generates[k], call: call}); !generates[k] {
				break
			}
			if call {
				spelt = append(spelt, t)
			}
			spelt, t = append(spelt, as(name, generator)), as(operator, "(")
		case t.is(")", "]", "}") && len(open) > 1:
			if top.generates {
				t = as(operator, ")")
			}
			if top.generates && top.call {
				spelt = append(spelt, t)
			}
			open = open[:len(open)-1]
		case top.generates && beginsClause(tokens, k), top.inClauses && t.is("if") && tokens[k-1].endsOperand():
			t, top.inClauses = as(operator, ","), true
		}
		spelt = append(spelt, t)
	}
	return spelt
}

// findGenerators returns the places of the brackets that hold one formula and its clauses.
func findGenerators(tokens []token) map[int]bool {
	type level struct {
		place            int
		parted, hasRange bool
	}
	var generates map[int]bool
	var open []level
	for k, t := range tokens {
		switch last := len(open) - 1; {
		case t.is("(", "[", "{"):
			open = append(open, level{place: k})
		case last < 0:
		case t.is(","):
			open[last].parted = true
		case beginsClause(tokens, k) && !open[last].parted:
			open[last].hasRange = true
		case t.is(")", "]", "}"):
			b := open[last]
			open = open[:last]
			indexes := b.place > 0 && tokens[b.place-1].endsOperand()
			if pair := tokens[b.place].text + t.text; b.hasRange && (pair == "()" || pair == "[]" && !indexes) {
				if generates == nil {
					generates = map[int]bool{}
				}
				generates[b.place] = true
			}
		}
	}
	return generates
}

// beginsClause tells the word for from a name that is spelt alike.
func beginsClause(tokens []token, k int) bool {
	return tokens[k].text == "for" && k > 0 && tokens[k-1].endsOperand() &&
		k+2 < len(tokens) && tokens[k+1].class == name && tokens[k+2].is("in", "=")
}
