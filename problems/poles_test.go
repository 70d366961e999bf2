package problems_test

import (
	"math"
	"testing"
)

func TestAPoleInsideAFormulaLeavesNoValue(t *testing.T) {
	for formula, defined := range map[string]bool{
		"1/(1 + 3/x)": false, "exp(log(x))": false, "atan(x^-2)": false, "1/x^-0.5": false,
		"1/(1 + exp(800 + x))": true, "x > 0 ? 1/x : 0": true,
	} {
		problem := compile(t, source("minimize = \""+formula+"\"\n[variables]\nx = 0\n"))
		if value := problem.Model.NewEvaluator().Values([]float64{0}, nil); math.IsNaN(value) == defined {
			t.Errorf("%s is %g at 0", formula, value)
		}
	}
}
