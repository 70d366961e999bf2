package checkpoint

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/barrier"
	"github.com/minconnlp/minconnlp-tui/engine/internal/denseqp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sqp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// The names in this file are the format. They stay as they are when the code's change.

// header is what a saved state says before the state itself.
type header struct {
	problem savedProblem
	options []string // name=value
}

func (h *header) fields() []savedField {
	p := &h.problem
	return []savedField{
		bind("Problem.Maximize", &p.Maximize), bind("Problem.Names", &p.Names), bind("Problem.Min", &p.Min), bind("Problem.Max", &p.Max),
		bind("Problem.Start", &p.Start), bind("Problem.Scale", &p.Scale), bind("Problem.Sparsity", &p.Sparsity),
		bind("Options", &h.options),
	}
}

// pointFields are those that no state may lack.
func pointFields(l *sqp.Loop) []savedField {
	return []savedField{bind("Iteration", &l.Iteration), bind("At.X", &l.At.X)}
}

// historyFields hold what the solve has done and learnt.
func historyFields(l *sqp.Loop) []savedField {
	sc, ph, h, p, best := &l.Scaling, &l.Phase, &l.Hessian, &l.Progress, &l.Best
	fields := []savedField{
		bind("At.C", &l.At.C), bind("At.F", &l.At.F), bind("Multipliers", &l.At.Multipliers), bind("Members", &l.At.WorkingSet),
		bind("Near", &l.Selection.Near), bind("Measures.Threshold", &l.Selection.Threshold), bind("Weights", &l.Weights),

		bind("Scales.Floor", &sc.LeastSize), bind("Scales.Variable", &sc.Variable), bind("Scales.Travel", &sc.Travel),
		bind("Scales.Lowest", &sc.Lowest), bind("Scales.Highest", &sc.Highest),
		bind("Scales.Row", &sc.Row), bind("Scales.Norm", &sc.RowNorm), bind("Scales.Peak", &sc.LargestRowNorm),
		bind("Scales.Coarse", &sc.Excusable), bind("Scales.Terms", &sc.Terms), bind("Scales.Slope", &sc.GradientNorm),
		bind("Scales.First", &sc.InitialSize), bind("Scales.Level", &sc.InitialLevel), bind("Scales.Base", &sc.ObjectiveBase),
		bind("Scales.Objective", &sc.Objective), bind("Scales.Curvature", &sc.Curvature),

		bind("Phase.Feasibility", &ph.Feasibility), bind("Phase.Restoring", &ph.Restoring), bind("Phase.Goal", &ph.Goal),
		bind("Phase.Tube", &ph.MaxInfeasibility), bind("Phase.Price", &ph.Penalty), bind("Phase.Bend", &ph.Quadratic),
		bind("Phase.Level", &ph.InitialMerit), bind("Phase.Damping", &ph.Damping), bind("Phase.Learning", &ph.QuasiNewton),
		bind("Phase.Damped", &ph.LeastSquares), bind("Phase.Cuts", &ph.HardCuts),

		bind("Matrix.Restart", &h.Restart), bind("Matrix.Newton", &h.NewtonSteps), bind("Matrix.Damping", &h.Damping),
		bind("Matrix.Updated", &h.Updated), bind("Matrix.Step", &h.Step), bind("Matrix.Change", &h.Change),

		bind("GaussNewton.Active", &l.GaussNewton.Active), bind("GaussNewton.Damping", &l.GaussNewton.Damping), bind("GaussNewton.Norms", &l.GaussNewton.Norms), bind("GaussNewton.Poor", &l.GaussNewton.Poor),
		bind("GaussNewton.Squares", &l.GaussNewton.Squares),

		bind("Watch.Idle", &p.Idle), bind("Watch.Short", &p.Short), bind("Watch.LeastError", &p.LeastError),
		bind("Watch.Window", &p.Window), bind("Watch.WindowLevel", &p.WindowLevel), bind("Watch.Rung", &p.Remedies),
		bind("Watch.Objective", &p.Objective), bind("Watch.Violation", &p.Violation), bind("Watch.Condition", &p.Condition),
		bind("Watch.Recoveries", &p.Recoveries), bind("Watch.Retries", &p.Retries), bind("Watch.Saddles", &p.Escapes),
		bind("Watch.WindowBest", &p.WindowBest), bind("Watch.SetAside", &p.SetAside), bind("Watch.NearMisses", &p.NearMisses),

		bind("Escape.Kind", &l.Jump.Kind), bind("Escape.Length", &l.Jump.Length),

		bind("Best.Multipliers", &best.Multipliers), bind("Best.Members", &best.WorkingSet), bind("Best.Violation", &best.Violation),
		bind("Best.Taken", &best.Taken),

		bind("Outcome.Status", &l.Outcome.Status), bind("Outcome.Termination", &l.Outcome.Criterion),
		bind("Outcome.Error", &l.Outcome.Cause), bind("Outcome.Message", &l.Outcome.Message),

		bind("Differences", &l.Evaluator.Order), bind("Evaluations.Objective", &l.Evaluator.Counts.Objective),
		bind("Evaluations.Gradient", &l.Evaluator.Counts.Gradient), bind("Evaluations.Hessian", &l.Evaluator.Counts.Hessian),
		bind("Stale", &l.Stale), bind("Warm", &l.Warm), bind("WarmObjective", &l.WarmObjective), bind("Elapsed", &l.Elapsed),
	}
	fields = appendPoint(fields, "Escape.To", &l.Jump.To)
	return appendPoint(fields, "Best.At", &best.Point)
}

func appendPoint(fields []savedField, name string, p *nlp.Point) []savedField {
	return append(fields, bind(name+".X", &p.X), bind(name+".C", &p.C), bind(name+".F", &p.F))
}

// planFields hold what can be worked out again at the point.
func planFields(l *sqp.Loop) []savedField {
	d, ms := &l.Direction, &l.Measures
	fields := []savedField{
		bind("Gradient", &l.At.Gradient), bind("Jacobian", &l.At.Jacobian),

		bind("QP.D", &d.Step), bind("Plan.Bend", &d.Bend), bind("QP.Multiplier", &d.Multipliers), bind("QP.Side", &d.Active), bind("QP.Active", &d.Rows),
		bind("QP.Slacks", &d.Slacks), bind("QP.Elastic", &d.Elastic), bind("QP.Dependent", &d.Dependent),
		bind("Plan.Reason", &d.Reason), bind("Plan.Released", &d.Dropped), bind("Plan.Failure", &d.Failure),
		bind("Plan.Strain", &d.Saturation), bind("Plan.Slack", &d.Slack), bind("Plan.Length", &d.Length),
		bind("Plan.Slope", &l.DirectionalDerivative),

		bind("Measures.RelativeViolation", &ms.RelativeViolation), bind("Measures.GradientError", &ms.GradientError),
		bind("Measures.Remaining", &ms.Remaining), bind("Measures.Error", &ms.Error),
	}
	appendCheck := func(name string, check *kkt.Check) {
		fields = append(fields, bind(name+".Value", &check.Value), bind(name+".Limit", &check.Limit))
	}
	appendCheck("Measures.Violation", &ms.Violation)
	appendCheck("Measures.Multipliers", &ms.Multipliers)
	appendCheck("Measures.Stationarity", &ms.Stationarity)
	appendCheck("Measures.Complementarity", &ms.Complementarity)
	appendCheck("Measures.Correction", &ms.Correction)
	return fields
}

// backEndFields bind a back end's snapshot.
func backEndFields(snapshot subproblem.Snapshot) []savedField {
	switch s := snapshot.(type) {
	case *denseqp.Snapshot:
		return denseFields(s)
	case *barrier.Snapshot:
		return barrierFields(&s.State)
	}
	return nil
}

func denseFields(s *denseqp.Snapshot) []savedField {
	f := &s.Factors
	return []savedField{
		bind("QP.Free", &s.Free), bind("QP.Factored", &s.Factored), bind("QP.Age", &s.Age),
		bind("Matrix.Guessed", &s.Guessed), bind("Matrix.Shift", &s.Shift),
		bind("Factors.Order", &f.Order), bind("Factors.Diagonal", &f.Diagonal), bind("Factors.R", &f.R), bind("Factors.Q", &f.Q), bind("Factors.T", &f.T),
	}
}

// sparseMark is a field that the states of the sparse path have, and no others.
const sparseMark = "Barrier.Mu"

func barrierFields(s *barrier.State) []savedField {
	reg, w, r := &s.Regularisation, &s.Watchdog, &s.Restoration
	return []savedField{
		bind("Barrier.Values", &s.Values), bind("Barrier.Gaps", &s.Gaps), bind("Barrier.Y", &s.Y), bind("Barrier.Z", &s.Z),
		bind("Barrier.Warm", &s.Warm), bind("Barrier.Restarts", &s.Restarts), bind("Barrier.Unfitted", &s.Unfitted), bind("Barrier.Units", &s.Units),
		bind("Barrier.ObjectiveUnit", &s.ObjectiveUnit), bind("Barrier.ViolationUnit", &s.ViolationUnit),

		bind(sparseMark, &s.Mu), bind("Barrier.Monotone", &s.Monotone), bind("Barrier.Errors", &s.Errors),
		bind("Barrier.Ceiling", &s.Ceiling), bind("Barrier.Raised", &s.Raised), bind("Barrier.Offsets", &s.Offsets),
		bind("Barrier.Shortened", &s.Shortened), bind("Barrier.Jammed", &s.Jammed), bind("Barrier.Tiny", &s.Tiny), bind("Barrier.Forced", &s.Forced),

		bind("Filter.Violations", &s.Filter.Violations), bind("Filter.Barriers", &s.Filter.Barriers), bind("Filter.Blocked", &s.Filter.Blocked),
		bind("Inertia.Shift", &reg.Shift), bind("Inertia.Shifted", &reg.Shifted), bind("Inertia.Dependent", &reg.Dependent), bind("Inertia.Threshold", &reg.Threshold),

		bind("Watchdog.Steps", &w.Steps), bind("Watchdog.Values", &w.From.Values), bind("Watchdog.Gaps", &w.From.Gaps),
		bind("Watchdog.Y", &w.From.Y), bind("Watchdog.Z", &w.From.Z), bind("Watchdog.Violation", &w.Reference.Violation),
		bind("Watchdog.Barrier", &w.Reference.Barrier), bind("Watchdog.Slope", &w.Reference.Slope), bind("Watchdog.Length", &w.Reference.Length),

		bind("Restoration.Active", &r.Active), bind("Restoration.Target", &r.Target), bind("Restoration.Mu", &r.Mu),
		bind("Restoration.Damping", &r.Damping), bind("Restoration.Idle", &r.Idle),

		bind("Secants.Steps", &s.Secants.Steps), bind("Secants.Changes", &s.Secants.Changes), bind("Secants.Size", &s.Secants.Size),
	}
}
