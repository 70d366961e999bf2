package nl

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/internal/shared/nlheader"
)

// scanner reads the fields of a file's body. A record is one line of text, and
// has no delimiters in binary. After the first mistake all reads return 0.
type scanner struct {
	file  string
	data  []byte
	at    int
	order binary.ByteOrder // nil for text
	line  int              // of text
	err   error

	openEnded bool // the text ends in a number, without a line break
}

// fail records a mistake at the present place, unless there is one already.
func (s *scanner) fail(format string, args ...any) {
	if s.err != nil {
		return
	}
	place := fmt.Sprintf("%s:%d", s.file, s.line)
	if s.order != nil {
		place = fmt.Sprintf("%s: byte %d", s.file, s.at)
	}
	s.err = fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

func (s *scanner) failShort(what string) {
	s.fail("the file ends where %s should be; it has been cut short", what)
}

func (s *scanner) ok() bool { return s.err == nil }

// more reports whether another record follows. It skips lines that hold nothing.
func (s *scanner) more() bool {
	for s.order == nil && s.skipBlanks() && (s.data[s.at] == '\n' || s.data[s.at] == '#') {
		s.skipLine()
	}
	return s.ok() && s.at < len(s.data)
}

// skipBlanks reports whether anything is left after them.
func (s *scanner) skipBlanks() bool {
	for s.at < len(s.data) && blank(s.data[s.at]) {
		s.at++
	}
	return s.at < len(s.data)
}

func blank(c byte) bool { return c == ' ' || c == '\t' || c == '\r' }

func (s *scanner) skipLine() {
	if length := bytes.IndexByte(s.data[s.at:], '\n'); length >= 0 {
		s.at, s.line = s.at+length+1, s.line+1
	} else {
		s.at = len(s.data)
	}
}

// end checks that the record's line holds no more. The next read leaves the
// line, so that a mistake found in between is still reported on it.
func (s *scanner) end() {
	switch {
	case s.order != nil || !s.ok():
	case s.at == len(s.data):
		s.openEnded = true
	case s.skipBlanks() && s.data[s.at] != '\n' && s.data[s.at] != '#':
		s.fail("expected the end of the line, found %.20q", s.word("a word"))
	}
}

// begin moves to the next record.
func (s *scanner) begin(what string) {
	if !s.more() {
		s.failShort(what)
	}
}

// key begins a record with its first byte.
func (s *scanner) key(what string) byte {
	s.begin(what)
	return s.take(1, what)[0]
}

func (s *scanner) take(count int, what string) []byte {
	if count > len(s.data)-s.at {
		s.failShort(what)
	}
	if !s.ok() {
		return make([]byte, 8)
	}
	s.at += count
	return s.data[s.at-count : s.at]
}

func (s *scanner) word(what string) []byte {
	if !s.skipBlanks() {
		s.failShort(what)
	}
	start := s.at
	for s.at < len(s.data) && !blank(s.data[s.at]) && s.data[s.at] != '\n' && s.data[s.at] != '#' {
		s.at++
	}
	if s.at == start {
		s.fail("the line ends where %s should be", what)
	}
	return s.data[start:s.at]
}

func (s *scanner) integer(what string) int {
	if !s.ok() {
		return 0
	}
	if s.order != nil {
		return int(int32(s.order.Uint32(s.take(4, what))))
	}
	word := s.word(what)
	v, err := strconv.ParseInt(string(word), 10, 32)
	if err != nil {
		s.fail("expected %s, found %.20q", what, word)
		return 0
	}
	return int(v)
}

// short reads an integer of two bytes, which only binary files have.
func (s *scanner) short(what string) int { return int(int16(s.order.Uint16(s.take(2, what)))) }

// index reads a number from 0 up to end.
func (s *scanner) index(what string, end int) int {
	v := s.integer(what)
	if v < 0 || v >= end {
		s.fail("%d is out of range for %s: the header allows %d, counted from 0", v, what, end)
		return 0
	}
	return v
}

// count reads the number of records to come, for which the file must have room.
func (s *scanner) count(what string) int {
	v := s.integer(what)
	if v < 0 || v > len(s.data)-s.at {
		s.fail("the rest of the file has no room for %d as %s; it is damaged or has been cut short", v, what)
		return 0
	}
	return v
}

// anyReal reads a number that may be infinite or NaN.
func (s *scanner) anyReal(what string) float64 {
	switch {
	case !s.ok():
		return 0
	case s.order != nil:
		return math.Float64frombits(s.order.Uint64(s.take(8, what)))
	}
	word := s.word(what)
	v, ok := nlheader.ParseReal(string(word))
	if !ok {
		s.fail("expected a number as %s, found %.20q", what, word)
	}
	return v
}

// real reads a number that may be infinite.
func (s *scanner) real(what string) float64 {
	v := s.anyReal(what)
	if math.IsNaN(v) {
		s.fail("%s is NaN", what)
		return 0
	}
	return v
}

func (s *scanner) finite(what string) float64 {
	v := s.real(what)
	if math.IsInf(v, 0) {
		s.fail("%s is infinite", what)
		return 0
	}
	return v
}

func (s *scanner) name(what string) string {
	if s.order == nil {
		return string(s.word(what))
	}
	return string(s.take(s.count("the length of a name"), what))
}
