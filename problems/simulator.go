package problems

import (
	"context"
	"errors"
	"log/slog"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
	"github.com/minconnlp/minconnlp-tui/problems/internal/simulator"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// ErrNoSimulator says that a problem file has a [simulator], and its [Source] has none.
var ErrNoSimulator = errors.New("the problem's outputs come from a program; give its command, as in --simulator 'python3 beam.py'")

// Simulator is a program that computes the outputs that a problem file lists
// under [simulator]. It is given in [Source], as no file may name one.
//
// It runs one copy of the program for each thread that asks at a time, and asks
// for no point twice, even for several problems. It is safe for concurrent use.
type Simulator struct{ pool *simulator.Pool }

// NewSimulator splits a command into words at its spaces, except within quotation
// marks. The program starts, without a shell, when the first point is evaluated. It
// has timeout for each answer, or any time if that is 0. Close it after use.
func NewSimulator(command string, timeout time.Duration) (*Simulator, error) {
	pool, err := simulator.NewPool(command, timeout)
	if err != nil {
		return nil, err
	}
	return &Simulator{pool}, nil
}

// Close ends the program and all that it has started. An evaluation under way
// returns at once, without a value, so cancel the solve's context first. A nil
// Simulator may be closed too.
//
// The error says that the program gave more answers than it was asked for. Results
// that were computed with it must then not be trusted.
func (s *Simulator) Close() error {
	if s == nil {
		return nil
	}
	if err := s.pool.Close(); err != nil {
		return errors.New("The simulator " + err.Error() + ".")
	}
	return nil
}

// Handler returns a handler for the solver that passes its records on to next.
// Between the iterations it adds one for each line of the program's standard
// error, and for each point that is refused. A nil Simulator returns next.
func (s *Simulator) Handler(next slog.Handler) slog.Handler {
	if s == nil {
		return next
	}
	return journalHandler{next, &s.pool.Journal}
}

type journalHandler struct {
	slog.Handler
	journal *simulator.Journal
}

func (h journalHandler) Handle(ctx context.Context, record slog.Record) (err error) {
	switch event, _ := engine.EventOf(record); event.(type) {
	case engine.Iteration, engine.Finished:
		for _, line := range h.journal.Take() {
			err = errors.Join(err, h.Handler.Handle(ctx, slog.NewRecord(record.Time, engine.LevelConfig, "simulator: "+line, 0)))
		}
	}
	return errors.Join(err, h.Handler.Handle(ctx, record))
}

// Refusal returns a sentence on the latest point that the program refused, or "".
func (s *Simulator) Refusal() string {
	if s == nil || s.pool.Journal.Refusal() == "" {
		return ""
	}
	return "The simulator " + s.pool.Journal.Refusal() + "."
}

// Simulated reports whether the problem's file has a [simulator]. Its functions
// are then plain ones, which may be slow, and its Model is nil.
func (p *Problem) Simulated() bool { return p.file != nil && len(p.file.Outputs) > 0 }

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
	simulated bool      // the outputs are those of the variables, and not NaN for want of asking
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
			return math.NaN() // even if a choice passes the outputs by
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
