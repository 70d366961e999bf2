package engine

import (
	"context"
	"errors"
	"io"
)

var errPending = errors.New("the iteration is not written yet")

type warmStart struct{}

// Solver is a solve in progress: a deterministic state machine, for one goroutine at a time.
type Solver struct{ options Options }

// Solve runs a solver to its end. The error is nil exactly when the status claims a solution.
// If the problem or an option is invalid, the result's Status is empty.
func Solve(ctx context.Context, problem Problem, options ...Option) (Result, error) {
	return Result{}, errPending
}

// New checks the problem and the options. It evaluates and logs nothing.
func New(problem Problem, options ...Option) (*Solver, error) {
	c, err := configure(options)
	return &Solver{c.options}, errors.Join(err, problem.validate())
}

// Step takes one iteration and reports whether more remain. The first call logs Started and iteration 0;
// the last logs Finished, after its iteration if it completed one. A cancelled ctx ends the solve as interrupted.
// A panic in a user's function is recovered and ends the solve as evaluation-error.
func (s *Solver) Step(ctx context.Context) bool { return false }

// Result returns the outcome, or the best point so far.
func (s *Solver) Result() (Result, error) { return Result{}, errPending }

// Options returns the options in force.
func (s *Solver) Options() Options { return s.options }

// Set changes settings, or the Logger, from the next iteration on, and logs each changed setting.
// A setting that changes nothing has no effect. A change reopens a solve that has ended.
func (s *Solver) Set(options ...Option) error { return errPending }

// Clone returns an independent copy with the same logger, which continues bit for bit as s would. It costs O(n²).
func (s *Solver) Clone() *Solver { return new(*s) }

// Save writes the solver's state in a versioned format.
func (s *Solver) Save(w io.Writer) error { return errPending }

// Load reads a state written by Save for the same problem.
func Load(r io.Reader, problem Problem, options ...Option) (*Solver, error) { return nil, errPending }

// Matrices returns the current iteration's FINEST record, whatever the log level.
func (s *Solver) Matrices() Matrices { return Matrices{} }

// Evaluate returns the objective and the constraints' values at any point, NaN where undefined.
// It leaves the solve and its counters alone.
func (s *Solver) Evaluate(x []float64) (objective float64, values []float64) { return 0, nil }

// Gradients returns the objective's and every constraint's gradient at any point, as Evaluate does values.
func (s *Solver) Gradients(x []float64) (objective []float64, constraints []Gradient) {
	return nil, nil
}

// Diagnose looks for causes of trouble in the solve so far. It leaves the solve alone.
func (s *Solver) Diagnose() []Finding { return nil }
