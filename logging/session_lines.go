package logging

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
)

// maxRecord bounds the memory that one line can claim. The matrices of 2,000
// variables with a full working set take about 150 MB.
const maxRecord = 512 << 20

// lineReader reads lines, and can pass over one without holding it in memory.
type lineReader struct {
	text   *bufio.Reader
	number int   // of the line last begun
	offset int64 // of the next line
	line   []byte
}

// next returns the next line that is not blank. It is valid until the next call.
func (l *lineReader) next() ([]byte, error) {
	for {
		l.line = l.line[:0]
		whole, err := l.read(func(part []byte) { l.line = append(l.line, part...) })
		switch line := bytes.TrimSpace(l.line); {
		case err != nil:
			return nil, err
		case len(line) > 0:
			return line, nil
		case !whole:
			return nil, io.EOF
		}
	}
}

// seek goes on from an offset in the file that the text comes from.
func (l *lineReader) seek(file io.ReaderAt, offset int64) {
	l.text.Reset(io.NewSectionReader(file, offset, math.MaxInt64-offset))
	l.offset = offset
}

// read passes the next line to take, part by part, and reports whether a line break ended it.
func (l *lineReader) read(take func(part []byte)) (whole bool, err error) {
	l.number++
	for start := l.offset; l.offset-start <= maxRecord; {
		part, err := l.text.ReadSlice('\n')
		take(part)
		switch l.offset += int64(len(part)); {
		case errors.Is(err, io.EOF):
			return false, nil
		case !errors.Is(err, bufio.ErrBufferFull):
			return err == nil, err
		}
	}
	return false, fmt.Errorf("line %d: the record is longer than the maximum of %d MB", l.number, maxRecord>>20)
}
