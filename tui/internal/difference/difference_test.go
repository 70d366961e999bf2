package difference

import (
	"fmt"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestItemsAreMatchedByNameAndTheLargestChangeComesFirst(t *testing.T) {
	upper := func(i int) engine.Member { return engine.Member{Ref: engine.Ref{Index: i, Side: engine.Upper}} }
	from := Point{
		engine.Outline{
			Variables:   []engine.VariableOutline{{Name: "noise"}, {Name: "big"}, {Name: "gone"}, {Name: "moved"}},
			Constraints: []engine.ConstraintOutline{{Name: "a"}, {Name: "b"}},
		},
		&engine.Detail{X: []float64{1e-17, 1000, 0, 1}, BoundMultipliers: make([]float64, 4), Multipliers: []float64{-2, -1}, WorkingSet: []engine.Member{upper(0), upper(1)}},
	}
	to := Point{
		engine.Outline{
			Variables:   []engine.VariableOutline{{Name: "moved"}, {Name: "big"}, {Name: "noise"}},
			Constraints: []engine.ConstraintOutline{{Name: "new"}, {Name: "b"}, {Name: "a"}},
		},
		&engine.Detail{X: []float64{2, 1005, -1e-17}, BoundMultipliers: make([]float64, 3), Multipliers: []float64{-3, 0, -2}, WorkingSet: []engine.Member{upper(0), upper(2)}},
	}
	testkit.Equal(t, fmt.Sprint(Between(from, to)), "{[{moved 1 2} {big 1000 1005} {noise 1e-17 -1e-17}] [{b -1 0}] [new] [b] 1 1}")
	testkit.Equal(t, fmt.Sprint(Between(to, to)), "{[] [] [] [] 0 0}")
}
