// Package simulator asks a program for the values of a problem's functions. The
// program stays running, and answers each line of JSON with one of its own.
package simulator

import (
	"cmp"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"sync"
	"time"

	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// ErrClosed is the answer to a request that [Pool.Close] has cut short, or that came after it.
var ErrClosed = errors.New("the simulator has been closed")

// Pool runs as many copies of a program as there are requests at one time, and
// remembers all their answers. It is safe for concurrent use.
type Pool struct {
	words   []string
	timeout time.Duration // of one answer; 0 is none
	Log     Log

	mu      sync.Mutex
	answers map[string]*answer // by request
	all     []*process
	idle    []*process
	closed  chan struct{}
	closing sync.Once
	surplus error // found by Close
}

// answer is a line from the program, or why none came, once ready is closed.
type answer struct {
	ready chan struct{}
	line  []byte
	err   error
}

// NewPool checks a command, but starts it only for the first request.
func NewPool(command string, timeout time.Duration) (*Pool, error) {
	words, err := splitWords(command)
	if err != nil {
		return nil, err
	}
	if _, err := exec.LookPath(words[0]); err != nil {
		return nil, fmt.Errorf("the simulator %s cannot be run (%w); a script needs its interpreter, as in 'python3 beam.py'",
			mistake.Printable(words[0]), errors.Unwrap(err))
	}
	return &Pool{words: words, timeout: timeout, answers: map[string]*answer{}, closed: make(chan struct{})}, nil
}

// Evaluate stores the outputs at x, and reports false if the program refuses the
// point. An error's text goes on from "The simulator". The copy at fault is ended,
// and its answer forgotten, so a later call begins anew.
func (p *Pool) Evaluate(inputs []Field, x []float64, outputs []Field, y []float64) (accepted bool, err error) {
	request, ok := encode(inputs, x)
	if !ok {
		return false, nil
	}
	var refusal string
	read := func(line []byte) (err error) {
		refusal, err = decode(line, outputs, y)
		return err
	}
	a, isNew := p.reserve(string(request))
	if isNew {
		if a.line, a.err = p.ask(request, read); a.err != nil {
			p.forget(string(request), a.err)
		} else if refusal != "" {
			p.Log.refused(request, refusal)
		}
		close(a.ready)
		err = a.err
	} else if <-a.ready; a.err != nil {
		err = a.err
	} else {
		err = read(a.line)
	}
	if err != nil && !errors.Is(err, ErrClosed) {
		err = fmt.Errorf("%w. It was asked for %s", err, quote(request))
	}
	return err == nil && refusal == "", err
}

// reserve returns the answer to a request, and whether it is for the caller to get it.
func (p *Pool) reserve(request string) (a *answer, isNew bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if a = p.answers[request]; a != nil {
		return a, false
	}
	a = &answer{ready: make(chan struct{})}
	p.answers[request] = a
	return a, true
}

// forget drops a failed answer. After surplus output, the earlier answers may belong to other points too.
func (p *Pool) forget(request string, cause error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if delete(p.answers, request); errors.Is(cause, errSurplus) {
		clear(p.answers)
	}
}

// ask has a copy answer a request with a line that read accepts.
func (p *Pool) ask(request []byte, read func([]byte) error) ([]byte, error) {
	worker, err := p.take()
	if err != nil {
		return nil, err
	}
	got, err := worker.ask(request, p.timeout, p.closed)
	if err == nil {
		err = read(got.line)
	}
	if err == nil && len(got.surplus) > 0 {
		err = surplusError(got.surplus)
	}
	if err != nil {
		worker.end()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if err == nil {
		p.idle = append(p.idle, worker)
	} else {
		p.all = slices.DeleteFunc(p.all, func(other *process) bool { return other == worker })
	}
	return got.line, err
}

// take returns an idle copy, or starts one.
func (p *Pool) take() (*process, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	select {
	case <-p.closed:
		return nil, ErrClosed
	default:
	}
	if last := len(p.idle) - 1; last >= 0 {
		worker := p.idle[last]
		p.idle = p.idle[:last]
		return worker, nil
	}
	worker, err := start(p.words, &p.Log)
	if err != nil {
		return nil, fmt.Errorf("could not be started: %w", err)
	}
	p.all = append(p.all, worker)
	return worker, nil
}

// Close ends all copies, and whatever they have started. An idle one may first exit
// by itself. The error, whose text goes on from "The simulator", reports an answer too many.
func (p *Pool) Close() error {
	p.closing.Do(func() {
		p.mu.Lock()
		close(p.closed)
		all, idle := slices.Clone(p.all), slices.Clone(p.idle)
		p.mu.Unlock()
		var group sync.WaitGroup
		errs := make([]error, len(all))
		for k, worker := range all {
			if slices.Contains(idle, worker) {
				group.Go(func() { errs[k] = worker.finish() })
			} else {
				group.Go(worker.end)
			}
		}
		group.Wait()
		p.surplus = cmp.Or(errs...)
	})
	return p.surplus
}
