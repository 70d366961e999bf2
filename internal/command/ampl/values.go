package ampl

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/nlheader"
)

// mostWhole is the limit of a whole number that has no other.
const mostWhole = math.MaxInt32

// wholeNumber also takes one that Python wrote as 1000.0 or 1e+04.
func wholeNumber(name, value string, most int) (int, error) {
	v, ok := nlheader.ParseReal(value)
	switch whole := ok && v >= 0 && v == math.Trunc(v); {
	case most == mostWhole && whole:
		return int(min(v, mostWhole)), nil
	case most == mostWhole:
		return 0, fmt.Errorf("option %s must be a whole number, 0 or more, not %q", name, value)
	case !whole || v > float64(most):
		return 0, fmt.Errorf("option %s must be a whole number from 0 to %d, not %q", name, most, value)
	}
	return int(v), nil
}

func positiveNumber(name, value string) (float64, error) {
	v, ok := nlheader.ParseReal(value)
	if !ok || !(v > 0) || !finite(v) {
		return 0, fmt.Errorf("option %s must be a positive, finite number, not %q", name, value)
	}
	return v, nil
}

func seconds(name, value string) (float64, error) {
	v, ok := nlheader.ParseReal(value)
	if !ok || !(v >= 0) {
		return 0, fmt.Errorf("option %s must be a number of seconds, not %q", name, value)
	}
	return v, nil
}

func yesOrNo(name, value string) (bool, error) {
	switch strings.ToLower(value) {
	case "1", "yes", "true", "on":
		return true, nil
	case "0", "no", "false", "off":
		return false, nil
	}
	return false, fmt.Errorf("option %s must be yes or no (1 or 0), not %q", name, value)
}

func oneOf(name, value string, choices []string) (string, error) {
	if lower := strings.ToLower(value); slices.Contains(choices, lower) {
		return lower, nil
	}
	return "", fmt.Errorf("option %s must be one of %s, not %q", name, strings.Join(choices, ", "), value)
}
