package ampl

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// The values of print_level from which on more is printed.
const (
	printSummary    = 1
	printIterations = 5
	printFine       = 6
	printFiner      = 8
	printFinest     = 11
	printMost       = 12
)

// console prints what Pyomo shows with tee=True.
//
// pyomo.contrib.solver takes every line that begins with a digit for a row of
// Ipopt's table, and raises an exception if it is not one. So only the rows of
// the iteration table may begin with one, and no paragraph is wrapped.
type console struct {
	w          io.Writer
	printLevel int
}

func (c console) summary(lines ...string) {
	if c.printLevel < printSummary {
		return
	}
	for _, line := range lines {
		say(c.w, wording.SafeLine(line))
	}
}

func (c console) notes(sentences []string) {
	for _, sentence := range sentences {
		c.summary("note: " + sentence)
	}
}

// iterations prints their number in the words that Pyomo and IDAES look for.
func (c console) iterations(result engine.Result) {
	c.summary("", fmt.Sprintf("Number of Iterations....: %d", result.Iterations), "")
}

func (c console) minima(search study.Search, maximize bool, objectiveFactor float64) {
	const most = 20
	if search.Beyond != nil {
		search.Beyond = new(*search.Beyond)
		search.Beyond.Result.Objective /= objectiveFactor
	}
	c.summary("Multistart: " + studies.Summary(search, maximize))
	for _, m := range search.Minima[:min(len(search.Minima), most)] {
		c.summary(fmt.Sprintf("  objective %.12g from %s, first from start %d", m.Objective/objectiveFactor, wording.Count(m.Count, "start"), m.Start))
	}
}

func (c console) findings(findings []engine.Finding) {
	for _, finding := range findings {
		c.summary("Finding: " + finding.Summary)
		for _, evidence := range finding.Evidence {
			c.summary("  - " + evidence)
		}
		if finding.Advice != "" {
			c.summary("What to try: " + finding.Advice)
		}
		var options []string
		for _, setting := range finding.Remedy {
			options = append(options, underscored(setting.Name)+"="+setting.Value)
		}
		if options != nil {
			c.summary("Options to try: " + strings.Join(options, " "))
		}
		c.summary("")
	}
}

// explorer says how to step through the solve. It takes a log, since clients delete the model's file.
func (c console) explorer(logPath string) {
	if logPath == "" {
		c.summary("To open this solve in the explorer, solve again with the option log=failed.jsonl, and run:")
		logPath = "failed.jsonl"
	} else {
		c.summary("To open this solve in the explorer, run:")
	}
	c.summary("    "+version.Program+" replay "+wording.ShellWord(logPath), "")
}

// answer prints what wantsol asks for. AMPL shows the message itself, but Pyomo
// leaves it out of its exception.
func (c console) answer(s solution, wanted wantsol) {
	if wanted&wantNoMessage == 0 {
		say(c.w, strings.Join(s.message(), "\n"))
	}
	if wanted&wantValues != 0 {
		c.numbers("variable", "value", s.values, func(j int) string { return s.problem.Variables[j].Name })
	}
	if wanted&wantDuals != 0 {
		c.numbers("constraint", "dual value", s.duals, func(i int) string { return s.problem.Constraints[i].Name })
	}
}

func (c console) numbers(owner, title string, values []float64, name func(int) string) {
	if len(values) == 0 {
		return
	}
	width := len(owner)
	for k := range values {
		width = max(width, utf8.RuneCountInString(name(k)))
	}
	lines := []string{"", fmt.Sprintf("%-*s  %s", width, owner, title)}
	for k, v := range values {
		lines = append(lines, fmt.Sprintf("%-*s  %s", width, name(k), exact(v)))
	}
	say(c.w, strings.Join(lines, "\n"))
}

// marginWriter puts a bar in the margin of each line that begins with a digit,
// for the reason that [console] gives.
type marginWriter struct {
	w       io.Writer
	pending []byte
}

func (m *marginWriter) Write(p []byte) (int, error) {
	m.pending = append(m.pending, p...)
	end := bytes.LastIndexByte(m.pending, '\n') + 1
	var out []byte
	for line := range bytes.Lines(m.pending[:end]) {
		if first, _ := utf8.DecodeRune(bytes.TrimSpace(line)); unicode.IsDigit(first) {
			out, line = append(out, '|'), bytes.TrimPrefix(line, []byte(" "))
		}
		out = append(out, line...)
	}
	m.pending = m.pending[end:]
	_, err := m.w.Write(out)
	return len(p), err
}
