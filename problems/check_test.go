package problems_test

import (
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
)

func TestCheckNamesEachTrouble(t *testing.T) {
	report := compile(t, source(`maximize = "x - 3*gap + abs(y)"
[parameters]
spare = 1
[variables]
x = 0
y = { start = 9, max = 2 }
idle = { size = 2 }
ohms = 1e6
farads = 1e-9
[define]
gap = "log(x - 6)"
[constraints]
root = "sqrt(x) <= 1"
band = "3 <= y <= 4"
huge = "1e9*y == 0"
tiny = "1e-9*y <= 1"
centre = "x^2 >= 0"
filter = "ohms*farads <= 1"
`)).Check()
	for _, want := range []string{
		"maximise a nonlinear objective", "6 variables: 5 free, 1 bounded", "6 constraints: 1 equality, 5 inequality; 3 linear",
		"y starts at 9, outside its bounds, and is moved to 2",
		"huge is violated by 2e+09: it is 2e+09, and must be 0\n  band is violated by 1: it is 2, and must be from 3 to 4",
		"p.toml:11:8: the objective has no value: log of -6\n    11 | gap = \"log(x - 6)\"\n       |        ^^^",
		"p.toml:13:9: root has no gradient: the slope of sqrt of 0",
		"farads starts at 1e-09 and ohms at 1e+06", "huge has a large gradient", "tiny has a small gradient", "gradient of centre is zero",
		"depends on idle[1] and idle[2]", "No formula uses spare", "abs in the objective",
	} {
		if !strings.Contains(report.String(), want) {
			t.Errorf("no %q in\n%s", want, report)
		}
	}
	if report.Defined {
		t.Error("the objective is not defined")
	}
}

func TestCheckShowsEachUndefinedOperationOnce(t *testing.T) {
	report := compile(t, source(`minimize = "sqrt(x - 3) + 1/x + (x > 1 ? log(x) : 0)"
[variables]
x = 0
[constraints]
family = { for = "i in 1..20", holds = "log(x - i) >= 0" }
last = "asin(x + 2) <= 1"
`)).Check().String()
	testkit.Contains(t, report, "p.toml:1:13: the objective has no value: sqrt of -3", "division of 1 by 0",
		"family[1] has no value: log of -1", "last has no value: asin of 2", "This affects the objective, family[1], ")
	testkit.Lacks(t, report, "log of 0", "log of -2")
}

func TestCheckIsQuietOnSoundProblems(t *testing.T) {
	for _, entry := range problems.Gallery() {
		report := compile(t, open(t, entry.Name)).Check()
		text := report.String()
		if report.Defined == (entry.Name == "bad-start") || strings.Contains(text, "poor scaling") != (entry.Name == "mixed-units") || strings.Contains(text, "Notes") {
			t.Errorf("%s:\n%s", entry.Name, text)
		}
	}
}

func TestCheckTakesScalesIntoAccount(t *testing.T) {
	s := with(open(t, "mixed-units"), "pressure.scale=1e7", "piston.scale=1e-3")
	if text := compile(t, s).Check().String(); strings.Contains(text, "poor scaling") {
		t.Error(text)
	}
}

func TestCheckOfAStartWhereAllIsZero(t *testing.T) {
	report := compile(t, source("maximize = '-(x*y)'\nvariables = { x = 0, y = 0 }\nconstraints.area = 'x*y <= 1'")).Check().String()
	testkit.Contains(t, report, "the objective is 0\n", "the gradients of the objective and area are zero")
}
