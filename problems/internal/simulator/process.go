package simulator

import (
	"bufio"
	"bytes"
	"encoding/json"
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

// MaxAnswer is the maximum size of one answer, in bytes.
const MaxAnswer = 16 << 20

// process is one running copy of the program.
type process struct {
	command *exec.Cmd
	input   io.WriteCloser
	output  *os.File
	stderr  lineWriter

	slowest time.Duration // of its answers

	lines   chan reply // closed at the end of the output, after readErr is set
	readErr error
	exited  chan struct{}
	ended   chan struct{}
	ending  sync.Once
}

func start(words []string, log *Log) (p *process, err error) {
	p = &process{
		command: exec.Command(words[0], words[1:]...), stderr: lineWriter{log: log},
		lines: make(chan reply, 1), exited: make(chan struct{}), ended: make(chan struct{}),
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

// reply is a line of the output, and whatever came with it.
type reply struct{ line, surplus []byte }

// read passes on the lines of the output that are not empty.
func (p *process) read() {
	defer close(p.lines)
	scanner := bufio.NewScanner(p.output)
	scanner.Buffer(nil, MaxAnswer)
	var rest []byte
	scanner.Split(func(data []byte, atEnd bool) (advance int, line []byte, err error) {
		advance, line, err = bufio.ScanLines(data, atEnd)
		rest = data[advance:]
		return advance, line, err
	})
	for blank := 0; scanner.Scan(); {
		line := bytes.TrimSpace(bytes.TrimPrefix(scanner.Bytes(), []byte("\ufeff")))
		if len(line) == 0 {
			if blank += len(scanner.Bytes()) + 1; blank > MaxAnswer {
				p.readErr = bufio.ErrTooLong
				return
			}
			continue
		}
		select {
		case p.lines <- reply{slices.Clone(line), slices.Clone(bytes.TrimSpace(rest))}:
			blank = 0
		case <-p.ended:
			return
		}
	}
	p.readErr = scanner.Err()
}

var errSurplus = errors.New("printed more than one line for a request")

// surplusError reports output that would be taken for the next request's answer.
func surplusError(text []byte) error {
	return fmt.Errorf("%w, the second being %s; all other output must go to standard error", errSurplus, quote(text))
}

// ask sends a request, and waits for the line that answers it.
func (p *process) ask(request []byte, timeout time.Duration, closed <-chan struct{}) (reply, error) {
	if len(p.lines) > 0 {
		return reply{}, surplusError((<-p.lines).line)
	}
	// The write waits for a program that does not read. If it fails, the output's end tells why.
	go func() { _, _ = p.input.Write(append(slices.Clip(request), '\n')) }()
	asked := time.Now()
	var expired, gone <-chan time.Time
	if timeout > 0 {
		expired = time.After(timeout)
	}
	for exited := p.exited; ; {
		select {
		case answer, open := <-p.lines:
			if open {
				p.slowest = max(p.slowest, time.Since(asked))
				return answer, nil
			}
			return reply{}, p.silence(closed)
		case <-exited: // and yet a child of it may hold the output open
			exited, gone = nil, time.After(p.command.WaitDelay)
		case <-gone:
			return reply{}, p.silence(closed)
		case <-expired:
			return reply{}, fmt.Errorf("gave no answer within %v; it must end each answer with a line break and flush it, and --simulator-timeout allows more time", timeout)
		case <-closed:
			return reply{}, ErrClosed
		}
	}
}

// silence says why no more answers come.
func (p *process) silence(closed <-chan struct{}) error {
	select {
	case <-closed:
		return ErrClosed
	case _, open := <-p.lines:
		if !open && errors.Is(p.readErr, bufio.ErrTooLong) {
			return errors.New("printed more than the maximum of " + wording.Count(MaxAnswer, "byte") + " for one answer")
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
	if p.end(); p.stderr.last != "" {
		return fmt.Errorf("%s without an answer, and its last line on standard error was %s", how, quote([]byte(p.stderr.last)))
	}
	return errors.New(how + " without an answer; it must go on reading requests until its input ends")
}

// finish lets an idle program exit at the end of its input, and reports an answer that it still gives.
// Answers have no ids, so only this shows that an extra one has put all later ones one request behind.
func (p *process) finish() (err error) {
	defer p.end()
	_ = p.input.Close() // nothing is buffered
	expired := time.After(time.Second + min(2*p.slowest, 10*time.Second))
	for lines, exited := p.lines, p.exited; lines != nil || exited != nil; {
		select {
		case extra, open := <-lines:
			if !open {
				lines = nil
			} else if extra.line[0] == '{' && json.Valid(extra.line) {
				err = fmt.Errorf("gave more answers than it was asked for, the last being %s. "+
					"Answers may have been matched with the wrong points, so do not trust the result", quote(extra.line))
			}
		case <-exited:
			exited, expired = nil, time.After(p.command.WaitDelay)
		case <-expired:
			return err
		}
	}
	return err
}

// end kills the program and its children, and waits until it has gone.
func (p *process) end() {
	p.ending.Do(func() {
		_ = p.input.Close() // nothing is buffered
		kill(p.command.Process)
		close(p.ended)
		<-p.exited
		_ = p.output.Close() // it was only read
	})
}
