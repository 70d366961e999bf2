package problems_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/problems"
)

const oneVariable = "\n[variables]\nx = 1\n"

func lines(count int, line func(k int) string) string {
	var b strings.Builder
	for k := range count {
		b.WriteString(line(k))
	}
	return b.String()
}

// excessive is a file past a maximum size. A slow one takes long to make or, under the race detector, to refuse.
type excessive struct {
	name, want string
	text       func() string
	slow       bool
}

func excessiveFiles() []excessive {
	objective := func(formula string) func() string {
		return func() string { return `minimize = "` + formula + `"` + oneVariable }
	}
	family := func(constraint string) func() string {
		return func() string { return oneVariable + "[constraints]\nc = " + constraint }
	}
	return []excessive{
		{"variables", "maximum of 2,000,000 variables; a Go program", func() string { return "minimize = 0\n[variables]\nx = { size = 1e9 }" }, false},
		{"matrix", "maximum of 2,000,000", func() string { return "minimize = 0\n[variables]\nx = { size = [1e300, 1e300] }" }, false},
		{"constraints", "maximum of 2,000,000 constraints", family(`{ for = "i in 1..3e6", holds = "x <= i" }`), true},
		{"endless family", "maximum of 150,000,000 steps", family(`{ for = "i in 1..1e15", holds = "x <= i" }`), false},
		{"range", "maximum of 150,000,000 steps", objective("sum(i in 1..1e18, x)"), false},
		{"nested ranges", "maximum of 150,000,000 steps", objective("sum(i in 1..1e5, j in 1..1e5, k in 1..1e5, x*i)"), false},
		{"long list", "maximum of 40,000,000 elements", objective("sum(x * (1..1e8))"), false},
		{"long linspace", "maximum of 40,000,000 elements", objective("sum(linspace(0, x, 1e300))"), false},
		{"outer product", "maximum of 40,000,000 elements", objective("let a = transpose([1..1e4]); sum(a @ transpose(a))"), false},
		{"brackets", "maximum of 10,000 levels", objective(strings.Repeat("(", 20_000) + "x" + strings.Repeat(")", 20_000)), false},
		{"signs", "maximum of 10,000 levels", objective(strings.Repeat("-", 20_000) + "x"), false},
		{"indices of indices", "maximum of 10,000 levels", objective("x" + strings.Repeat("[1]", 20_000)), false},
		{"indices", "maximum of 32 indices", objective(strings.Repeat("sum(i in 1..1, ", 40) + "x" + strings.Repeat(")", 40)), false},
		{"lists", "maximum of 32", func() string { return "a = " + strings.Repeat("[", 100_000) }, false},
		{"operators", "maximum of 1,000,000 symbols", func() string { return objective(strings.Repeat("x+", 500_000) + "x")() }, false},
		{"names without operators", "maximum of 1,000,000 symbols", func() string { return objective(strings.Repeat("x ", 1_000_001))() }, false},
		{"dots", "maximum of 1,000,000 symbols", func() string { return objective(strings.Repeat(".", 2_100_000))() }, false},
		{"values", "maximum of 2,100,000 values", func() string { return "a = [" + strings.Repeat("1,", 15_000_000) + "]" }, true},
		{"keys", "maximum of 250,000 keys", func() string { return lines(2_000_000, func(k int) string { return fmt.Sprintf("a%d=1\n", k) }) }, true},
		{"operations", "maximum of", objective("sum(i in 1..4000, j in 1..4000, sin(x + i + j/7e3))"), true},
		{"idle steps", "maximum of 150,000,000 steps", objective("x + sum(i in 1..9000, j in 1..9000, i*j)"), true},
		{"doubling lists", "maximum of 32,000,000 terms", func() string {
			return objective("sum(a60)")() + "[define]\na0 = 'x'\n" + lines(60, func(k int) string { return fmt.Sprintf("a%d = '[a%d, a%[2]d]'\n", k+1, k) })
		}, true},
		{"definitions", "maximum of 20,000 levels", func() string {
			return objective("a0")() + "[define]\n" + lines(60_000, func(k int) string { return fmt.Sprintf("a%d = 'a%d + x'\n", k, k+1) }) + "a60000 = 'x'"
		}, true},
	}
}

func TestRefusalsNameTheirLimit(t *testing.T) {
	for _, c := range excessiveFiles() {
		if c.slow {
			continue // BenchmarkRefusal checks these
		}
		if _, err := source(c.text()).Compile(); err == nil || !strings.Contains(err.Error(), c.want) || len(err.Error()) > 1000 {
			t.Errorf("%s: %.1000v", c.name, err)
		}
	}
}

func TestHugeFileIsRefusedUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "huge.toml")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(path, 1<<30+1); err != nil {
		t.Fatal(err)
	}
	if _, err := problems.Open(path); err == nil || !strings.Contains(err.Error(), "more than the maximum") {
		t.Error(err)
	}
}

// writtenOut is a problem such as a script would write: a line for each variable and constraint.
func writtenOut(n int) string {
	return `minimize = "0` + lines(n, func(k int) string { return fmt.Sprintf(" + (x%d - 1)^2", k) }) + "\"\n[variables]\n" +
		lines(n, func(k int) string { return fmt.Sprintf("x%d = { start = 2, min = 0 }\n", k) }) + "[constraints]\n" +
		lines(5*n, func(k int) string {
			return fmt.Sprintf("c%d = \"x%d * x%d + %[1]d * x%[3]d >= 1\"\n", k, k%n, (7*k+1)%n)
		})
}

func TestLargeProblemIsWithinTheLimits(t *testing.T) {
	p := compile(t, source(writtenOut(2000)))
	if objective, _ := atStart(p); objective != 2000 || len(p.Variables) != 2000 || len(p.Constraints) != 10_000 {
		t.Errorf("%d variables, %d constraints, objective %v", len(p.Variables), len(p.Constraints), objective)
	}
}

func BenchmarkRefusal(b *testing.B) {
	for _, c := range excessiveFiles() {
		b.Run(c.name, func(b *testing.B) {
			s := source(c.text())
			b.ReportAllocs()
			for b.Loop() {
				if _, err := s.Compile(); err == nil || !strings.Contains(err.Error(), c.want) {
					b.Fatalf("%.1000v", err)
				}
			}
		})
	}
}

func BenchmarkCheck(b *testing.B) {
	for _, n := range []string{"3000", "30000", "300000"} {
		b.Run(n, func(b *testing.B) {
			p := compile(b, open(b, "oscillator").Set("n", n))
			for b.Loop() {
				p.Check()
			}
		})
	}
}

func BenchmarkCompile(b *testing.B) {
	run := func(name, text string) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				compile(b, source(text))
			}
		})
	}
	for _, n := range []int{50, 500, 5000} {
		run(fmt.Sprint("written-out/", n), writtenOut(n))
	}
	for _, n := range []int{100, 1000} {
		row := "[" + strings.Repeat("0.25, ", n) + "],\n"
		run(fmt.Sprint("dense/", n), fmt.Sprintf("minimize = 'sum(i in 1..n, j in 1..n, a[i, j]*x[i]*x[j])'\n"+
			"variables.x.size = 'n'\n[parameters]\nn = %d\na = [%s]", n, strings.Repeat(row, n)))
	}
}
