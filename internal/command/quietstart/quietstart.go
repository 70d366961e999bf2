// Package quietstart keeps bubbletea from asking the terminal for its colours
// while the program starts. A terminal that does not answer would stall every
// command for five seconds.
//
// No question is asked when TERM is dumb. Go initialises the packages that are
// ready in the order of their paths, and this one imports only os, so it gets
// to set TERM before bubbletea reads it. Do not add imports.
package quietstart

import "os"

var term, hadTerm = hide()

func hide() (string, bool) {
	term, ok := os.LookupEnv("TERM")
	_ = os.Setenv("TERM", "dumb") // fails only for a malformed name
	return term, ok
}

// Restore gives TERM its value back. Call it first thing.
func Restore() {
	if hadTerm {
		_ = os.Setenv("TERM", term)
	} else {
		_ = os.Unsetenv("TERM")
	}
}
