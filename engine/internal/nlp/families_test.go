package nlp

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestListRefsFoldsFamilies(t *testing.T) {
	for names, want := range map[string]string{
		"| a b":                                  "a and b",
		"u[1] u[2] u[3] | c[9] c[10] c[11] d":    "u[1..3] ≥ 0, c[9..11] and d",
		"| c[1] c[5]":                            "c[1] and c[5]",
		"| c[1] c[2] c[4] c[5] c[9]":             "5 of c[1..9]",
		"| f[0,a] f[0,b] f[1,a] f[1,b] f[2,a]":   "5 of f[…]",
		"| m[1].c[1] m[1].c[2] m[1].c[3] m[2].d": "m[1].c[1..3] and m[2].d",
		"p q r s t u | a b c":                    "p ≥ 0, q ≥ 0, r ≥ 0, s ≥ 0, a, b and 3 more",
		"| [] ] c[007] c[":                       "[], ], c[007] and c[",
	} {
		variables, constraints, _ := strings.Cut(names, "|")
		all := strings.Fields(variables + constraints)
		p := Problem{
			N: len(strings.Fields(variables)), Name: func(k int) string { return all[k] },
			Lower: make([]float64, len(all)), Upper: slices.Repeat([]float64{math.Inf(1)}, len(all)),
		}
		var refs []Ref
		for k := range all {
			refs = append(refs, Ref{(k + p.N) % len(all), Lower})
		}
		if got := p.ListRefs(refs); got != want {
			t.Errorf("%s: got %q, want %q", names, got, want)
		}
	}
}
