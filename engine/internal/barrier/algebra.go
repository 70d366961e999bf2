package barrier

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

var _ subproblem.Algebra = (*Method)(nil)

// Correct implements [subproblem.Algebra]. The method keeps no factors for it.
func (*Method) Correct(_, _ []float64) bool { return false }

// FitMultipliers implements [subproblem.Algebra]. The method's own are as good as any.
func (*Method) FitMultipliers(*nlp.Iterate, *nlp.Scaling, *nlp.Duals) bool { return false }

// Invalidate implements [subproblem.Algebra]. No factors outlive a step.
func (*Method) Invalidate() {}

// Condition implements [subproblem.Algebra]. The barrier makes its systems ill-conditioned
// without harm, so it has no estimates to give.
func (*Method) Condition(*nlp.Scaling) (gradients, hessian float64) { return 1, 1 }

// Hessian implements [subproblem.Algebra].
func (*Method) Hessian() [][]float64 { return nil }
