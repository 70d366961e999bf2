package problems_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems"
)

const annotated = `minimize = "sum(i in 1..n, w[i]*v[i]^2) + x + y + z + u + e + sum(m)" # the cost
[Parameters]
n = 2 # how many
w = [
  1, 2, 3,
]
[variables]
v = { size = "n", start = "i" } # a vector
x = 1.5 # bare
y.start = 2 # dotted
e = {}
m = [[1, 2], [3, 4]]
[variables.z] # a table
Max = 9
[variables.u]
[options]
tolerance = 1e-6 # tight
max_iterations = 50 # few
[expect]
status = "optimal"
[expect.variables]
v = [
  0, 0]
`

func with(s problems.Source, overrides ...string) problems.Source {
	for _, o := range overrides {
		name, value, _ := strings.Cut(o, "=")
		s = s.Set(name, value)
	}
	return s
}

func TestOverridesChangeTheProblemAndSurviveJSON(t *testing.T) {
	original := source(annotated)
	stored, err := json.Marshal(with(original, "n=1", "n=len(w)", "w=[1, 1, 10]", "v.min=-1", "v[2].start=0", "m[2, 1].start=13"))
	var s problems.Source
	if err != nil || json.Unmarshal(stored, &s) != nil {
		t.Fatal(err)
	}
	p := compile(t, s)
	if objective, _ := atStart(p); objective != 1+0+90+1.5+2+20 || p.Variables[2].Bounds != engine.AtLeast(-1) || p.Expect != nil {
		t.Errorf("the objective is %v at %v, and it expects %v", objective, p.Variables, p.Expect)
	}
	if want := []problems.Assignment{{Name: "n", Value: "len(w)"}, {Name: "w", Value: "[1, 1, 10]"}}; !slices.Equal(p.Parameters, want) {
		t.Errorf("the parameters are %v", p.Parameters)
	}
	if compile(t, with(original, "x.start=3")).Expect == nil || original.Overrides != nil {
		t.Error("another start must keep the expected answer, and Set must leave its source alone")
	}
}

func TestWrongOverridesAreExplained(t *testing.T) {
	for override, want := range map[string]string{
		"N=3": "did you mean n?", "x=1": "x.start=1", "w[1]=2": "as a whole", "tolerance=1": "write --tolerance", "other=1": "it has n and w",
		"n=2,5": "decimal comma", "n=": "empty", "n=4": "index 4 is out of range, where i = 4", "n=n+1": "in terms of itself", "n=x": "x is a variable",
		"v[3].start=1": "no variable v[3]", "x.start=inf": "cannot be inf", "x.min=1,5": "decimal point", "z.min=10": "above its max, 9", "x.scale=0": "positive",
	} {
		if _, err := with(source(annotated), override).Compile(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", override, err)
		}
	}
	if _, err := (problems.Source{Format: problems.NL, Name: "m.nl"}).Set("n", "1").Compile(); err == nil || !strings.Contains(err.Error(), "no parameters") {
		t.Errorf("a parameter of a .nl model: %v", err)
	}
}

// rewritten writes a source again, and checks that the file means what the source and the options did.
func rewritten(t *testing.T, s problems.Source, settings ...engine.Setting) string {
	t.Helper()
	want := compile(t, s)
	var err error
	if want.Options, err = (engine.Options{}).With(settings...); err != nil {
		t.Fatal(err)
	}
	data, err := s.Rewrite(want.Options)
	if err != nil {
		t.Fatal(err)
	}
	s.Data, s.Overrides = data, nil
	if got := compile(t, s); meaning(got) != meaning(want) {
		t.Errorf("%s\nmeans %s\n  not %s", data, meaning(got), meaning(want))
	}
	return string(data)
}

func TestRewriteKeepsCommentsAndStyle(t *testing.T) {
	s := with(source(annotated), "n=3", "w=[1, 1/2, .5]", "v[2].start=0.1", "v.max=inf", "x.min=-1", "y.max=4", "z.max=8", "z.scale=2",
		"u.start=1e-7", "e.min=0", "m.start=5")
	const want = `minimize = "sum(i in 1..n, w[i]*v[i]^2) + x + y + z + u + e + sum(m)" # the cost
[Parameters]
n = 3 # how many
w = "[1, 1/2, .5]"
[variables]
v = { size = "n", start = [1, 0.1, 3], max = inf } # a vector
x = { start = 1.5, min = -1 } # bare
y.start = 2 # dotted
y.max = 4
e = { min = 0 }
m = { start = [[5, 5], [5, 5]] }
[variables.z] # a table
Max = 8
scale = 2
[variables.u]
start = 1e-07
[options]
tolerance = "default" # tight
max_iterations = 70 # few
hessian = "exact"
# [expect]
# status = "optimal"
# [expect.variables]
# v = [
#   0, 0]
`
	if got := rewritten(t, s, engine.MaxIterations.Set(70), engine.Hessian.Set(engine.ExactHessian)); got != want {
		t.Errorf("got\n%s", got)
	}
	windows := strings.ReplaceAll(annotated, "\n", "\r\n")
	if got := rewritten(t, source(windows), engine.Tolerance.Set(1e-6), engine.MaxIterations.Set(50)); got != windows {
		t.Errorf("with nothing changed, got\n%q", got)
	}
}

func TestRewriteOfEveryGalleryProblem(t *testing.T) {
	for _, entry := range problems.Gallery() {
		s := open(t, entry.Name)
		p := compile(t, s)
		for _, parameter := range p.Parameters {
			s = s.Set(parameter.Name, parameter.Value)
		}
		last := p.Variables[len(p.Variables)-1].Name
		rewritten(t, with(s, last+".start=0.123", last+".min=-7"), engine.MaxTime.Set(2e9), engine.Scaling.Set(false))
	}
}
