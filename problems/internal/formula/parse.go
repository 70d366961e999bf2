package formula

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// Parser parses one formula after another.
type Parser struct {
	Mistakes *mistake.List
	// Arity returns the number of arguments of a function, -1 if that varies, or 0 if there is none of the name.
	Arity func(name string) int
	// IsTable reports whether a name is that of a table, which has columns.
	IsTable func(name string) bool
	// Declared reports whether the file gives a name a meaning.
	Declared func(name string) bool
	// Relation says that the formulas are constraints, in which = is a mistake for ==.
	Relation bool

	offset   func(int) int
	lexed    []token
	tokens   []token // proofread
	starts   []int   // of the tokens, in the text that expr sees
	open     []bracket
	closers  map[int]token // by the place of the opening bracket
	nextAxis map[int]bool  // the places of the brackets that stand for the comma of x[i, j]
	failed   bool
}

// Parse returns the tree of a formula, or nil after a mistake that leaves none.
// offset maps offsets in text to those of Mistakes.
func (p *Parser) Parse(text string, offset func(int) int) *Node {
	p.lexed = lex(p.lexed[:0], text)
	return p.parse(text, offset)
}

// ParseList is Parse for formulas separated by commas, which come back as a List.
func (p *Parser) ParseList(text string, offset func(int) int) *Node {
	p.lexed = append(lex(append(p.lexed[:0], token{class: operator, text: "["}), text), token{operator, "]", len(text), len(text)})
	return p.parse(text, offset)
}

func (p *Parser) parse(text string, offset func(int) int) *Node {
	p.offset, p.closers, p.nextAxis, p.failed = offset, map[int]token{}, map[int]bool{}, false
	if len(p.lexed) == 0 {
		p.add(token{to: len(text)}, "the formula is empty")
		return nil
	}
	before := p.Mistakes.Len()
	if p.lexed = joinColumns(p.lexed, p.IsTable); p.reportsNonFormula(text) || !p.proofread(spellGenerators(p.lexed)) {
		return nil
	}
	tree, err := parser.ParseWithConfig(p.spell(), &conf.Config{})
	if err != nil {
		if p.Mistakes.Len() == before {
			p.explain(err)
		}
		return nil
	}
	if node := p.convert(tree.Node, 0); !p.failed {
		return node
	}
	return nil
}

// spell writes the tokens out for expr. Every name becomes v and every number 0,
// so that none meets expr's own words or its integers; their places identify them.
func (p *Parser) spell() string {
	var b strings.Builder
	p.starts = slices.Grow(p.starts[:0], len(p.tokens))
	for _, t := range p.tokens {
		p.starts = append(p.starts, b.Len())
		switch {
		case t.is("@"):
			b.WriteByte('*') // which binds alike
		case t.class == operator:
			b.WriteString(t.text)
		default:
			b.WriteString([...]string{number: "0", name: "v"}[t.class])
		}
		b.WriteByte(' ')
	}
	return b.String()
}

// place returns the index of the token at a location in the spelt text.
func (p *Parser) place(location file.Location) int {
	k, found := slices.BinarySearch(p.starts, location.From)
	if !found {
		k--
	}
	return max(k, 0)
}

func (p *Parser) span(t token) mistake.Span { return mistake.At(p.offset(t.from), p.offset(t.to)) }

func (p *Parser) add(t token, message string) *mistake.Mistake {
	return p.Mistakes.Add(p.span(t), "%s", message)
}

func (p *Parser) tooDeep(at mistake.Span) {
	if !p.failed {
		p.Mistakes.Add(at, "the formula is nested deeper than the maximum of %s", wording.Count(limits.Nesting, "level")).
			Advise("give its parts names in [define]")
	}
	p.failed = true
}

func (p *Parser) explain(err error) {
	k := 0
	if located, ok := errors.AsType[*file.Error](err); ok {
		k = p.place(located.Location)
	}
	t := p.tokens[k]
	afterOperator := k > 0 && !p.tokens[k-1].endsOperand()
	switch complaint, _, _ := strings.Cut(err.Error(), "\n"); {
	case strings.Contains(complaint, "nesting depth"):
		p.tooDeep(p.span(t))
	case t.endsOperand() && p.count("?") > p.count(":"):
		p.add(t, "a choice needs both its branches").Advise("write condition ? a : b")
	case strings.Contains(complaint, "EOF") && t.endsOperand():
		p.add(t, "the formula ends too soon")
	case strings.Contains(complaint, "EOF"):
		p.add(t, "the formula ends after "+t.text+", where a number or a name should follow")
	case t.is("!"):
		p.add(t, "there is no factorial").Advise("write gamma(n + 1), or lgamma(n + 1) for its logarithm")
	case t.is("[") && k > 0 && p.tokens[k-1].class == number:
		p.add(t, "a number cannot have an index").Advise("group with round brackets, as in 2*(x + y)")
	case t.is("*") && k > 0 && p.tokens[k-1].is("%"):
		p.add(t, "there is no operator %*%").Advise("write a @ b for the matrix product")
	case k == 0 || afterOperator:
		p.add(t, "a number or a name is missing before "+mistake.Short(t.text))
	default:
		p.add(t, mistake.Short(t.text)+" does not belong here")
	}
}

func (p *Parser) count(operator string) (count int) {
	for _, t := range p.tokens {
		if t.is(operator) {
			count++
		}
	}
	return count
}

// convert turns expr's tree into ours.
func (p *Parser) convert(from ast.Node, depth int) *Node {
	place := p.place(from.Location())
	t := p.tokens[place]
	n := &Node{At: p.span(t), Text: t.text}
	if depth > limits.Nesting {
		p.tooDeep(n.At)
		return n
	}
	var args []ast.Node
	switch from := from.(type) {
	case *ast.IntegerNode:
		p.number(n)
	case *ast.IdentifierNode:
		if n.Kind = Name; strings.Contains(n.Text, ".") {
			n.Kind = Column
		}
	case *ast.MemberNode:
		n.Kind, args = Index, []ast.Node{from.Node, from.Property}
		if closer, ok := p.closers[place]; ok {
			n.At.To = p.span(closer).To
		}
	case *ast.ArrayNode:
		n.Kind, args = List, from.Nodes
	case *ast.CallNode:
		if n.Kind, args = Call, from.Arguments; n.Text == generator {
			n.Kind = Generator
		}
	case *ast.ConditionalNode:
		n.Kind, args = Conditional, []ast.Node{from.Cond, from.Exp1, from.Exp2}
	case *ast.VariableDeclaratorNode:
		n.Kind, args = Let, []ast.Node{from.Value, from.Expr}
	case *ast.UnaryNode:
		if from.Operator == "+" {
			return p.convert(from.Node, depth+1)
		}
		if n.Kind, args = Not, []ast.Node{from.Node}; from.Operator == "-" {
			n.Kind = Negate
		}
	case *ast.BinaryNode:
		if n.Kind = binaryKind(from); n.Kind >= Sum {
			return p.chain(n, from, depth)
		}
		args = []ast.Node{from.Left, from.Right}
	default:
		p.add(t, "this is not arithmetic").Advise("a formula is made of numbers, names, operators and functions")
		p.failed = true
	}
	for _, arg := range args {
		n.Args = append(n.Args, p.convert(arg, depth+1))
	}
	if n.Kind == Conditional {
		n.At = n.Args[0].At // expr gives it no place of its own
	}
	if n.Kind == Index && p.nextAxis[place] {
		n.At, n.Args = n.Args[0].At, slices.Concat(n.Args[0].Args, n.Args[1:])
	}
	return n
}

func (p *Parser) number(n *Node) {
	var err error
	if n.Number, err = strconv.ParseFloat(strings.ReplaceAll(n.Text, "−", "-"), 64); err != nil {
		p.Mistakes.Add(n.At, "this number is too large").Advise("the largest is 1.8e308")
		p.failed = true
	}
}

func binaryKind(n *ast.BinaryNode) Kind {
	switch n.Operator {
	case "+", "-":
		return Sum
	case "*", "/", "%":
		return Product
	case "^", "**":
		return Power
	case "..":
		return Range
	case "in":
		return In
	case "&&", "and", "||", "or":
		if continuesComparison(n) {
			return Comparison
		}
		return Logic
	}
	return Comparison
}

// continuesComparison recognises a <= b <= c, which expr gives as a <= b && b <= c with one node for b.
func continuesComparison(n *ast.BinaryNode) bool {
	left, _ := n.Left.(*ast.BinaryNode)
	right, _ := n.Right.(*ast.BinaryNode)
	if left != nil && left.Operator == "&&" {
		left, _ = left.Right.(*ast.BinaryNode)
	}
	return left != nil && right != nil && left.Right == right.Left
}

// chain flattens a run of operators of one kind, which expr nests to the left.
func (p *Parser) chain(n *Node, from *ast.BinaryNode, depth int) *Node {
	for {
		link, continues := from, n.Kind != Comparison
		if n.Kind == Comparison && from.Operator == "&&" {
			link, _ = from.Right.(*ast.BinaryNode)
			continues = true
		}
		operand := p.convert(link.Right, depth+1)
		join := p.tokens[p.place(link.Location())]
		if operand.Join, operand.JoinAt = link.Operator, p.span(join); join.is("@") {
			operand.Join = join.text
		}
		n.Args = append(n.Args, operand)
		left, ok := from.Left.(*ast.BinaryNode)
		if !ok || !continues || binaryKind(left) != n.Kind {
			break
		}
		from = left
	}
	n.Args = append(n.Args, p.convert(from.Left, depth+1))
	slices.Reverse(n.Args)
	return n
}
