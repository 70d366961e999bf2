// Package formula parses the formulas of a problem file. The grammar is
// expr-lang/expr's. Around its parser, this package reads mathematics as it is
// pasted from a paper, and explains mistakes that come from other languages.
package formula

import "github.com/minconnlp/minconnlp-tui/problems/internal/mistake"

// Kind says what a [Node] is, and what its Args are.
type Kind uint8

// The kinds of node.
const (
	Number      Kind = iota
	Name             // Text
	Column           // Text, as table.column
	Index            // a list and an index for each of its axes
	List             // the items
	Generator        // a formula, and the clauses that follow its for
	Call             // the arguments of the function Text
	Negate           // one operand
	Not              // one operand
	Power            // base and exponent
	Range            // first and last
	In               // a name and a list
	Conditional      // a condition and two branches
	Let              // the value of the name Text, and the formula that uses it
	// The rest are chains: operands, each but the first with its Join.
	Sum        // + -
	Product    // * / % @
	Comparison // == != < <= > >=
	Logic      // && ||
)

// Node is a part of a formula. Chains are flat, so the depth of a tree is
// bounded by that of its brackets.
type Node struct {
	Kind   Kind
	At     mistake.Span // of its own name, number or operator
	Text   string
	Number float64
	Args   []*Node

	Join   string // the operator before it in a chain
	JoinAt mistake.Span
}

// Extent returns the span from the node's first token to its last.
func (n *Node) Extent() mistake.Span {
	span := n.At
	if len(n.Args) > 0 {
		first := n.Args[0].Extent()
		last := first
		if len(n.Args) > 1 {
			last = n.Args[len(n.Args)-1].Extent()
		}
		span.From, span.To = min(span.From, first.From), max(span.To, first.To, last.To)
	}
	return span
}
