package nl

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/nlheader"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
)

// What to do about each feature that is refused.
const (
	noIntegers        = "the option relax_integrality=1 (--set relax_integrality=1 on the command line) treats them as continuous; or use a mixed-integer solver"
	noComplementarity = "state them as smooth constraints, or use a complementarity solver"
	noLogic           = "use a constraint programming or mixed-integer solver"
	noImports         = "write them out with the built-in functions"
	noOrderedSets     = "use a mixed-integer solver"
)

// refusal is the error for a sound model that this solver cannot take.
type refusal string

func (r refusal) Error() string { return string(r) }
func (refusal) Unwrap() error   { return errors.ErrUnsupported }

func unsupported(feature, advice string) error {
	return refusal(feature + " are not supported; " + advice)
}

// checkHeader refuses what the header alone rules out, and returns its line.
// Imported functions wait for their segment, which has their names.
func checkHeader(h nlheader.Header, bodyBytes int, files Files) (line int, err error) {
	if err := cmp.Or(limits.CheckVariables(h.Variables), limits.CheckConstraints(h.Rows)); err != nil {
		return nlheader.SizesLine, err
	}
	switch {
	case h.Variables == 0:
		return nlheader.SizesLine, refusal("the model has no variables")
	case h.Logical > 0:
		return nlheader.SizesLine, unsupported("logical constraints", noLogic)
	case h.Complementarities > 0:
		return nlheader.ComplementarityLine, unsupported("complementarity constraints", noComplementarity)
	case files.Settings.Objective >= max(h.Objectives, 1):
		return nlheader.SizesLine, refusal(fmt.Sprintf("objno is %d, and the model has %s", files.Settings.Objective+1, wording.Count(h.Objectives, "objective")))
	case len(h.Integers) > 0 && !files.Settings.RelaxIntegrality:
		list := integerNames(h.Integers, names(files.Columns, "x", h.Variables))
		return nlheader.IntegersLine, unsupported("integer or binary variables ("+list+")", noIntegers)
	case h.Defined > bodyBytes:
		return nlheader.DefinedLine, fmt.Errorf("the file has no room for the %d defined variables that its header promises", h.Defined)
	}
	return nlheader.DefinedLine, limits.CheckOperations(h.Defined)
}

func integerNames(ranges []nlheader.Range, all []string) string {
	const shown = 8
	var list []string
	for _, r := range ranges {
		list = append(list, all[r.Start:r.End]...)
	}
	if len(list) <= shown {
		return strings.Join(list, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(list[:shown], ", "), len(list)-shown)
}

// refusedOperators names the opcodes of constraint programming.
var refusedOperators = map[int]string{
	59: "count", 60: "numberof", 61: "numberof on strings", 62: "atleast", 63: "atmost",
	65: "if on strings", 66: "exactly", 67: "not atleast", 68: "not atmost", 69: "not exactly",
	74: "alldiff", 75: "not alldiff",
}
