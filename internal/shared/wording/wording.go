// Package wording prepares text for people: it words counts and lists, wraps
// lines, and keeps users' text from acting on a terminal or a spreadsheet.
package wording

import (
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Count returns a number with its noun, as in "1 variable" and "2,000 variables".
func Count(n int, noun string) string {
	digits := strconv.Itoa(n)
	for k := len(digits) - 3; k > 0; k -= 3 {
		digits = digits[:k] + "," + digits[k:]
	}
	if n != 1 {
		noun += "s"
	}
	return digits + " " + noun
}

// List joins names as in "a, b and c", or the first most of them as in "a, b and
// 3 more". It never says "1 more", which takes the room of the name.
func List(names []string, most int) string {
	last := len(names) - 1
	switch {
	case last <= 0:
		return strings.Join(names, "")
	case last > most:
		return strings.Join(names[:most], ", ") + " and " + strconv.Itoa(len(names)-most) + " more"
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

// Nearest returns the candidate that word most likely misspells, or "" if none
// is near enough to be worth saying.
func Nearest(word string, candidates []string) string {
	const longest = 64 // the distance costs the product of the lengths
	word = strings.ToLower(word)
	length := len([]rune(word))
	if length > longest {
		return ""
	}
	best, least := "", (length+1)/3+1
	for _, candidate := range candidates {
		lower := strings.ToLower(candidate)
		if len(lower) > 4*longest {
			continue
		}
		distance := levenshtein.ComputeDistance(word, lower)
		if distance == 2 && sameLetters(word, lower) {
			distance = 1 // two letters swapped
		}
		if distance < least {
			best, least = candidate, distance
		}
	}
	if best != "" || length < 3 {
		return best
	}
	// An abbreviation, or a name spelt out.
	for _, candidate := range candidates {
		if lower := strings.ToLower(candidate); strings.HasPrefix(lower, word) || len(lower) >= 3 && strings.HasPrefix(word, lower) {
			return candidate
		}
	}
	return ""
}

func sameLetters(a, b string) bool {
	return slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b))))
}
