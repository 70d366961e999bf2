package problems

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
)

var errPending = errors.New("problem files are not read yet")

func compileTOML(Source) (*Problem, error) { return nil, errPending }

// Open reads the file at ref, with a .nl model's .row and .col files, or else
// the gallery entry of that name.
func Open(ref string) (Source, error) {
	data, err := os.ReadFile(ref)
	s := Source{Format: TOML, Name: ref, Path: ref, Data: data}
	if filepath.Ext(ref) == ".nl" {
		s.Format = NL
		s.Rows, _ = os.ReadFile(strings.TrimSuffix(ref, ".nl") + ".row")
		s.Columns, _ = os.ReadFile(strings.TrimSuffix(ref, ".nl") + ".col")
	}
	return s, err
}

// Entry describes a problem of the gallery.
type Entry struct {
	Name                   string // what [Open] takes
	Title                  string
	About                  string // what it is, and what to watch for
	Topic                  string // such as "Classics" or "Engineering design"
	Variables, Constraints int
}

// Gallery lists the built-in problems, topic by topic. It compiles none of them.
func Gallery() []Entry { return nil }

// Starter returns a commented problem file to begin from.
func Starter() []byte { return nil }

// Rewrite returns the problem file with its overrides written in and options as
// its [options]. Comments and all else stay as they were. It refuses a .nl model.
func (s Source) Rewrite(options engine.Options) ([]byte, error) { return nil, errPending }

// Report is what [Problem.Check] found.
type Report struct {
	Name string
	// Defined says that all functions have a value at the start.
	Defined bool
}

// Check reports on the problem's size, start, scaling and derivatives, without solving it.
func (p *Problem) Check() Report { return Report{} }

// String returns the report as text for a terminal, ending in a line break.
func (r Report) String() string { return "" }
