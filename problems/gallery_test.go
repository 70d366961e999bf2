package problems_test

import (
	"context"
	"log/slog"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems"
)

func open(t testing.TB, ref string) problems.Source {
	t.Helper()
	s, err := problems.Open(ref)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func compile(t testing.TB, s problems.Source) *problems.Problem {
	t.Helper()
	p, err := s.Compile()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// meetsExpectation solves a problem, and compares the result with its [expect] table.
func meetsExpectation(t *testing.T, p *problems.Problem) {
	t.Helper()
	e := p.Expect
	result, err := engine.Solve(t.Context(), p.Problem, p.Options)
	if result.Status != e.Status && (e.Status != engine.StatusOptimal || !result.Status.Solved()) {
		t.Fatalf("the status is %s, not %s: %v", result.Status, e.Status, err)
	}
	compare := func(what string, got, want float64) {
		t.Helper()
		allowed := e.Tolerance
		if want != 0 {
			allowed *= math.Abs(want)
		}
		if !(math.Abs(got-want) <= allowed) {
			t.Errorf("%s is %.10g, not %.10g", what, got, want)
		}
	}
	if e.Objective != nil {
		compare("the objective", result.Objective, *e.Objective)
	}
	for j, v := range p.Variables {
		if want, ok := e.Variables[v.Name]; ok {
			compare(v.Name, result.X[j], want)
		}
	}
	for i, c := range p.Constraints {
		if want, ok := e.Multipliers[c.Name]; ok {
			compare("the multiplier of "+c.Name, result.Multipliers[i], want)
		}
	}
}

func TestGalleryIsSolvedAsExpected(t *testing.T) {
	for _, entry := range problems.Gallery() {
		t.Run(entry.Name, func(t *testing.T) { meetsExpectation(t, compile(t, open(t, entry.Name))) })
	}
}

// behaviours solves a gallery problem, and names what the method did on the way.
func behaviours(t *testing.T, name string) map[string]bool {
	p, recorder := compile(t, open(t, name)), &behaviourRecorder{seen: map[string]bool{}}
	_, _ = engine.Solve(t.Context(), p.Problem, p.Options, engine.Logger(recorder)) // the status has a test of its own
	return recorder.seen
}

type behaviourRecorder struct {
	slog.Handler
	seen map[string]bool
}

func (*behaviourRecorder) Enabled(context.Context, slog.Level) bool { return true }

func (r *behaviourRecorder) Handle(_ context.Context, record slog.Record) error {
	note := func(behaviour string, seen bool) { r.seen[behaviour] = r.seen[behaviour] || seen }
	event, _ := engine.EventOf(record)
	switch e := event.(type) {
	case engine.Iteration:
		note("the feasibility phase", e.Feasibility)
		note("a step along negative curvature", e.Step == engine.StepCurvature)
	case engine.Figures:
		note("dependent gradients", e.Reason == engine.ReasonDependent)
		note("a second-order correction", e.Corrected)
		note("an undefined trial", e.Undefined > 0)
		for _, change := range e.Changes {
			note("a constraint that leaves", !change.Entered && !change.Ref.Bound)
		}
	}
	return nil
}

func TestGalleryShowsWhatItSaysToWatchFor(t *testing.T) {
	for name, behaviour := range map[string]string{
		"far-start": "the feasibility phase", "corners": "a constraint that leaves", "dependent": "dependent gradients",
		"maratos": "a second-order correction", "domain-error": "an undefined trial", "saddle": "a step along negative curvature",
	} {
		if !behaviours(t, name)[behaviour] {
			t.Errorf("the solve of %s no longer shows %s", name, behaviour)
		}
	}
}

func TestGalleryListsWhatItsFilesSay(t *testing.T) {
	gallery := problems.Gallery()
	if files, _ := filepath.Glob("gallery/*.toml"); len(gallery) < 25 || len(gallery) != len(files) {
		t.Errorf("the gallery lists %d of %d files", len(gallery), len(files))
	}
	for _, entry := range gallery {
		s := open(t, entry.Name)
		p := compile(t, s)
		want := problems.Entry{Name: entry.Name, Topic: entry.Topic, Title: p.Name, About: p.About, Variables: len(p.Variables), Constraints: len(p.Constraints)}
		if entry != want {
			t.Errorf("listed as %+v, but it is %+v", entry, want)
		}
		if p.About == "" || p.Notes != nil || p.Expect == nil || p.Expect.Status.Solved() && p.Expect.Objective == nil {
			t.Errorf("%s needs a description, an answer and no notes: %q", entry.Name, p.Notes)
		}
		// People copy these files, and other tools should be able to read them.
		if err := toml.Unmarshal(s.Data, &struct{}{}); err != nil {
			t.Errorf("%s is not strict TOML: %v", entry.Name, err)
		}
	}
}

func TestFamiliesGrowToAThousandVariables(t *testing.T) {
	for name, n := range map[string]int{"taut-string": 1000, "cable": 500, "cart": 333, "oscillator": 333} {
		p := compile(t, open(t, name).Set("n", strconv.Itoa(n)))
		if len(p.Variables) < 1000 || len(p.Variables) > 1001 || p.Expect != nil || !p.Check().Defined {
			t.Errorf("%s with n = %d has %d variables, and expects %v", name, n, len(p.Variables), p.Expect)
		}
	}
}

func TestBadStartIsMendedAsItSays(t *testing.T) {
	p := compile(t, open(t, "bad-start").Set("outlet.start", "50"))
	if result, err := engine.Solve(t.Context(), p.Problem); !result.Status.Solved() {
		t.Errorf("%s: %v", result.Status, err)
	}
}

func TestStarterIsSolvedAndQuiet(t *testing.T) {
	p := compile(t, source(string(problems.Starter())))
	if report := p.Check().String(); strings.Contains(report, "Notes") {
		t.Error(report)
	}
	// With the height at its limit, the base is a square.
	base := 32 / 1.8
	p.Expect = &problems.Expect{Status: engine.StatusOptimal, Tolerance: 1e-5, Objective: new(base + 4*1.8*math.Sqrt(base))}
	meetsExpectation(t, p)
}

func BenchmarkGallery(b *testing.B) {
	b.Run("list", func(b *testing.B) {
		for b.Loop() {
			problems.Gallery()
		}
	})
	for _, entry := range problems.Gallery() {
		b.Run(entry.Name, func(b *testing.B) {
			for b.Loop() {
				p := compile(b, open(b, entry.Name))
				_, _ = engine.Solve(b.Context(), p.Problem, p.Options) // some are meant to fail
			}
		})
	}
}
