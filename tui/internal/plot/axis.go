package plot

import (
	"math"
	"strconv"
	"strings"
)

// Point is a place in a plot.
type Point struct{ X, Y float64 }

// Range is an interval of an axis.
type Range struct{ Min, Max float64 }

// EmptyRange returns the range that [Range.With] builds on.
func EmptyRange() Range { return Range{math.Inf(1), math.Inf(-1)} }

// With returns the range stretched to hold v, if v is finite.
func (r Range) With(v float64) Range {
	if !finite(v) {
		return r
	}
	return Range{min(r.Min, v), max(r.Max, v)}
}

// Span returns the range's length.
func (r Range) Span() float64 { return r.Max - r.Min }

// At returns the value at a fraction of the way along.
func (r Range) At(fraction float64) float64 { return r.Min + fraction*r.Span() }

// Fraction is the inverse of [Range.At].
func (r Range) Fraction(v float64) float64 { return (v - r.Min) / r.Span() }

// Drawable returns the range, widened if it is empty or too narrow to divide,
// and narrowed if its length would overflow.
func (r Range) Drawable() Range {
	const huge, tiny = 1e300, 1e-290
	if !(r.Min <= r.Max) {
		return Range{0, 1}
	}
	r = Range{min(max(r.Min, -huge), huge), min(max(r.Max, -huge), huge)}
	size := max(math.Abs(r.Min), math.Abs(r.Max))
	switch {
	case size < tiny:
		return Range{-1, 1}
	case r.Span() == 0:
		return Range{r.Min - size/10, r.Max + size/10}
	case r.Span() < 1e-14*size:
		return Range{r.Min - 1e-14*size, r.Max + 1e-14*size}
	}
	return r
}

type tick struct {
	at    float64
	label string
}

// ticks returns at most about count round values of the range, least or more apart.
func (r Range) ticks(count int, least float64) []tick {
	rough := max(r.Span()/float64(max(count, 1)), least)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step >= rough*(1-1e-9) {
			step *= factor
			break
		}
	}
	size := max(math.Abs(r.Min), math.Abs(r.Max), step)
	digits := int(math.Floor(math.Log10(size))-math.Floor(math.Log10(step)+1e-9)) + 1
	if size < 1e6 {
		digits = max(digits, 6)
	}
	var ticks []tick
	first := math.Ceil(r.Min/step - 1e-9)
	for k := range count + 2 {
		if at := (first+float64(k))*step + 0; at <= r.Max+step*1e-9 {
			ticks = append(ticks, tick{at, shortExponent(strconv.FormatFloat(at, 'g', min(digits, 16), 64))})
		}
	}
	return ticks
}

// decades returns the ticks of a range of exponents.
func (r Range) decades(count int) []tick {
	step := math.Ceil(r.Span() / float64(max(count, 1)))
	var ticks []tick
	for at := math.Ceil(r.Min/step) * step; at <= r.Max; at += step {
		label := "1e" + strconv.Itoa(int(at))
		if at == 0 {
			label = "1"
		}
		ticks = append(ticks, tick{at, label})
	}
	return ticks
}

var shortExponent = strings.NewReplacer("e+0", "e", "e-0", "e-", "e+", "e").Replace
