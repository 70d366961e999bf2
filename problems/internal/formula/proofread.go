package formula

import (
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// bracket is an opening bracket that has not been closed yet.
type bracket struct {
	token
	place     int  // among the proofread tokens
	indexes   bool // it follows what it indexes
	separates bool // commas belong in it
	tight     [2]token
	loose     bool // some comma in it has a space after it
}

// proofread copies the tokens, and reports what expr's parser would refuse
// without saying why. Where the meaning is plain it corrects the copy, so that the
// formula's other mistakes are found too; otherwise it returns false.
func (p *Parser) proofread(tokens []token) bool {
	p.tokens, p.open = slices.Grow(p.tokens[:0], len(tokens)), p.open[:0]
	var braces, lets, asks bool
	for k, t := range tokens {
		previous, next := neighbours(tokens, k)
		braces, lets, asks = braces || t.is("if"), lets || t.is("let"), asks || t.is("?")
		ok := true
		switch {
		case t.class == stray || t.class == quoted || t.is("//", "<>", "~=", ":=") || t.is("{", "}") && !braces || t.is(";") && !lets:
			p.refuse(previous, t, next)
			return false
		case previous.endsOperand() && (t.class != operator || t.is("if") || t.is("(") && previous.class != name):
			ok = p.juxtaposed(previous, t)
		case t.is("^", "**") && p.Arity(previous.text) == 1 && next.class == number && k+2 < len(tokens) && tokens[k+2].is("("):
			p.add(token{from: previous.from, to: t.to}, "a function's power comes after its argument").Advise("as in %s(x)^2", previous.text)
			return false
		case t.is("=") && k == 0:
			p.add(t, "a formula does not begin with =").Advise("write only what follows it")
			return false
		case t.is("=") && k == 1 && !p.Relation:
			p.add(token{from: previous.from, to: t.to}, "a formula needs no name in front").Advise("write only what follows the =")
			return false
		case t.is("=") && (k < 2 || !tokens[k-2].is("let")):
			t = p.equals(t, next)
		case t.is("=<", "=>"):
			t.text = t.text[1:] + "="
			p.add(t, "the comparison is written "+t.text)
		case t.is(":") && !asks:
			p.add(t, "a colon belongs to a ? b : c").Advise("%s", p.adviceOnColon(previous, next))
			return false
		case t.is(","):
			if ok = p.comma(previous, t, next); ok && len(p.open) > 0 && p.open[len(p.open)-1].indexes {
				p.tokens = append(p.tokens, token{operator, "]", t.from, t.to})
				t.text, p.nextAxis[len(p.tokens)] = "[", true // expr has only x[i][j]
				p.tokens = append(p.tokens, t)
				continue
			}
		}
		if !ok || p.Mistakes.Full() || !p.balance(previous, t) {
			return false
		}
		p.tokens = append(p.tokens, t)
	}
	if len(p.open) > 0 {
		last := p.open[len(p.open)-1]
		p.add(last.token, "this "+last.text+" is never closed")
	}
	return len(p.open) == 0
}

// neighbours returns the tokens before and after a place, which are stray beyond the ends.
func neighbours(tokens []token, k int) (previous, next token) {
	previous, next = token{class: stray}, token{class: stray}
	if k > 0 {
		previous = tokens[k-1]
	}
	if k+1 < len(tokens) {
		next = tokens[k+1]
	}
	return previous, next
}

func (p *Parser) balance(previous, t token) bool {
	switch {
	case t.is("(", "[", "{"):
		if len(p.open) == limits.Nesting {
			p.tooDeep(p.span(t))
			return false
		}
		p.open = append(p.open, bracket{
			token: t, place: len(p.tokens),
			indexes: t.is("[") && previous.endsOperand(), separates: t.is("[") || previous.class == name,
		})
	case t.is(")", "]", "}"):
		if len(p.open) == 0 {
			p.add(t, "this "+t.text+" closes nothing")
			return false
		}
		b := p.open[len(p.open)-1]
		p.open = p.open[:len(p.open)-1]
		if !slices.Contains([]string{"()", "[]", "{}"}, b.text+t.text) {
			p.add(b.token, "this "+b.text+" is closed by "+t.text).Advise("one of the two is the wrong kind, or a bracket between them is missing")
			return false
		}
		if b.indexes || !b.separates {
			p.closers[b.place] = t
		}
		if b.tight[0].text != "" && !b.indexes && (b.loose || p.takesOne(b)) {
			p.decimalComma(b.tight[0], b.tight[1])
			return false
		}
	}
	return true
}

// takesOne reports whether b holds the argument of a function that has only one.
func (p *Parser) takesOne(b bracket) bool {
	return b.is("(") && b.place > 0 && p.Arity(p.tokens[b.place-1].text) == 1
}

// opener returns the token before the innermost open bracket.
func (p *Parser) opener() token {
	if len(p.open) == 0 || p.open[len(p.open)-1].place == 0 {
		return token{class: stray}
	}
	return p.tokens[p.open[len(p.open)-1].place-1]
}

// inClauses reports whether the innermost open bracket may declare indices.
func (p *Parser) inClauses() bool {
	if len(p.open) == 0 {
		return false
	}
	return p.open[len(p.open)-1].is("[") || p.opener().text == generator || p.Arity(p.opener().text) < 0
}

func (p *Parser) comma(previous, t, next token) bool {
	tight := previous.class == number && next.class == number && previous.to == t.from && t.to == next.from &&
		!strings.Contains(previous.text+next.text, ".")
	switch depth := len(p.open); {
	case depth > 0 && p.open[depth-1].separates:
		b := &p.open[depth-1]
		if b.loose = b.loose || t.to < next.from; tight {
			b.tight = [2]token{previous, next}
		}
		return true
	case tight:
		p.decimalComma(previous, next)
	case p.opener().is("if"):
		p.add(p.opener(), "if is not a function").Advise("write condition ? a : b")
	default:
		p.add(t, "a comma does not belong here").
			Advise(`give each constraint a line of its own; a list has square brackets; a family is { for = "i in 1..n", holds = "…" }`)
	}
	return false
}

func (p *Parser) decimalComma(whole, fraction token) {
	mistake.DecimalComma(p.Mistakes, p.span(token{from: whole.from, to: fraction.to}), whole.text+","+fraction.text)
}

// equals reports a single =, and returns what was meant by it.
func (p *Parser) equals(t, next token) token {
	last := len(p.tokens) - 1
	switch {
	case last >= 1 && p.tokens[last].class == name && p.tokens[last-1].is("(", "[", ",") && p.inClauses():
		p.add(t, "an index takes its values with in, not =").Advise("write %s in 1..n", mistake.Short(p.tokens[last].text))
		t.text = "in"
	case last >= 0 && p.tokens[last].is("<", ">", "==") || next.is("=", "<", ">"):
		p.add(t, "this is not a comparison").Advise("write ==, <= or >=, with no space inside")
	default:
		p.add(t, "a single = is not a comparison").Advise("write == for an equality")
		t.text = "=="
	}
	return t
}

// juxtaposed reports two operands with nothing between them, and multiplies them if that is likely meant.
func (p *Parser) juxtaposed(left, right token) bool {
	both := token{from: left.from, to: right.to}
	a, b := mistake.Short(left.text), mistake.Short(right.text)
	switch {
	case right.is("if"):
		p.add(right, "a choice has its condition first").Advise("write condition ? a : b")
	case slices.Contains([]string{"for", "forall", "where"}, right.text) || left.text == "for":
		p.add(right, "a range belongs inside the brackets of a sum or a list, or under the key for").
			Advise(`a sum is sum(x[i] for i in 1..n), and a family of constraints { for = "i in 1..n", holds = "x[i] >= 0" }`)
	case left.class == name && p.Arity(left.text) != 0:
		p.add(both, "a function's argument goes in round brackets").Advise("write %s(%s)", a, b)
	case right.text == "to":
		p.add(right, "a range is written with two dots").Advise("as in 1..n")
	case left.class == number && right.class == number:
		p.add(both, "two numbers have no operator between them").Advise("a number has one decimal point and no spaces")
	case left.class == number && left.to == right.from && slices.Contains([]string{"d", "D", "e", "E"}, strings.TrimRight(b, "0123456789")):
		p.add(both, "this is neither a number nor a product").Advise("an exponent is written as in %se-3, and a product as %s*%s", a, a, b)
	case left.class == number && p.isUnit(right.text):
		p.add(both, "a number cannot have a unit").Advise("give the plain number; to multiply by a name, declare it and write %s*%s", a, b)
	default:
		a, b = strings.NewReplacer(")", "(…)", "]", "x[…]").Replace(a), strings.ReplaceAll(b, "(", "(…)")
		p.add(both, "an operator is missing here").Advise("write %s*%s to multiply", a, b)
		p.tokens = append(p.tokens, token{operator, "*", right.from, right.from})
		return true
	}
	return false
}
