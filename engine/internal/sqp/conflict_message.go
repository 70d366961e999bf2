package sqp

import (
	"fmt"

	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// certainty says how much is known of a violation that will not fall.
type certainty int8

const (
	onlyStalled       certainty = iota
	locallyInfeasible           // the point is a local minimum of the violation
	provenInfeasible            // by a Farkas certificate
)

// conflictMessage words the end of a solve at a point where the violation stopped falling.
// It names what the diagnosis will.
func conflictMessage(c *kkt.Candidate, violation float64, known certainty) string {
	var refs []nlp.Ref
	for _, set := range c.ConflictSets() {
		refs = append(refs, set.Irreducible...)
	}
	names, relax := c.At.ListRefs(refs), "one of these"
	if len(refs) == 1 {
		relax = "it"
	}
	const found = "No feasible point %s. The least violation found is %.3g, and the conflict lies in %s. Relax %s%s."
	switch known {
	case provenInfeasible:
		return fmt.Sprintf(found, "exists", violation, names, relax, "")
	case locallyInfeasible:
		return fmt.Sprintf(found, "lies near this one", violation, names, relax, ", or try a start in another region")
	default:
		return fmt.Sprintf("The violation stopped decreasing at %.3g, because of %s. Try another start, or relax %s.", violation, names, relax)
	}
}
