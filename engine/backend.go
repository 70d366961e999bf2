package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/denseqp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sqp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// size bounds the variables and the constraints of a problem.
type size struct{ variables, constraints int }

func (s size) holds(p *nlp.Problem) bool { return p.N <= s.variables && p.M <= s.constraints }

var (
	// Up to these sizes auto is dense. With second derivatives the sparse method is soon the
	// faster, however its factor fills in. Without them, a full BFGS matrix is worth more.
	denseWithHessian    = size{200, 1500}
	denseWithoutHessian = size{1000, 50_000}
	largestDense        = size{5000, 50_000}
)

// backEnd is what the options' defaults follow of a problem.
type backEnd struct {
	algebra            nlp.Algebra // dense or sparse; empty until there is a problem
	gradients, hessian bool        // the problem gives them
}

func sparseBackEndFor(p *nlp.Problem) backEnd {
	return backEnd{nlp.Sparse, p.GivesGradients(), p.GivesHessian()}
}

// chooseBackEnd resolves linear-algebra. settings are those that the user has made.
func chooseBackEnd(p *nlp.Problem, options *nlp.Options, settings []Setting) (backEnd, error) {
	switch algebra := options.LinearAlgebra; {
	case algebra == nlp.Dense && !largestDense.holds(p):
		return backEnd{}, fmt.Errorf("option linear-algebra = dense takes up to %d variables and %d constraints, and this problem has %d and %d",
			largestDense.variables, largestDense.constraints, p.N, p.M)
	case algebra == nlp.Dense, algebra == nlp.Auto && denseWithHessian.holds(p) && options.Hessian != nlp.GradientDifferences:
		return backEnd{algebra: nlp.Dense}, nil
	}
	b := sparseBackEndFor(p)
	if options.LinearAlgebra == nlp.Auto && b.derive(*options, settings).Hessian != nlp.ExactHessian && options.Hessian != nlp.GradientDifferences && denseWithoutHessian.holds(p) {
		b.algebra = nlp.Dense
	}
	return b, nil
}

// derive returns the options with the back end's defaults, where there is no setting.
func (b backEnd) derive(options nlp.Options, settings []Setting) nlp.Options {
	isSet := func(name string) bool {
		return slices.ContainsFunc(settings, func(s Setting) bool { return s.Name == name })
	}
	if b.algebra != "" {
		options.LinearAlgebra = b.algebra
	}
	if options.LinearAlgebra == nlp.Sparse && !isSet("max-iterations") {
		options.MaxIterations = nlp.Sparse.DefaultIterations()
	}
	if options.LinearAlgebra == nlp.Sparse && !isSet("hessian") && b.gradients && options.Differentiation == nlp.Exact {
		if options.Hessian = nlp.GradientDifferences; b.hessian {
			options.Hessian = nlp.ExactHessian
		}
	}
	return options
}

var denseBackEnd = sqp.BackEnd{
	Room: denseqp.Room,
	New: func(p *nlp.Problem, options *nlp.Options, evaluator *nlp.Evaluator, pool *dense.Pool) subproblem.Solver {
		return denseqp.New(p, options, evaluator, pool)
	},
}

// newLoop returns a loop on the back end that the options name, or that suits the problem.
func newLoop(program *nlp.Problem, options nlp.Options) *sqp.Loop {
	if options.LinearAlgebra == nlp.Auto {
		chosen, _ := chooseBackEnd(program, &options, nil) // auto refuses nothing
		options = chosen.derive(options, nil)
	}
	return sqp.New(program, options, denseBackEnd)
}

func supports(loop *sqp.Loop, options *nlp.Options) error {
	if options.Hessian == nlp.ExactHessian && !loop.Evaluator.GivesHessian() {
		return errors.New("option hessian = exact needs second derivatives, which this problem does not have")
	}
	if options.Hessian == nlp.GradientDifferences && (options.LinearAlgebra != nlp.Sparse || options.Differentiation != nlp.Exact || !loop.At.GivesGradients()) {
		return errors.New("option hessian = differences needs linear-algebra = sparse and exact gradients")
	}
	return nil
}
