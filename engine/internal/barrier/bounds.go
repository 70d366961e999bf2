package barrier

import "github.com/minconnlp/minconnlp-tui/engine/internal/nlp"

// bound is one finite end of the range of a variable, or of an inequality's slack.
type bound struct {
	k     int32
	side  nlp.Side
	alone bool // the other end is infinite
}

func (b bound) sign() float64 { return float64(b.side) }

func (b bound) value(p *nlp.Problem) float64 {
	if b.side == nlp.Lower {
		return p.Lower[b.k]
	}
	return p.Upper[b.k]
}

func listBounds(p *nlp.Problem) []bound {
	bounds := make([]bound, 0, 2*len(p.Lower)) // untouched memory costs nothing
	for k := range int32(len(p.Lower)) {       //nolint:gosec // n + m is far below 2³¹
		if p.IsEquality(int(k)) {
			continue
		}
		lower, upper := nlp.Finite(p.Lower[k]), nlp.Finite(p.Upper[k])
		if lower {
			bounds = append(bounds, bound{k, nlp.Lower, !upper})
		}
		if upper {
			bounds = append(bounds, bound{k, nlp.Upper, !lower})
		}
	}
	return bounds
}

// isFree reports whether k has no finite bound.
func isFree(p *nlp.Problem, k int) bool { return !nlp.Finite(p.Lower[k]) && !nlp.Finite(p.Upper[k]) }

// isSquareSystem reports whether there is no objective, and as many equalities as variables
// that are not fixed.
func isSquareSystem(at *nlp.Iterate) bool {
	equalities := 0
	for k := range at.Lower {
		if at.IsEquality(k) {
			equalities++
		} else if k < at.N && at.Gradient[k] != 0 {
			return false
		}
	}
	return at.LinearObjective && equalities == at.N
}
