package problems

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems/internal/simulator"
)

// ErrNoSimulator says that a problem file lists the outputs of a simulator, and its [Source] has none.
var ErrNoSimulator = errors.New("the problem's outputs come from a program; give its command, as in --simulator 'python3 beam.py'")

// Simulator is a program that computes the outputs that a problem file lists
// in its simulator table. It is given in [Source], since no file may name one.
//
// It runs one copy of the program for each concurrent evaluation, and evaluates
// no point twice, even for several problems. It is safe for concurrent use.
type Simulator struct{ pool *simulator.Pool }

// NewSimulator splits a command into words at its spaces, except within quotation
// marks. The program starts, without a shell, when the first point is evaluated. Each
// answer must come within timeout, unless that is 0. Close it after use.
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
	return logHandler{next, &s.pool.Log}
}

type logHandler struct {
	slog.Handler
	log *simulator.Log
}

func (h logHandler) Handle(ctx context.Context, record slog.Record) (err error) {
	switch event, _ := engine.EventOf(record); event.(type) {
	case engine.Iteration, engine.Finished:
		for _, line := range h.log.Take() {
			err = errors.Join(err, h.Handler.Handle(ctx, slog.NewRecord(record.Time, engine.LevelConfig, "simulator: "+line, 0)))
		}
	}
	return errors.Join(err, h.Handler.Handle(ctx, record))
}

// Refusal returns a sentence on the latest point that the program refused, or "".
func (s *Simulator) Refusal() string {
	if s == nil || s.pool.Log.Refusal() == "" {
		return ""
	}
	return "The simulator " + s.pool.Log.Refusal() + "."
}

// Simulated reports whether the problem's file has a simulator table. Its functions
// are then Go functions, which may be slow, and its Model is nil.
func (p *Problem) Simulated() bool { return p.file != nil && len(p.file.Outputs) > 0 }
