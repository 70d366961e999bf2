package wording_test

import (
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestCount(t *testing.T) {
	testkit.Equal(t, wording.Count(0, "run")+", "+wording.Count(1, "run")+", "+wording.Count(2000, "run"), "0 runs, 1 run, 2,000 runs")
}

func TestNearestTakesSlipsAndAbbreviationsOnly(t *testing.T) {
	for word, want := range map[string]string{
		"Tolerence": "tolerance", "tol": "tolerance", "slove": "solve", "solver": "solve",
		"to": "", "threads": "", "": "", strings.Repeat("solve", 20): "",
	} {
		testkit.Equal(t, wording.Nearest(word, []string{"solve", "tolerance"}), want)
	}
}

func TestList(t *testing.T) {
	for count, want := range []string{"", "a", "a and b", "a, b and c", "a, b and 2 more"} {
		testkit.Equal(t, wording.List([]string{"a", "b", "c", "d"}[:count], 2), want)
	}
}
