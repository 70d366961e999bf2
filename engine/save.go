package engine

import (
	"fmt"
	"io"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine/internal/checkpoint"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Save writes the solver's options and state, but not its problem or logger, as
// text in a versioned format. [Load] reads it, in this release and all later ones.
func (s *Solver) Save(w io.Writer) error {
	var settings []string
	for _, setting := range s.options.settings {
		settings = append(settings, setting.Name+"="+setting.Value)
	}
	if err := checkpoint.Write(w, s.loop, settings); err != nil {
		return fmt.Errorf("saving the solver: %w", err)
	}
	return nil
}

// Load reads all of r, which [Solver.Save] wrote for the same problem. In the same
// release on the same kind of processor, the solver continues bit for bit as the
// saved one would have; a later release continues from the same point. A solve
// that was interrupted is open again, and the options act as in [Solver.Set].
// A [Logger] among them first gets a [Started], for the problem's names.
//
// Load refuses a state that is damaged or belongs to another problem. To tell,
// it evaluates the problem at the saved point, which the counters leave out.
func Load(r io.Reader, problem Problem, options ...Option) (*Solver, error) {
	s, err := load(r, problem)
	if err != nil {
		return nil, fmt.Errorf("loading the solver: %w", err)
	}
	given, err := configure(options)
	if err != nil {
		return nil, err
	}
	// A solve that has begun will not name its problem to the logger again.
	if s.log.connect(s, problem.Name, given.handler); s.loop.Iteration >= 0 {
		s.log.Starting()
	}
	if err := s.Set(options...); err != nil {
		return nil, err
	}
	return s, nil
}

func load(r io.Reader, problem Problem) (*Solver, error) {
	program, err := problem.program()
	if err != nil {
		return nil, err
	}
	saved, err := checkpoint.Read(r, program)
	if err != nil {
		return nil, err
	}
	var settings []Option
	for _, text := range saved.Options {
		name, value, _ := strings.Cut(text, "=")
		settings = append(settings, Setting{name, value})
	}
	c, err := configure(settings)
	if err != nil {
		return nil, err
	}
	program.Start, c.options.backEnd = saved.Start, backEnd{algebra: nlp.Dense}
	if saved.Sparse {
		c.options.backEnd = sparseBackEndFor(program)
	}
	s, err := newSolver(problem.Name, program, &c)
	if err != nil {
		return nil, err
	}
	return s, saved.Restore(s.loop)
}
