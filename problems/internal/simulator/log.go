package simulator

import (
	"bytes"
	"strings"
	"sync"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// The maximum sizes of the log, between two calls of Take.
const (
	maxLines     = 200
	maxLineBytes = 1000
)

// Log collects what the copies write to their standard error, and why they
// refuse points. Of a flood it keeps the last lines. It is safe for concurrent use.
type Log struct {
	mu      sync.Mutex
	lines   []string // a ring, once it is full
	count   int
	refusal string
}

func (l *Log) add(line string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.lines) < maxLines {
		l.lines = append(l.lines, line)
	} else {
		l.lines[l.count%maxLines] = line
	}
	l.count++
}

func (l *Log) refused(request []byte, why string) {
	sentence := "refused " + quote(request) + ": " + why
	l.add(sentence)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.refusal = sentence
}

// Refusal returns the latest point that was refused and the reason, or "".
func (l *Log) Refusal() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.refusal
}

// Take returns the lines since the last call, made safe for a terminal.
func (l *Log) Take() (lines []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.count > maxLines {
		lines = append(lines, "("+wording.Count(l.count-maxLines, "line")+" left out)")
	}
	for k := max(l.count-maxLines, 0); k < l.count; k++ {
		lines = append(lines, mistake.Printable(l.lines[k%maxLines]))
	}
	l.lines, l.count = nil, 0
	return lines
}

// lineWriter cuts one copy's standard error into lines for the log.
type lineWriter struct {
	log     *Log
	partial []byte
	last    string
}

func (w *lineWriter) Write(p []byte) (int, error) {
	for line := range bytes.Lines(p) {
		w.partial = append(w.partial, line[:min(len(line), maxLineBytes-len(w.partial))]...)
		if line[len(line)-1] == '\n' {
			w.flush()
		}
	}
	return len(p), nil
}

func (w *lineWriter) flush() {
	if line := strings.TrimRight(string(w.partial), " \t\r\n"); line != "" {
		w.last = line
		w.log.add(line)
	}
	w.partial = w.partial[:0]
}
