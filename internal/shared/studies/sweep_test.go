package studies

import (
	"fmt"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestParseRange(t *testing.T) {
	for text, want := range map[string]string{
		"a=0..0.5:6":            "{a [0 0.1 0.2 0.3 0.4 0.5]}",
		"a=-0.3..0.6:4":         "{a [-0.3 0 0.3 0.6]}",
		" n = 70 .. 10 : 7":     "{n [70 60 50 40 30 20 10]}",
		"x[2].max=1e-9..3e-9:3": "{x[2].max [1e-09 2e-09 3e-09]}",
		"a=2..9:1":              "{a [2]}",
		"a=[1, -2.5,5,]":        "{a [1 -2.5 5]}",
	} {
		r, err := ParseRange(text)
		testkit.NoError(t, err)
		testkit.Equal(t, fmt.Sprint(r), want)
	}
	for text, want := range map[string]string{
		"a": "not a parameter with its values", "=1..2:3": "not a parameter", "a=[1,2": "not a parameter", "a=1..2": "after the colon",
		"a=1..2:0": "after the colon", "a=1...2:3": "a dot too many", "a=1,5..2:3": `"1,5" is not`, "a=[]": `"" is not`, "a=1..inf:3": "finite",
	} {
		_, err := ParseRange(text)
		testkit.ErrorContains(t, err, want, "volume=100..1000:10")
	}
}
