package sqp

import (
	"fmt"

	"github.com/minconnlp/minconnlp-tui/engine/internal/certificate"
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

func (m *monitor) request(now *situation, standard kkt.Standard) *certificate.Request {
	return &certificate.Request{
		Candidate: now.Candidate, Merit: now.merit, Search: m.search, Standard: standard,
		Stationary: now.Criterion(now.measures) != 0 || now.Feasibility && now.ViolationIsStationary(now.meritValue()),
		Exact:      now.hessian.exact(now.Options, m.evaluator),
		Negligible: !now.Feasibility && now.measures.Remaining <= 1, NoEscape: !now.Options.CurvatureCheck,
	}
}

// certify grants success at a smooth point. It is given one at which the criterion holds,
// and shows the way on if that is no minimum.
func (m *monitor) certify(now *situation, criterion int, standard kkt.Standard) decision {
	var found certificate.Finding
	if !now.NoObjective() && (now.Options.Certifies() || now.Options.CurvatureCheck) {
		if found = certificate.Examine(m.request(now, standard)); !found.Verdict.Passed() {
			return m.goOn(now, found)
		}
		if d := m.leaveKink(now); d.action != proceed || m.evaluator.Stopped() {
			return d
		}
	}
	outcome := nlp.Outcome{Status: nlp.Optimal, Criterion: criterion, Message: "The Kuhn-Tucker conditions hold."}
	switch criterion {
	case 11:
		outcome.Message = "The point is feasible and stationary."
	case 12:
		outcome.Status, outcome.Message = nlp.Acceptable, "The point is feasible, and rounding allows no further progress."
	}
	if now.Options.Certifies() {
		outcome.Message += " " + evidence(now, found)
	}
	return decision{action: stop, outcome: outcome, remaining: min(found.Remainder.Ratio(), 1)}
}

// evidence says what a success rests on.
func evidence(now *situation, found certificate.Finding) string {
	left := found.Remainder
	switch {
	case now.NoObjective():
		return "Each residual is small beside its constraint's terms."
	case found.Verdict == certificate.Vertex:
		return "The binding constraints leave no direction to move in."
	case found.Partial:
		return fmt.Sprintf("In the directions tested, a Newton step would gain only %.1g.", left.Gain.Value)
	case !left.Gain.Met():
		return "A search along Newton's step finds nothing better."
	case !left.Move.Met():
		return fmt.Sprintf("A Newton step would gain only %.1g, though %s is poorly determined.", left.Gain.Value, now.At.Name(left.Variable))
	case left.Gain.Value == 0:
		return "A Newton step would gain nothing."
	}
	return fmt.Sprintf("A Newton step would gain only %.1g.", left.Gain.Value)
}

// goOn decides on the way from a point that has failed the test.
func (m *monitor) goOn(now *situation, found certificate.Finding) (d decision) {
	left := found.Remainder
	reason := fmt.Sprintf("The point only seemed stationary: a Newton step would gain %.2g, and move %s by %.2g.", left.Gain.Value, now.At.Name(left.Variable), left.Distance)
	if now.Feasibility {
		reason = fmt.Sprintf("The violation only seemed stationary: a Newton step would remove a share of %.2g.", min(1, left.Gain.Value/now.meritValue()))
	}
	switch found.Verdict {
	case certificate.Saddle:
		return m.escape(now, Curvature, curvatureSafeguard, "The point is stationary but not a minimum, so the next step follows a direction of negative curvature.")
	case certificate.Plateau:
		return m.escape(now, Curvature, plateauSafeguard, "The point is stationary and flat in some direction, but a search along it found a better point.")
	case certificate.Slope:
		d = m.escape(now, Newton, newtonSafeguard, reason)
	case certificate.Unfinished:
		d = restarting(fromExact, 0, reason)
	default:
		return d
	}
	if found.Near {
		m.progress.NearMisses += 2 // it counts for more than the subproblem's word
	}
	if d.safeguard, d.newtonSteps = newtonSafeguard, newtonSteps; !m.evaluator.HasHessian() && d.action == restart {
		d.action = proceed // B has nothing better to start from
	}
	return d
}

// escape decides on the jump to the search's point.
func (m *monitor) escape(now *situation, kind StepKind, safeguard, reason string) decision {
	if now.Feasibility {
		m.progress.Escapes++
	}
	for j, x := range m.search.Point.X {
		now.Scratch[j] = x - now.At.X[j]
	}
	d := jumpTo(kind, &m.search.Point, now.Scaling.Norm(now.Scratch), safeguard, reason)
	d.leastSizes = now.Scaling.Enlarged(now.Scratch)
	if now.Feasibility {
		now.Scaling.FollowFall(d.leastSizes, now.At.X, m.search.Point.X)
	}
	if shrunk := m.shrunk(d.leastSizes, now); shrunk != nil {
		d.leastSizes = shrunk
	}
	return d
}
