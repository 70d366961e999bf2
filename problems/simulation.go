package problems

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
	"github.com/minconnlp/minconnlp-tui/problems/internal/simulator"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// simulatorError ends a solve, as the value of a panic. Its text is a sentence.
type simulatorError struct{ sentence string }

func (f simulatorError) Error() string { return f.sentence }

func (simulatorError) Unwrap() error { return engine.ErrObjectiveEvaluation }

// simulation evaluates formulas of the variables and of a simulator's outputs.
type simulation struct {
	simulator       *Simulator
	inputs, outputs []simulator.Field
	variables       int
	evaluations     sync.Pool
}

// evaluation is one thread's memory, which holds the last point's results.
type evaluation struct {
	tape      engine.Evaluator
	point     []float64 // the variables, then the outputs
	simulated bool      // the outputs are those of the variables, and not NaN because the program was not run
	values    []float64 // the objective, then the constraints

	objectiveGradient, jacobian []float64
}

// simulate gives a problem plain functions in place of its tape, so that the
// solver knows to take finite differences. Formulas without outputs keep their
// exact gradients, and cost no run of the program.
func (p *Problem) simulate(formulas *tape.Tape, program *Simulator) {
	n, last := len(p.Variables), p.file.Outputs[len(p.file.Outputs)-1]
	size := last.First + last.Len()
	s := &simulation{simulator: program, inputs: fields(p.file.Blocks), outputs: fields(p.file.Outputs), variables: n}
	s.evaluations.New = func() any {
		return &evaluation{tape: formulas.NewEvaluator(), point: slices.Repeat([]float64{math.NaN()}, size), values: make([]float64, 1+len(p.Constraints))}
	}
	structure := formulas.Structure()
	if p.ObjectiveFormula != "" {
		p.Objective = s.function(tape.Objective, true)
	}
	for i := range p.Constraints {
		columns := structure.Columns[structure.RowStart[i]:structure.RowStart[i+1]]
		simulated := len(columns) > 0 && columns[len(columns)-1] >= n
		if p.Constraints[i].Func = s.function(i, simulated); !simulated {
			p.Constraints[i].Gradient = s.gradient(structure, i)
		}
	}
}

func fields(blocks []model.Block) (fields []simulator.Field) {
	for _, block := range blocks {
		fields = append(fields, simulator.Field{Name: block.Key, Shape: block.Shape})
	}
	return fields
}

// at returns memory that has moved to x. Give it back after use.
func (s *simulation) at(x []float64, simulated bool) *evaluation {
	e := s.evaluations.Get().(*evaluation)
	if slices.Equal(e.point[:s.variables], x) && (e.simulated || !simulated) {
		return e
	}
	copy(e.point, x)
	outputs := e.point[s.variables:]
	if e.simulated = simulated; !simulated || !s.run(x, outputs) {
		for k := range outputs {
			outputs[k] = math.NaN()
		}
	}
	e.values[0] = e.tape.Values(e.point, e.values[1:])
	return e
}

// run reports whether the program gave outputs. If it failed, run panics, which
// the solver takes for the end of the solve.
func (s *simulation) run(x, outputs []float64) bool {
	if s.simulator == nil {
		panic(simulatorError{"The solve cannot begin: " + ErrNoSimulator.Error() + "."})
	}
	accepted, err := s.simulator.pool.Evaluate(s.inputs, x, s.outputs, outputs)
	if err != nil && !errors.Is(err, simulator.ErrClosed) {
		panic(simulatorError{"The simulator " + err.Error() + "."})
	}
	return accepted
}

func (s *simulation) function(row int, simulated bool) func([]float64) float64 {
	return func(x []float64) float64 {
		e := s.at(x, simulated)
		value, refused := e.values[1+row], simulated && math.IsNaN(e.point[s.variables])
		if s.evaluations.Put(e); refused {
			return math.NaN() // even if a choice does not use the outputs
		}
		return value
	}
}

func (s *simulation) gradient(structure engine.Structure, row int) func(x, gradient []float64) {
	return func(x, gradient []float64) {
		e := s.at(x, false)
		defer s.evaluations.Put(e)
		if e.jacobian == nil {
			e.objectiveGradient, e.jacobian = make([]float64, len(e.point)), make([]float64, len(structure.Columns))
		}
		e.tape.Gradients(e.point, e.objectiveGradient, e.jacobian)
		for k := structure.RowStart[row]; k < structure.RowStart[row+1]; k++ {
			gradient[structure.Columns[k]] = e.jacobian[k]
		}
	}
}
