package ampl

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/nlheader"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// verdict is a result code, whose hundreds are all that clients look at, and its words.
type verdict struct {
	code  int
	words string
}

// verdicts keeps the codes below 200, which clients may take for optimal, to the
// statuses that claim a solution.
var verdicts = map[engine.Status]verdict{
	engine.StatusOptimal:         {0, "optimal solution"},
	engine.StatusAcceptable:      {100, "acceptable solution"},
	engine.StatusInfeasible:      {200, "locally infeasible problem"},
	engine.StatusUnbounded:       {300, "unbounded problem"},
	engine.StatusIterationLimit:  {400, "iteration limit"},
	engine.StatusTimeLimit:       {401, "time limit"},
	engine.StatusInterrupted:     {402, "interrupted"},
	engine.StatusEvaluationError: {501, "evaluation error"},
}

var (
	crossedBounds = verdict{201, "infeasible problem"}
	failed        = verdict{500, "failure"}
	refused       = verdict{502, "model refused"}
)

// solution is what a .sol file says.
type solution struct {
	verdict
	reason         string
	objectiveIndex int            // of the one that was used, or -1
	problem        engine.Outline // for the names
	// Each of these is whole and finite, or nil.
	values, duals, boundDuals, lowerDuals, upperDuals []float64
}

// solutionOf passes the engine's multipliers on as they are: its sign rule is AMPL's.
func solutionOf(result engine.Result, maximize bool, options engine.Options) solution {
	s := solution{verdict: failed, reason: result.Message, values: ifFinite(result.X), duals: ifFinite(result.Multipliers)}
	if v, known := verdicts[result.Status]; known {
		s.verdict = v
	}
	if result.Status == engine.StatusTimeLimit && s.values != nil && result.Violation <= engine.ViolationBound.Get(options) {
		s.words += ", feasible solution" // JuMP looks for this phrase
	}
	if finite(result.Objective) {
		s.words += "; objective " + strconv.FormatFloat(result.Objective, 'g', 12, 64)
	}
	s.boundDuals = ifFinite(result.BoundMultipliers)
	for _, multiplier := range s.boundDuals {
		lower, upper := max(multiplier, 0), min(multiplier, 0)
		if maximize {
			lower, upper = upper, lower
		}
		s.lowerDuals, s.upperDuals = append(s.lowerDuals, lower), append(s.upperDuals, upper)
	}
	return s
}

// rejection answers for a problem that the engine would not start on.
func rejection(p engine.Problem, err error) solution {
	crossed := func(l engine.Limits) bool { return l.Min() > l.Max() }
	if slices.ContainsFunc(p.Variables, func(v engine.Variable) bool { return crossed(v.Bounds) }) ||
		slices.ContainsFunc(p.Constraints, func(c engine.Constraint) bool { return crossed(c.Limits) }) {
		return solution{verdict: crossedBounds, reason: err.Error()}
	}
	return solution{verdict: refused, reason: err.Error()}
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// ifFinite withholds numbers that Pyomo would load into a model without complaint.
func ifFinite(values []float64) []float64 {
	if slices.ContainsFunc(values, func(v float64) bool { return !finite(v) }) {
		return nil
	}
	return values
}

// message returns lines that a reader cannot take for the end of the message:
// none is empty, none begins with a user's text, and each fits the library's buffer.
func (s solution) message() []string {
	const longest = 500
	lines, label := []string{banner + ": " + s.words}, "Reason: "
	for rest := wording.SafeLine(s.reason); rest != ""; label = "... " {
		cut := len(rest)
		if cut > longest {
			for cut = longest; cut > longest/2 && rest[cut] != ' '; {
				cut--
			}
		}
		lines, rest = append(lines, label+strings.ToValidUTF8(rest[:cut], "?")), strings.TrimSpace(rest[cut:])
	}
	return lines
}

// write writes the .sol file, as text even for a binary model: only AMPL could
// read the other kind.
func (s solution) write(w io.Writer, h nlheader.Header) error {
	lines := append(s.message(), "")
	if len(h.Options) > 0 {
		lines = append(lines, s.optionsBlock(h)...)
	} else if s.values != nil && s.duals == nil {
		s.duals = make([]float64, h.Rows) // without the block's counts, a reader expects them
	}
	for _, v := range slices.Concat(s.duals, s.values) {
		lines = append(lines, exact(v))
	}
	lines = append(lines, fmt.Sprintf("objno %d %d", s.objectiveIndex, s.code))
	if h.WantsSuffixes && s.lowerDuals != nil {
		lines = slices.Concat(lines, suffix("lower_bound_duals", s.lowerDuals), suffix("upper_bound_duals", s.upperDuals),
			suffix("ipopt_zL_out", s.lowerDuals), suffix("ipopt_zU_out", s.upperDuals), suffix("rc", s.boundDuals))
	}
	_, err := io.WriteString(w, strings.Join(lines, "\n")+"\n")
	return err
}

// optionsBlock echoes the header's options, and counts the numbers that follow.
func (s solution) optionsBlock(h nlheader.Header) []string {
	lines, count := []string{"Options"}, len(h.Options)
	if h.Tolerance != "" {
		count += 2
	}
	for _, v := range slices.Concat([]int{count}, h.Options, []int{h.Rows, len(s.duals), h.Variables, len(s.values)}) {
		lines = append(lines, strconv.Itoa(v))
	}
	if h.Tolerance != "" {
		lines = append(lines, h.Tolerance)
	}
	return lines
}

func suffix(name string, values []float64) []string {
	const realsOnVariables = 4
	lines := []string{fmt.Sprintf("suffix %d %d %d 0 0", realsOnVariables, len(values), len(name)+1), name}
	for j, v := range values {
		lines = append(lines, strconv.Itoa(j)+" "+exact(v))
	}
	return lines
}

func exact(v float64) string {
	if v == 0 {
		return "0" // never -0
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
