package checkpoint

import (
	"encoding/binary"
	"hash/crc32"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// savedProblem is what a saved state knows of its problem.
type savedProblem struct {
	Maximize     bool
	Names        []string  // by k
	Min, Max     []float64 // by k
	Start, Scale []float64
	Sparsity     string // a checksum of the Jacobian's pattern
}

func describe(p *nlp.Problem) savedProblem {
	saved := savedProblem{Maximize: p.Maximize, Min: p.Lower, Max: p.Upper, Start: p.Start, Scale: p.Scale}
	for k := range p.N + p.M {
		saved.Names = append(saved.Names, p.Name(k))
	}
	return saved
}

func sparsity(p *nlp.Problem) string {
	var layout []byte
	for _, indices := range [][]int{p.RowStart, p.Columns} {
		for _, index := range indices {
			layout = binary.AppendVarint(layout, int64(index))
		}
	}
	return strconv.FormatUint(uint64(crc32.ChecksumIEEE(layout)), 16)
}

// matches names the first difference from a problem of the same size. The start may differ.
func (saved *savedProblem) matches(p *nlp.Problem) error {
	all := p.N + p.M
	if len(saved.Names) != all || len(saved.Min) != all || len(saved.Max) != all || len(saved.Start) != p.N || len(saved.Scale) != p.N {
		return damaged("it describes a problem of another size")
	}
	if saved.Maximize != p.Maximize {
		return mismatched("one is minimised and the other maximised")
	}
	for k, savedName := range saved.Names {
		switch name := p.Name(k); {
		case savedName != name:
			return mismatched("it has %.40q where this has %.40q", savedName, name)
		case saved.Min[k] != p.Lower[k] || saved.Max[k] != p.Upper[k]:
			return mismatched("%s had the bounds [%g, %g], not [%g, %g]", name, saved.Min[k], saved.Max[k], p.Lower[k], p.Upper[k])
		case k < p.N && saved.Scale[k] != p.Scale[k]:
			return mismatched("%s had the scale %g, not %g", name, saved.Scale[k], p.Scale[k])
		case k < p.N && !nlp.Finite(saved.Start[k]):
			return damaged("%s starts at %g", name, saved.Start[k])
		}
	}
	return nil
}
