package engine_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// knownProblem is stated in natural units, by formulas in the distances u0, u1, … from
// its only solution. Its variables and functions are all of a size near 1.
type knownProblem struct {
	status          engine.Status // the true one
	solution, start []float64
	bounds, ranges  []engine.Limits
	objective       string // empty for a system of equations
	constraints     []string
}

func linearFormula(slope []float64) string {
	terms := make([]string, len(slope))
	for j, a := range slope {
		terms[j] = fmt.Sprintf("%v*u%d", a, j)
	}
	return "(" + strings.Join(terms, " + ") + ")"
}

func (b *bowl) formula() string {
	text := fmt.Sprintf("%v + %s", b.offset, linearFormula(b.slope))
	for k, axis := range b.axes {
		text += fmt.Sprintf(" + %v*%s^2", b.bend[k]/2, linearFormula(axis))
	}
	for j := 0; j < len(b.slope) && b.quartic != 0; j++ {
		text += fmt.Sprintf(" + %v*u%d^4", b.quartic, j)
	}
	return text
}

func withoutBounds(d dice, status engine.Status) *knownProblem {
	n := 2 + d.IntN(3)
	return &knownProblem{status: status, solution: d.vector(n, 2), start: d.vector(n, 2), bounds: make([]engine.Limits, n)}
}

func (p *knownProblem) constrain(formula string, within engine.Limits) {
	p.constraints, p.ranges = append(p.constraints, formula), append(p.ranges, within)
}

func convexProgram(d dice) *knownProblem {
	planted := plantOfSize(d, 2+d.IntN(4), true)
	p := &knownProblem{status: engine.StatusOptimal, solution: planted.solution, start: planted.start, bounds: planted.bounds, objective: planted.objective.formula()}
	for i, c := range planted.constraints {
		p.constrain(c.formula(), planted.limits[i])
	}
	return p
}

// dominantRow returns a row of a matrix whose diagonal exceeds the rest by at least ½.
func dominantRow(d dice, n, i int) []float64 {
	row := make([]float64, n)
	for j := range row {
		row[j] = d.between(-0.5, 0.5) / float64(n)
	}
	row[i] = d.between(1, 3)
	return row
}

// squareSystem is strongly monotone, so its Jacobian is nowhere singular.
func squareSystem(d dice) *knownProblem {
	p := withoutBounds(d, engine.StatusOptimal)
	for i := range p.solution {
		level, rising := float64(d.IntN(2))*d.NormFloat64(), []string{"0*u%d", "0.1*u%d^3", "atan(u%d)"}[d.IntN(3)]
		p.constrain(fmt.Sprintf("%v + %s + "+rising, level, linearFormula(dominantRow(d, len(p.solution), i)), i), engine.EqualTo(level))
	}
	return p
}

// smallFit has pairs of measurements on either side of a rising response, which makes
// the sum of squares convex. Half of the fits are exact.
func smallFit(d dice) *knownProblem {
	p := withoutBounds(d, engine.StatusOptimal)
	n, scatter, cubic := len(p.solution), float64(d.IntN(2)), 0.1*float64(d.IntN(2))
	var squares []string
	for i := range n + 2 {
		t, miss := linearFormula(dominantRow(d, n, i%n)), scatter*d.NormFloat64()
		for _, measured := range []float64{miss, -miss} {
			squares = append(squares, fmt.Sprintf("(%s + %v*%[1]s^3 - %[3]v)^2", t, cubic, measured))
		}
	}
	p.objective = strings.Join(squares, " + ")
	return p
}

// disjointSets has a half-space that misses a ball, or another half-space, by about 1.
func disjointSets(d dice) *knownProblem {
	p := withoutBounds(d, engine.StatusInfeasible)
	p.objective = "u0^2 + u1^2"
	p.constrain([]string{"u0^2 + u1^2", "u0 + u1"}[d.IntN(2)], engine.AtMost(1))
	p.constrain("u0 + u1", engine.AtLeast(d.between(2, 4)))
	return p
}

// endlessDescent falls linearly along the feasible ray u0 = u1.
func endlessDescent(d dice) *knownProblem {
	p := withoutBounds(d, engine.StatusUnbounded)
	p.objective = fmt.Sprintf("%v*u0 - u1", d.between(-1, 0.5))
	p.constrain("u0 - u1", engine.AtLeast(d.between(-1, 1)))
	return p
}

// restatement gives a problem the variables x = unit·(natural value + origin), a unit for
// each function, and a constant in the objective.
type restatement struct {
	*knownProblem
	units, origins, rowUnits []float64
	objectiveUnit, constant  float64
	roundStart               []float64 // in the restated units; nil for the problem's own
}

// power returns a power of ten between two exponents, one time in four an extreme one.
func (d dice) power(low, high float64) float64 {
	if d.IntN(4) == 0 {
		return math.Pow(10, []float64{low, high}[d.IntN(2)])
	}
	return math.Pow(10, d.between(low, high))
}

func changeUnits(d dice, r *restatement) {
	for _, units := range [][]float64{r.units, r.rowUnits} {
		for k := range units {
			units[k] = d.power(-9, 9)
		}
	}
	r.objectiveUnit = d.power(-9, 9)
}

func moveOrigins(d dice, r *restatement) {
	for j := range r.origins {
		r.origins[j] = d.sign() * d.power(0, 6)
	}
}

func addConstant(d dice, r *restatement) { r.constant = d.sign() * d.power(0, 9) }

func startAtZeroOrOne(d dice, r *restatement) {
	r.roundStart = slices.Repeat([]float64{float64(d.IntN(2))}, len(r.units))
}

func restate(d dice, p *knownProblem, changes []func(dice, *restatement)) *restatement {
	n, one := len(p.solution), []float64{1}
	r := &restatement{knownProblem: p, units: slices.Repeat(one, n), origins: make([]float64, n), rowUnits: slices.Repeat(one, len(p.constraints)), objectiveUnit: 1}
	for _, change := range changes {
		change(d, r)
	}
	return r
}

// file returns the problem file, which gives exact derivatives and shows a sum of squares.
func (r *restatement) file() string {
	var text, definitions strings.Builder
	if r.objective != "" {
		fmt.Fprintf(&text, "minimize = \"%v*(%v + %s)\"\n", r.objectiveUnit, r.constant, r.objective)
	}
	text.WriteString("[variables]\n")
	for j, unit := range r.units {
		restated := func(natural float64) float64 { return unit * (natural + r.origins[j]) }
		start := restated(r.start[j])
		if r.roundStart != nil {
			start = r.roundStart[j]
		}
		lower, upper := restated(r.bounds[j].Min()), restated(r.bounds[j].Max())
		text.WriteString(strings.ToLower(fmt.Sprintf("x%d = { start = %.17e, min = %.17e, max = %.17e }\n", j, start, lower, upper)))
		fmt.Fprintf(&definitions, "u%d = \"(x%[1]d - %v)/%v\"\n", j, restated(r.solution[j]), unit)
	}
	fmt.Fprintf(&text, "[define]\n%s[constraints]\n", &definitions)
	for i, formula := range r.constraints {
		formula = fmt.Sprintf("%v*(%s)", r.rowUnits[i], formula)
		fmt.Fprintf(&text, "c%d = %q\n", i, relation(formula, scaleLimits(r.ranges[i], r.rowUnits[i])))
	}
	return text.String()
}

func relation(formula string, within engine.Limits) string {
	switch lower, upper := within.Min(), within.Max(); {
	case lower == upper:
		return fmt.Sprint(formula, " == ", lower)
	case math.IsInf(upper, 1):
		return fmt.Sprint(formula, " >= ", lower)
	case math.IsInf(lower, -1):
		return fmt.Sprint(formula, " <= ", upper)
	default:
		return fmt.Sprint(lower, " <= ", formula, " <= ", upper)
	}
}

// miss returns the largest distance of a variable from the solution, in natural units.
func (r *restatement) miss(x []float64) (largest float64) {
	for j, unit := range r.units {
		largest = max(largest, math.Abs(x[j]/unit-r.origins[j]-r.solution[j]))
	}
	return largest
}

// claims reports whether a status is a verdict on the problem, and not an open failure.
func claims(status engine.Status) bool {
	return status.Solved() || status == engine.StatusInfeasible || status == engine.StatusUnbounded
}

// untruth says what is untrue in a result, or nothing. The rounding of the largest
// constant hides a distance of about 1e-3, so ten times that is allowed.
func (r *restatement) untruth(result engine.Result) string {
	const allowed = 1e-2
	switch solved := result.Status.Solved() && r.status.Solved(); {
	case solved && !(r.miss(result.X) <= allowed):
		return fmt.Sprintf("%s at %.1e from the solution", result.Status, r.miss(result.X))
	case !solved && claims(result.Status) && result.Status != r.status:
		return fmt.Sprintf("%s, but the problem is %s", result.Status, r.status)
	}
	return ""
}

// firstOrderModel hides a model's second derivatives and its residuals.
type firstOrderModel struct{ engine.Model }

func (m firstOrderModel) NewEvaluator() engine.Evaluator {
	return struct{ engine.Evaluator }{m.Model.NewEvaluator()}
}

var knownKinds = []struct {
	name     string
	generate func(dice) *knownProblem
	mayFail  float64 // the share that may end without a verdict, with exact derivatives
}{
	{"program", convexProgram, 0},
	{"equations", squareSystem, 0},
	{"fit", smallFit, 0},
	{"infeasible", disjointSets, 0.25}, // a violation that has only stalled is not called infeasible
	{"unbounded", endlessDescent, 0},
}

// restatements leaves out all four changes together. A constant and a distant start then
// widen what the stopping test allows, and a far origin what counts as feasible.
var restatements = []struct {
	name    string
	changes []func(dice, *restatement)
}{
	{"units", []func(dice, *restatement){changeUnits}},
	{"origins", []func(dice, *restatement){moveOrigins}},
	{"constant", []func(dice, *restatement){addConstant}},
	{"units-and-start", []func(dice, *restatement){changeUnits, startAtZeroOrOne}},
	{"origins-and-start", []func(dice, *restatement){moveOrigins, startAtZeroOrOne}},
}

// solveThreeWays solves with exact derivatives, with gradients only, and with central differences.
func solveThreeWays(t *testing.T, problem engine.Problem) map[string]engine.Result {
	firstOrder := problem
	firstOrder.Model = firstOrderModel{problem.Model}
	return map[string]engine.Result{
		"exact":     outcomeOf(t, problem),
		"gradients": outcomeOf(t, firstOrder),
		"central":   outcomeOf(t, problem, engine.Differentiation.Set(engine.Central)),
	}
}

// checkRestated allows no untrue verdict, and with exact derivatives only a share of open failures.
func checkRestated(t *testing.T, generate func(dice) *knownProblem, changes []func(dice, *restatement), mayFail float64) {
	seeds := (*seedCount + 1) / 2
	var failures []string
	for seed := *firstSeed; seed < *firstSeed+seeds; seed++ {
		d := newDice(seed)
		r := restate(d, generate(d), changes)
		for derivatives, result := range solveThreeWays(t, fromTOML(t, r.file())) {
			report := fmt.Sprintf("seed %d, %s: %s\n%s", seed, derivatives, result.Message, r.file())
			if untruth := r.untruth(result); untruth != "" {
				t.Errorf("%s, with %s", untruth, report)
			} else if derivatives == "exact" && !claims(result.Status) {
				failures = append(failures, report)
			}
		}
	}
	if float64(len(failures)) > mayFail*float64(seeds) {
		t.Errorf("%d of %d have no verdict, the first with %s", len(failures), seeds, failures[0])
	}
}

func TestVerdictsSurviveRestatement(t *testing.T) {
	for _, kind := range knownKinds {
		for _, restatement := range restatements {
			t.Run(kind.name+"/"+restatement.name, func(t *testing.T) { checkRestated(t, kind.generate, restatement.changes, kind.mayFail) })
		}
	}
}

func TestExactSolveSurvivesUnitsOriginsAndAConstantAtOnce(t *testing.T) {
	for _, generate := range []func(dice) *knownProblem{convexProgram, squareSystem, smallFit, endlessDescent} {
		for seed := *firstSeed; seed < *firstSeed+*seedCount; seed++ {
			d := newDice(seed)
			r := restate(d, generate(d), []func(dice, *restatement){changeUnits, moveOrigins, addConstant})
			if result := outcomeOf(t, fromTOML(t, r.file())); !claims(result.Status) || r.untruth(result) != "" {
				t.Errorf("seed %d: %s at %.1e from the solution: %s\n%s", seed, result.Status, r.miss(result.X), result.Message, r.file())
			}
		}
	}
}
