package nlp_test

import (
	"slices"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestSizesRiseToALongMoveUnlessTheyAreGiven(t *testing.T) {
	f := nlptest.NewFixture(nlptest.NewProblem(make([]float64, 3), nlp.Function{}))
	f.At.Scale[2] = 1
	moves := []float64{1e9, 0.5, 1e9}
	if sizes := f.Scaling.Enlarged(moves); sizes[0] < 1e7 || sizes[0] > 1e9 || sizes[1] != 1 || sizes[2] != 1 {
		t.Errorf("moves of %v give the sizes %v", moves, sizes)
	}
	f.Options.Scaling = false
	nlptest.Near(t, "the sizes without scaling", f.Scaling.Enlarged(moves), []float64{1, 1, 1}, 0)
}

func TestSmallSizesCanBeSetAsideUnlessTheyAreGiven(t *testing.T) {
	f := nlptest.NewFixture(nlptest.NewProblem(make([]float64, 3), nlp.Function{}))
	f.At.Scale[2] = 1e-3
	copy(f.Scaling.LeastSize, []float64{1e-8, 50, 1e-3})
	sizes := f.Scaling.Unshrunk()
	nlptest.Near(t, "the sizes", sizes, []float64{1, 50, 1e-3}, 0)
	testkit.Equal(t, f.Scaling.LeastSize[0], 1e-8)
	copy(f.Scaling.LeastSize, sizes)
	testkit.Equal(t, f.Scaling.Unshrunk() == nil, true)
}

// The objective is 1, and so is its range.
func TestSizeFallsOnlyForASmallVariableThatMatters(t *testing.T) {
	for _, c := range []struct {
		name                             string
		x, slope, curvature, given, want float64
	}{
		{"steep", 1e-9, 1e6, 0, 0, 1e-6},
		{"sharply curved", 1e-9, 0, 1e14, 0, 1e-7},
		{"larger than its reach", 1e-4, 1e9, 0, 0, 1e-4},
		{"small by chance", 1e-9, 1, 1, 0, 1},
		{"without effect", 1e-9, 0, 0, 0, 1},
		{"steep but not small", 0.5, 1e9, 0, 0, 1},
		{"of a given size", 1e-9, 1e6, 0, 1, 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := nlptest.NewFixture(nlptest.NewProblem([]float64{c.x}, nlp.Function{}))
			f.At.F, f.Scaling.Highest, f.At.Gradient[0], f.At.Scale[0] = 1, 1, c.slope, c.given
			sizes := f.Scaling.Shrunk(f.Scaling.LeastSize, &f.At, nlp.Hessian{{Value: c.curvature}}, []float64{7})
			if testkit.Equal(t, sizes == nil, c.want == 1); sizes != nil {
				nlptest.Close(t, "the size over the one wanted", sizes[0]/c.want, 1, 1e-12)
			}
			testkit.Equal(t, f.Scaling.LeastSize[0], 1)
		})
	}
}

func TestTrustedStartHasCoveredItsRanges(t *testing.T) {
	f := nlptest.NewFixture(nlptest.NewProblem(make([]float64, 2), nlp.Function{}))
	f.Scaling.Variable[1], f.Scaling.Lowest, f.Scaling.Highest = 300, -40, -40
	f.Scaling.TrustStart()
	nlptest.Near(t, "the ranges", append(slices.Clone(f.Scaling.Travel), f.Scaling.Range()), []float64{1, 300, 40}, 0)
}
