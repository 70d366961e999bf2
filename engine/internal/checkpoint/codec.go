package checkpoint

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"reflect"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// A saved state is lines of text:
//
//	minconnlp-state 2 4 2      the version, and the numbers of variables and constraints
//	Iteration 3                a field's name and its values, in any order of fields
//	At.X 1 4.74 3.82 1.38      floats in the fewest digits that give the same bits
//	Outcome.Status ""          strings quoted as in Go
//	end 1c291ca3               the CRC-32 of all before this line
//
// A reader skips names that it does not know, and adapt makes up for those that it
// misses. A field whose type, length or meaning changes must therefore change its
// name. The version rises with each release whose fields differ, so that an earlier one
// refuses the state plainly. Version 2 added the sparse path and the Gauss-Newton steps.
const (
	stateMagic   = "minconnlp-state"
	stateVersion = 2
)

const (
	shortLine = 64 // bytes: more than the first or the last line has
	countBits = 62 // of a whole number, so that counting on from it cannot overflow
)

// savedField is a number, a flag or a string, or a slice of them.
type savedField struct {
	name  string
	value reflect.Value
}

// bind names the variable that a field is written from and read into.
func bind[T any](name string, variable *T) savedField {
	return savedField{name, reflect.ValueOf(variable).Elem()}
}

func isList(v reflect.Value) bool { return v.Kind() == reflect.Slice }

// stateWriter keeps its first error in its buffer, for finish to return.
type stateWriter struct {
	out      *bufio.Writer
	checksum hash.Hash32
}

func newStateWriter(w io.Writer, n, m int) stateWriter {
	checksum := crc32.NewIEEE()
	out := bufio.NewWriter(io.MultiWriter(w, checksum))
	fmt.Fprintf(out, "%s %d %d %d\n", stateMagic, stateVersion, n, m)
	return stateWriter{out, checksum}
}

func (w stateWriter) write(field savedField) {
	_, _ = w.out.WriteString(field.name)
	if !isList(field.value) {
		w.writeValue(field.value)
	}
	for k := 0; isList(field.value) && k < field.value.Len(); k++ {
		w.writeValue(field.value.Index(k))
	}
	_ = w.out.WriteByte('\n')
}

func (w stateWriter) writeValue(v reflect.Value) {
	text := append(w.out.AvailableBuffer(), ' ')
	switch {
	case v.CanFloat():
		text = strconv.AppendFloat(text, v.Float(), 'g', -1, 64)
	case v.CanInt():
		text = strconv.AppendInt(text, v.Int(), 10)
	case v.Kind() == reflect.Bool:
		text = strconv.AppendBool(text, v.Bool())
	default:
		text = strconv.AppendQuote(text, v.String())
	}
	_, _ = w.out.Write(text)
}

func (w stateWriter) finish() error {
	if err := w.out.Flush(); err != nil {
		return err
	}
	fmt.Fprintf(w.out, "end %08x\n", w.checksum.Sum32())
	return w.out.Flush()
}

// stateFile holds each field's values as text, by name.
type stateFile map[string]string

func damaged(format string, arguments ...any) error {
	return fmt.Errorf("the state is damaged: "+format, arguments...)
}

func mismatched(format string, arguments ...any) error {
	return fmt.Errorf("the state was saved for another problem: "+format, arguments...)
}

// readState reads no more than a state of the problem can hold.
func readState(r io.Reader, problem *nlp.Problem) (stateFile, error) {
	in := bufio.NewReader(r)
	first, err := in.Peek(shortLine)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if err := checkFirstLine(string(first), problem); err != nil {
		return nil, err
	}
	limit := mostStateBytes(problem)
	data, err := io.ReadAll(io.LimitReader(in, limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(data)) > limit {
		return nil, damaged("it is longer than any state of this problem")
	}
	if bytes.IndexByte(data, '\r') >= 0 { // from a checkout or a transfer on Windows
		data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	}
	end := bytes.LastIndex(data, []byte("\nend ")) + 1
	switch last := strings.TrimSpace(string(data[end:min(len(data), end+shortLine)])); {
	case end == 0 || len(last) < len("end 00000000"):
		return nil, errors.New("the state is cut short")
	case last != fmt.Sprintf("end %08x", crc32.ChecksumIEEE(data[:end])) || len(data) > end+shortLine:
		return nil, damaged("its checksum is wrong")
	}
	return splitFields(string(data[:end]))
}

func checkFirstLine(text string, problem *nlp.Problem) error {
	line, _, whole := strings.Cut(text, "\n")
	var version, n, m int
	scanned, _ := fmt.Sscanf(line, stateMagic+" %d %d %d", &version, &n, &m)
	switch {
	case text == "":
		return errors.New("the state is empty")
	case !strings.HasPrefix(line, stateMagic) && !strings.HasPrefix(stateMagic, text):
		return errors.New("this is not a saved solver state")
	case version > stateVersion:
		return fmt.Errorf("the state has version %d, and this release reads up to version %d", version, stateVersion)
	case !whole && len(text) < shortLine:
		return errors.New("the state is cut short")
	case scanned != 3 || version < 1:
		return damaged("its first line is wrong")
	case n != problem.N || m != problem.M:
		return mismatched("it has %d variables and %d constraints, not %d and %d", n, m, problem.N, problem.M)
	}
	return nil
}

// mostStateBytes allows for the Jacobian, the factors with a slack for every
// constraint, the names, and vectors and messages to spare.
func mostStateBytes(problem *nlp.Problem) int64 {
	const (
		perNumber   = 25      // the longest float64, and a space
		perNameByte = 4       // as in \xff
		vectors     = 200     // several times what a state has, for later releases
		messages    = 1 << 20 // bytes
	)
	n, m := int64(problem.N), int64(problem.M)
	size := messages + perNumber*(2*(n+m)*(n+m)+vectors*(n+m))
	for _, name := range describe(problem).Names {
		size += 2 * perNameByte * int64(len(name)) // in the list, and in a message
	}
	return size
}

func splitFields(text string) (stateFile, error) {
	const mostFields = 10000 // a state has some 150
	file := stateFile{}
	for line := range strings.Lines(text) {
		name, values, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		if _, twice := file[name]; twice {
			return nil, damaged("it has %.40q twice", name)
		}
		if file[name] = values; len(file) > mostFields {
			return nil, damaged("it has too many fields")
		}
	}
	return file, nil
}

func (f stateFile) lacks(field savedField) bool {
	_, has := f[field.name]
	return !has
}

// require sets the fields from the file. A slice that has a length must get as
// many values, and an empty one takes any number.
func (f stateFile) require(fields []savedField) error {
	for _, field := range fields {
		if f.lacks(field) {
			return damaged("%s is missing", field.name)
		}
		if err := parseField(field.value, f[field.name]); err != nil {
			return damaged("%s %v", field.name, err)
		}
	}
	return nil
}

func parseField(v reflect.Value, text string) (err error) {
	switch {
	case !isList(v):
		text, err = parseValue(v, text)
	case v.Len() > 0:
		for k := 0; k < v.Len() && err == nil; k++ {
			text, err = parseValue(v.Index(k), text)
		}
	default:
		for k := 0; text != "" && err == nil; k++ {
			v.Grow(1)
			v.SetLen(k + 1)
			text, err = parseValue(v.Index(k), text)
		}
	}
	if err == nil && text != "" {
		return errors.New("has too many values")
	}
	return err
}

// parseValue sets v from the first value in text, and returns the others.
func parseValue(v reflect.Value, text string) (rest string, err error) {
	if text == "" {
		return "", errors.New("has too few values")
	}
	word, rest, _ := strings.Cut(text, " ")
	switch {
	case v.CanFloat():
		var number float64
		number, err = strconv.ParseFloat(word, 64)
		v.SetFloat(number)
	case v.CanInt():
		var number int64
		// Whole numbers are counts, indices and sides, with -1 for none or upper.
		if number, err = strconv.ParseInt(word, 10, min(v.Type().Bits(), countBits)); number < -1 {
			err = strconv.ErrRange
		}
		v.SetInt(number)
	case v.Kind() == reflect.Bool:
		var flag bool
		flag, err = strconv.ParseBool(word)
		v.SetBool(flag)
	default:
		var quoted, plain string
		if quoted, err = strconv.QuotedPrefix(text); err == nil {
			plain, err = strconv.Unquote(quoted)
		}
		v.SetString(plain)
		rest = strings.TrimPrefix(text[len(quoted):], " ")
	}
	if err != nil {
		return "", fmt.Errorf("cannot be %.40q", word)
	}
	return rest, nil
}
