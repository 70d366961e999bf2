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

func (j *Log) add(line string) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if len(j.lines) < maxLines {
		j.lines = append(j.lines, line)
	} else {
		j.lines[j.count%maxLines] = line
	}
	j.count++
}

func (j *Log) refused(request []byte, why string) {
	sentence := "refused " + quote(request) + ": " + why
	j.add(sentence)
	j.mu.Lock()
	defer j.mu.Unlock()
	j.refusal = sentence
}

// Refusal returns the latest point that was refused and the reason, or "".
func (j *Log) Refusal() string {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.refusal
}

// Take returns the lines since the last call, made safe for a terminal.
func (j *Log) Take() (lines []string) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.count > maxLines {
		lines = append(lines, "("+wording.Count(j.count-maxLines, "line")+" left out)")
	}
	for k := max(j.count-maxLines, 0); k < j.count; k++ {
		lines = append(lines, mistake.Printable(j.lines[k%maxLines]))
	}
	j.lines, j.count = nil, 0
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
