// Package words puts the solver's figures into text: numbers that fit their
// columns, and the sentence that says what an iteration did.
package words

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// Size formats a quantity of which only the order matters, in 7 columns and a sign.
func Size(v float64) string {
	if v == 0 || math.IsNaN(v) || math.IsInf(v, 0) {
		return Number(v, 1)
	}
	if text := strconv.FormatFloat(v, 'e', 1, 64); len(strings.TrimPrefix(text, "-")) <= 7 {
		return text
	}
	return strconv.FormatFloat(v, 'e', 0, 64)
}

var shortExponent = strings.NewReplacer("e+0", "e", "e-0", "e-", "e+", "e")

// Number formats a value to at most so many significant digits.
func Number(v float64, digits int) string {
	switch {
	case v == 0:
		return "0"
	case math.IsInf(v, 1):
		return "∞"
	case math.IsInf(v, -1):
		return "-∞"
	case math.Abs(v) >= 1 && math.Abs(v) < 1e5:
		digits = max(digits, int(math.Log10(math.Abs(v)))+1)
	}
	return shortExponent.Replace(strconv.FormatFloat(v, 'g', digits, 64))
}

// Power formats a size to one digit, as in "5e-7".
func Power(v float64) string {
	if v == 0 || math.IsNaN(v) || math.IsInf(v, 0) || v >= 0.95 && v < 1000 {
		return Number(v, 1)
	}
	return shortExponent.Replace(strconv.FormatFloat(v, 'e', 0, 64))
}

// Fit formats a value with as many digits, up to ten, as width columns hold.
func Fit(v float64, width int) string {
	for digits := 10; digits > 0; digits-- {
		if text := Number(v, digits); len(text) <= width || math.IsInf(v, 0) {
			return text
		}
	}
	if power := Power(v); len(power) < len(Number(v, 1)) {
		return power
	}
	return Number(v, 1)
}

// Aligned is [Fit] for a column of similar values: it keeps trailing zeros, so that the points line up.
func Aligned(v float64, width int) string {
	if v == 0 || math.IsNaN(v) || math.IsInf(v, 0) {
		return Number(v, 1)
	}
	for digits := min(width-2, 12); digits > 1; digits-- {
		if text := strings.TrimSuffix(shortExponent.Replace(fmt.Sprintf("%#.*g", digits, v)), "."); len(text) <= width {
			return text
		}
	}
	return Number(v, 1)
}

// Bounds spells out the interval that a value must keep to, as in "0 ≤ x ≤ 5".
func Bounds(name string, lower, upper float64) string {
	switch {
	case lower == upper:
		return name + " = " + Number(lower, 6)
	case math.IsInf(lower, 0) && math.IsInf(upper, 0):
		return name + " is free"
	case math.IsInf(upper, 0):
		return name + " ≥ " + Number(lower, 6)
	case math.IsInf(lower, 0):
		return name + " ≤ " + Number(upper, 6)
	}
	return Number(lower, 6) + " ≤ " + name + " ≤ " + Number(upper, 6)
}

// Count writes a count with its thousands apart.
func Count(n int) string { return strings.TrimRight(wording.Count(n, ""), " s") }

// Bytes writes a size, as in "2.1 GB".
func Bytes(bytes int64) string {
	size, units := float64(bytes), []string{" bytes", " kB", " MB", " GB", " TB"}
	for ; size >= 999.5 && len(units) > 1; units = units[1:] {
		size /= 1000
	}
	return Number(size, 2) + units[0]
}

// Time writes how long something took, as in "12 ms", "3.4 s" and "2m05s".
func Time(d time.Duration) string {
	switch {
	case d < time.Second:
		return Number(float64(d.Microseconds())/1000, 2) + " ms"
	case d < time.Minute:
		return Number(d.Seconds(), 2) + " s"
	}
	return fmt.Sprintf("%dm%02ds", int(d.Minutes()), int(d.Seconds())%60)
}
