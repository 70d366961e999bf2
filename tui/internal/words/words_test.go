package words

import (
	"math"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

func TestNumbersFitTheirColumns(t *testing.T) {
	for _, v := range []float64{0, 1, -1.0 / 3, 123456.789, -9.99999999e9, 1e-5, -2.5e-300, math.MaxFloat64, math.Inf(-1), math.NaN()} {
		for _, text := range []string{Aligned(v, 10), Fit(v, 10), Size(v) + "  "} {
			if len(text) > 10 {
				t.Errorf("%g is written %q", v, text)
			}
		}
	}
	testkit.Equal(t, Aligned(17.5, 10), "17.500000")
	testkit.Equal(t, Number(1234.5, 2), "1234")
	testkit.Equal(t, Size(-0.00046), "-4.6e-04")
}

func TestShorterSentencesKeepTheGist(t *testing.T) {
	sentences := Sentences(engine.Outline{Constraints: []engine.ConstraintOutline{{Name: "disc"}}}, session.Moment{Frame: &session.Frame{
		Iteration:  engine.Iteration{Number: 2, Step: engine.StepRegularised, StepLength: 0.25},
		Figures:    &engine.Figures{Reason: engine.ReasonDependent, Changes: []engine.Change{{Cause: engine.CauseFar}}},
		Safeguards: []engine.Safeguard{{Name: "restart", Message: "The matrix began again."}},
	}})
	testkit.Contains(t, sentences[0], "beyond the binding threshold. The matrix began again.")
	testkit.Equal(t, sentences[2],
		"A regularised step (dependent gradients), cut to 0.25. The working set lost disc. Safeguard: restart (see the Step view).")
}

func TestAMovedStartIsExplainedEvenInLittleRoom(t *testing.T) {
	sentences := Sentences(engine.Outline{}, session.Moment{Frame: &session.Frame{
		Safeguards: []engine.Safeguard{{Name: "nudge", Message: "The start was moved."}, {Name: "scaling", Message: "The units are such."}},
	}})
	testkit.Equal(t, sentences[0], "The start is feasible. The start was moved.")
	testkit.Equal(t, sentences[2], "The start was moved.")
}

func TestTheSentenceFollowsFromTheRecords(t *testing.T) {
	problem := engine.Outline{Constraints: []engine.ConstraintOutline{{Name: "disc"}, {Name: "twin"}}}
	regular := engine.Iteration{Number: 3, Step: engine.StepRegular, StepLength: 1, WorkingSet: 1}
	halved, regularised := regular, regular
	halved.StepLength, regularised.Step = 0.5, engine.StepRegularised
	for _, c := range []struct {
		iteration engine.Iteration
		figures   engine.Figures
		detail    engine.Detail
		want      string
	}{
		{iteration: engine.Iteration{Violation: 12, WorkingSet: 2}, want: "The start violates the constraints by 12."},
		{iteration: engine.Iteration{Number: 9, Step: engine.StepLeap}, want: "A leap step along a curved valley"},
		{iteration: regular, figures: engine.Figures{PenaltyBefore: 1}, want: "The full step was accepted, as it lowered the penalty function enough. The working set did not change."},
		{iteration: regular, figures: engine.Figures{PenaltyBefore: 1, Penalty: 2}, want: "accepted, though the penalty function did not fall"},
		{iteration: engine.Iteration{Number: 1, Step: engine.StepBarrier, StepLength: 0.9999}, want: "The barrier step stopped at 0.9999 of its length"},
		{
			halved, engine.Figures{Cuts: 1, Changes: []engine.Change{{Entered: true, Cause: engine.CauseHit}}},
			engine.Detail{Trials: []engine.Trial{{Outcome: engine.TrialUndefined}, {Outcome: engine.TrialAccepted}}},
			"The step left a function's domain, so it was cut to 0.5. The working set gained disc: the step reached it.",
		},
		{
			regularised, engine.Figures{Reason: engine.ReasonDependent},
			engine.Detail{WorkingSet: []engine.Member{{}, {Ref: engine.Ref{Index: 1}, Dependent: true}}},
			"The working set's gradients were (nearly) dependent (twin); the full regularised step was accepted",
		},
	} {
		c.figures.Armijo = 0.1
		moment := session.Moment{Frame: &session.Frame{Iteration: c.iteration, Figures: &c.figures}, Detail: &c.detail}
		testkit.Contains(t, Sentences(problem, moment)[0], c.want)
	}
}
