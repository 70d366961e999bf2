// Package version holds the program's name and version.
package version

const (
	// Program is the name of the command.
	Program = "minconnlp-tui"
	// Number is the version. Pyomo needs it to be a dotted number.
	Number = "0.2.0"
)
