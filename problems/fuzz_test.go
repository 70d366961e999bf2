package problems_test

import (
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/mocksim"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// readsOrRefuses checks what must hold for any input: it gets a printable
// message, or is a problem that the engine takes and that can be written again.
func readsOrRefuses(t *testing.T, s problems.Source) {
	t.Helper()
	p, err := s.Compile()
	if err != nil {
		if text := err.Error(); !printable(text) || !strings.HasPrefix(text, "p.toml") && !strings.HasPrefix(text, "--set") {
			t.Fatalf("%q", text)
		}
		return
	}
	if len(p.Variables) > 100 || len(p.Constraints) > 100 {
		return
	}
	if _, err := engine.New(p.Problem, p.Options); err != nil {
		t.Fatal(err)
	}
	if report := p.Check().String(); !printable(report) {
		t.Fatalf("%q", report)
	}
	if !p.Simulated() { // which has no values to compare
		rewritten(t, s.Set(p.Variables[0].Name+".start", "0.5"), engine.Threads.Set(2))
	}
}

func FuzzProblemFile(f *testing.F) {
	for _, c := range mistakeCases(f) {
		f.Add(c.file)
	}
	for _, name := range []string{"hs071", "portfolio", "robot-arm", "charges", "taut-string", "cooling", "rebalance"} {
		f.Add(string(open(f, name).Data))
	}
	f.Add(mocksim.Problem)
	f.Add(manualsFile(f, "garch.toml"))
	f.Add(clean)
	f.Add(annotated)
	f.Fuzz(func(t *testing.T, text string) { readsOrRefuses(t, source(text)) })
}

func FuzzFormula(f *testing.F) {
	f.Add("sum(i in 1..n, j in [1, 2], i != j, m[j, 1]*v[i]²) ≤ a[n]", "3")
	f.Add("let t = x; if t > 0 and y in a { -1 <= t % 2 <= 1e3 } else { max(w, late) == 0 } // a note", "len([1, 2]) /* two */")
	f.Add("not (x < 1 || y >= 2) ? √(x) : pair[2]**.5 >= prod(v)", "floor(pi)")
	f.Add("norm(transpose(w) @ m @ pair - v[1..n], 3) + std([v[i]^2 for i in 1..n if i > 1]) + sum(max(v - a, 0))", "mean(1..5)")
	f.Add("spline(v, linspace(0, 9, n), a) >= (v > 2 ? lgamma(v) : interp(2, a, v))", "hypot(3, 0)")
	f.Fuzz(func(t *testing.T, formula, n string) {
		readsOrRefuses(t, source("minimize = '''"+formula+"'''"+declarations).Set("n", n))
		readsOrRefuses(t, source(declarations+"[constraints]\nc = '''"+formula+"'''"))
		readsOrRefuses(t, source(declarations+"[constraints]\nc = { holds = 'x >= i', for = '''"+formula+"''' }"))
	})
}

func TestTruncatedFileIsReadOrRefused(t *testing.T) {
	for _, text := range []string{clean, annotated} {
		for end := range len(text) {
			readsOrRefuses(t, source(text[:end]))
		}
	}
}
