package report

import (
	"fmt"
	"strconv"

	"github.com/charmbracelet/x/ansi"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// The matrix B is shown in blocks of as many columns as fit.
const entryWidth, leastNameWidth = 13, 17

// detail is what FINER adds.
func (r Report) detail(l *Lines, e engine.Detail) {
	trials := e.Trials
	l.table(table{indent, "trial", len(trials), func(k int) string { return strconv.Itoa(k + 1) }, 0, []column{
		{"length σ", 18, func(k int) string { return number(trials[k].StepLength, 6) }},
		{"Φ", 18, func(k int) string { return number(trials[k].Penalty, 10) }},
		{"violation", 14, func(k int) string { return magnitude(trials[k].Violation) }},
		{"outcome", 12, func(k int) string { return string(trials[k].Outcome) }},
		{"", 11, func(k int) string { return when(trials[k].Corrected, "corrected") }},
	}})
	l.table(r.variableTable(indent, len(e.X),
		numbers("value", 10, e.X), numbers("multiplier", 10, e.BoundMultipliers), numbers("∇L", 6, e.LagrangianGradient)))
	l.table(r.constraintTable(indent, len(e.Values), numbers("value", 10, e.Values), numbers("multiplier", 10, e.Multipliers)))

	members := e.WorkingSet
	label := func(k int) string { return r.problem.Label(members[k].Ref) }
	labelWidth := 0
	for k := range members {
		labelWidth = max(labelWidth, displayWidth(label(k)))
	}
	l.table(table{indent, "working set", len(members), label, labelWidth, []column{
		{"residual", 18, func(k int) string { return number(members[k].Residual, 6) }},
		{"multiplier", 18, func(k int) string { return number(members[k].Multiplier, 10) }},
		{"weight", 14, func(k int) string { return number(members[k].Weight, 6) }},
		{"", 12, func(k int) string { return when(members[k].Dependent, "dependent") }},
	}})
}

// matrices is what FINEST adds.
func (r Report) matrices(l *Lines, e engine.Matrices) {
	for _, gradient := range e.Gradients {
		l.text("")
		l.paragraph(indent, "gradient of "+r.constraintName(gradient.Constraint))
		l.grid(min(len(gradient.Variables), len(gradient.Values)), r.variableWidth+len(" -1.23456e-100"), func(k int) (string, string) {
			return r.variableName(gradient.Variables[k]), number(gradient.Values[k], 6)
		})
	}
	update := r.variableTable(indent, len(e.Step), numbers("step p", 10, e.Step), numbers("change y", 10, e.Change))
	update.title = "update"
	l.table(update)

	perBlock := (l.width - len(indent) - leastNameWidth) / entryWidth
	nameRoom := l.width - len(indent) - perBlock*entryWidth
	for first := 0; first < len(e.Matrix); first += perBlock {
		l.table(r.matrixBlock(e.Matrix, first, min(first+perBlock, len(e.Matrix)), nameRoom))
	}
}

// matrixBlock is the columns from first up to end of a lower triangle. They go
// by number, since names would not fit above them. So do the rows, which makes
// the end of a long name enough.
func (r Report) matrixBlock(triangle [][]float64, first, end, room int) table {
	block := r.variableTable(indent, len(triangle)-first)
	block.title = "matrix B"
	digits := len(strconv.Itoa(len(triangle)))
	block.nameWidth = min(digits+1+r.variableWidth, room)
	block.name = func(row int) string {
		name := wording.SafeLine(r.variableName(first + row))
		if excess := digits + 1 + displayWidth(name) - room; excess > 0 {
			name = ansi.TruncateLeft(name, excess+2, "…") // one more, lest it cut a wide character in two
		}
		return fmt.Sprintf("%*d %s", digits, first+row+1, name)
	}
	for j := first; j < end; j++ {
		block.columns = append(block.columns, column{fmt.Sprint("column ", j+1), entryWidth, func(row int) string {
			if entries := triangle[first+row]; j < len(entries) {
				return number(entries[j], 6)
			}
			return ""
		}})
	}
	return block
}

func when(condition bool, word string) string {
	if condition {
		return word
	}
	return ""
}
