package nlheader

import (
	"math"
	"strconv"
	"strings"
)

// ParseReal reads a number as the AMPL Solver Library and Ipopt do, for which an
// exponent may be Fortran's, as in 1D2. The number may be infinite or NaN.
func ParseReal(text string) (v float64, ok bool) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		if strings.EqualFold(text, "-nan") { // as C prints one
			return math.NaN(), true
		}
		if at := strings.IndexAny(text, "dD"); at > 0 {
			v, err = strconv.ParseFloat(text[:at]+"e"+text[at+1:], 64)
		}
	}
	// Go also knows digit separators and hexadecimal, which no writer uses.
	if err != nil && !math.IsInf(v, 0) || strings.ContainsAny(text, "_xX") {
		return 0, false
	}
	return v, true
}
