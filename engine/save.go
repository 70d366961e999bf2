package engine

import (
	"errors"
	"io"
)

var errPending = errors.New("not written yet")

// Save writes the solver's state in a versioned format.
func (s *Solver) Save(w io.Writer) error { return errPending }

// Load reads a state written by Save for the same problem.
func Load(r io.Reader, problem Problem, options ...Option) (*Solver, error) { return nil, errPending }
