package simulator

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"sync"
	"time"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// MaxAnswer is the limit on the bytes of one answer.
const MaxAnswer = 16 << 20

// process is one running copy of the program.
type process struct {
	command *exec.Cmd
	input   io.WriteCloser
	output  *os.File
	stderr  lineWriter

	lines   chan []byte // closed at the end of the output, after readErr is set
	readErr error
	exited  chan struct{}
	ended   chan struct{}
	ending  sync.Once
}

func start(words []string, journal *Journal) (p *process, err error) {
	p = &process{
		command: exec.Command(words[0], words[1:]...), stderr: lineWriter{journal: journal},
		lines: make(chan []byte, 1), exited: make(chan struct{}), ended: make(chan struct{}),
	}
	// Python holds back what it prints to a pipe, and would so never answer.
	p.command.Env = append(os.Environ(), "PYTHONUNBUFFERED=1")
	// A child of the program may keep its standard error open after it has gone.
	p.command.Stderr, p.command.WaitDelay = &p.stderr, 500*time.Millisecond
	isolate(p.command)
	// Not StdoutPipe, which Wait would close before a last answer is read.
	output, theirs, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer theirs.Close()
	p.output, p.command.Stdout = output, theirs
	if p.input, err = p.command.StdinPipe(); err == nil {
		err = p.command.Start()
	}
	if err != nil {
		return nil, errors.Join(err, output.Close())
	}
	go p.read()
	go func() {
		_ = p.command.Wait() // ProcessState tells how it ended
		p.stderr.flush()
		close(p.exited)
	}()
	return p, nil
}

// read passes on the lines of the output that are not empty.
func (p *process) read() {
	defer close(p.lines)
	scanner := bufio.NewScanner(p.output)
	scanner.Buffer(nil, MaxAnswer)
	for scanner.Scan() {
		line := bytes.TrimSpace(bytes.TrimPrefix(scanner.Bytes(), []byte("\ufeff")))
		if len(line) == 0 {
			continue
		}
		select {
		case p.lines <- slices.Clone(line):
		case <-p.ended:
			return
		}
	}
	p.readErr = scanner.Err()
}

// ask sends a question, and waits for the line that answers it.
func (p *process) ask(question []byte, timeout time.Duration, closed <-chan struct{}) (line []byte, err error) {
	const onlyAnswers = "; it may print only one line for each question, and all else goes to its standard error"
	if len(p.lines) > 0 {
		return nil, fmt.Errorf("printed %s without being asked%s", quote(<-p.lines), onlyAnswers)
	}
	// The write waits for a program that does not read. If it fails, the output's end tells why.
	go func() { _, _ = p.input.Write(append(slices.Clip(question), '\n')) }()
	var expired, gone <-chan time.Time
	if timeout > 0 {
		expired = time.After(timeout)
	}
	for exited := p.exited; ; {
		select {
		case line, open := <-p.lines:
			if open {
				return line, nil
			}
			return nil, p.farewell(closed)
		case <-exited: // and yet a child of it may hold the output open
			exited, gone = nil, time.After(p.command.WaitDelay)
		case <-gone:
			return nil, p.farewell(closed)
		case <-expired:
			return nil, fmt.Errorf("gave no answer within %v; it must end each answer with a line break and flush it, and --simulator-timeout allows more time", timeout)
		case <-closed:
			return nil, ErrClosed
		}
	}
}

// farewell says why no more answers come.
func (p *process) farewell(closed <-chan struct{}) error {
	select {
	case <-closed:
		return ErrClosed
	case _, open := <-p.lines:
		if !open && errors.Is(p.readErr, bufio.ErrTooLong) {
			return errors.New("printed a line of more than the limit of " + wording.Count(MaxAnswer, "byte"))
		}
	default:
	}
	const dying = 2 * time.Second // it has closed its output, and is most likely on its way out
	how := "closed its output"
	select {
	case <-p.exited:
		how = "ended (" + p.command.ProcessState.String() + ")"
	case <-time.After(dying):
	}
	if p.end(0); p.stderr.last != "" {
		return fmt.Errorf("%s without an answer, and its last words were %s", how, quote([]byte(p.stderr.last)))
	}
	return errors.New(how + " without an answer; it must go on reading questions until its input ends")
}

// end closes the program's input, kills it and its children after a time, and waits until it has gone.
func (p *process) end(patience time.Duration) {
	p.ending.Do(func() {
		_ = p.input.Close() // nothing is buffered
		select {
		case <-p.exited:
		case <-time.After(patience):
		}
		kill(p.command.Process)
		close(p.ended)
		<-p.exited
		_ = p.output.Close() // it was only read
	})
}
