// Package nlheader reads the ten text lines that open every AMPL .nl file. The
// model's reader needs them, and so does the answer to a model that is refused.
package nlheader

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Lines is the length of the header.
const Lines = 10

// The lines, counted from 1, that state what a solver may have to refuse.
const (
	SizesLine           = 2
	ComplementarityLine = 3
	FunctionsLine       = 6
	IntegersLine        = 7
	EntriesLine         = 8
	DefinedLine         = 10
)

const (
	maxOptions = 9
	// toleranceFollows is the second option's value when a real ends the line.
	toleranceFollows = 3
	bigEndian        = 2
)

// fewestCounts holds, by line, the number of counts that every writer gives.
var fewestCounts = [Lines + 1]int{2: 3, 3: 2, 4: 2, 5: 2, 6: 2, 7: 2, 8: 2, 9: 2, 10: 5}

// Header is what the header says.
type Header struct {
	Binary, BigEndian bool
	ShortOpcodes      bool   // the binary variant z gives an operator's code two bytes
	Options           []int  // for the .sol file to echo
	Tolerance         string // likewise; AMPL's vbtol, or empty
	WantsSuffixes     bool

	Variables, Rows, Objectives          int
	Logical, Complementarities, Imported int
	JacobianEntries, GradientEntries     int
	Defined                              int
	// Integers holds the ranges of variables that must be whole numbers.
	Integers []Range
}

// Range is the indices from Start up to End.
type Range struct{ Start, End int }

// Mistake is one in the header.
type Mistake struct {
	Line  int
	Cause string
}

// Read returns the header of a file, and the rest of it.
func Read(data []byte) (h Header, body []byte, mistake *Mistake) {
	var counts [Lines + 1][6]int
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	for line := 1; line <= Lines; line++ {
		text, rest, whole := bytes.Cut(data, []byte("\n"))
		text, _, _ = bytes.Cut(text, []byte("#"))
		words := strings.Fields(string(text[:min(len(text), 1024)]))
		var cause string
		switch {
		case line == 1:
			cause = h.readOptions(words)
		case whole:
			cause = readCounts(words, counts[line][:], fewestCounts[line])
		}
		if cause == "" && !whole {
			cause = "the file ends inside its header of ten lines"
		}
		if cause != "" {
			return Header{}, nil, &Mistake{line, cause}
		}
		data = rest
	}
	return h, data, h.interpret(&counts)
}

func (h *Header) readOptions(words []string) (cause string) {
	if len(words) == 0 {
		return "this is not a .nl file: it has nothing on its first line"
	}
	letter, digits := unicode.ToLower(rune(words[0][0])), words[0][1:]
	if digits == "" {
		digits = "0"
	}
	count, err := strconv.Atoi(digits)
	switch {
	case err != nil || !strings.ContainsRune("gbzh", letter):
		return fmt.Sprintf("this is not a .nl file: it begins with %.20q, where g or b and a count belong", words[0])
	case letter == 'h':
		return "the binary variant h is not supported; write the model as text (g) or ordinary binary (b)"
	case count < 0 || count > maxOptions || count >= len(words):
		return fmt.Sprintf("the line promises %d options and has %d; at most %d are allowed", count, len(words)-1, maxOptions)
	}
	h.Binary, h.ShortOpcodes, h.Options = letter != 'g', letter == 'z', make([]int, count)
	for k := range h.Options {
		if h.Options[k], err = strconv.Atoi(words[k+1]); err != nil {
			return fmt.Sprintf("the option %.20q is not a whole number", words[k+1])
		}
	}
	if count < 2 || h.Options[1] != toleranceFollows {
		return ""
	}
	h.Tolerance = "0"
	if len(words) > count+1 {
		h.Tolerance = words[count+1]
	}
	if _, ok := ParseReal(h.Tolerance); !ok {
		return fmt.Sprintf("the tolerance %.20q is not a number", h.Tolerance)
	}
	return ""
}

func readCounts(words []string, counts []int, fewest int) (cause string) {
	if len(words) < fewest {
		return fmt.Sprintf("this line of the header needs %d counts, and has %d", fewest, len(words))
	}
	for k, word := range words[:min(len(words), len(counts))] {
		count, err := strconv.ParseInt(word, 10, 32)
		if err != nil || count < 0 {
			return fmt.Sprintf("expected a count in the header, found %.20q", word)
		}
		counts[k] = int(count)
	}
	return ""
}

func (h *Header) interpret(counts *[Lines + 1][6]int) *Mistake {
	sizes, functions, entries := counts[SizesLine], counts[FunctionsLine], counts[EntriesLine]
	h.Variables, h.Rows, h.Objectives, h.Logical = sizes[0], sizes[1], sizes[2], sizes[5]
	h.Complementarities = counts[ComplementarityLine][2] + counts[ComplementarityLine][3]
	h.Imported, h.BigEndian, h.WantsSuffixes = functions[1], functions[2] == bigEndian, functions[3]&1 == 1
	h.JacobianEntries, h.GradientEntries = entries[0], entries[1]
	for _, count := range counts[DefinedLine][:5] {
		h.Defined += count
	}
	if h.Binary && functions[2] > bigEndian {
		return &Mistake{FunctionsLine, fmt.Sprintf("the binary number format %d is not supported; write the model as text", functions[2])}
	}

	// Integers stand last in each block of variables.
	ends, integers := counts[5], counts[IntegersLine]
	for _, block := range []struct{ count, end int }{
		{integers[2], ends[2]},
		{integers[3], ends[0]},
		{integers[4], ends[1]},
		{integers[0] + integers[1], h.Variables},
	} {
		if block.count == 0 {
			continue
		}
		if block.count > block.end || block.end > h.Variables {
			return &Mistake{IntegersLine, "the header counts more integer variables than it has room for"}
		}
		h.Integers = append(h.Integers, Range{block.end - block.count, block.end})
	}
	return nil
}
