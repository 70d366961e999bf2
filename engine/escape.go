package engine

// escape is a point that the next iteration jumps to, in place of a line search.
type escape struct {
	Kind   StepKind // empty if there is none
	To     point
	Length float64
}

func (m *move) jumped() bool {
	return m.kind == StepCurvature || m.kind == StepNudge || m.kind == StepLeap
}

// takeEscape jumps to the planned point, where B starts again.
func (s *Solver) takeEscape() {
	st, mv := &s.st, &s.work.move
	mv.kind, mv.feasibility, mv.scale = st.Escape.Kind, st.Phase.Feasibility, s.penaltyScale()
	mv.before, mv.plan.Length = s.penalty(st.At.F, st.At.C), st.Escape.Length
	mv.after, st.Escape.Kind = mv.before, ""
	s.work.trial.set(&st.Escape.To)
	if !s.arrive(candidate{length: 1, penalty: s.penalty(s.work.trial.F, s.work.trial.C)}) {
		mv.kind = StepNone
		return
	}
	mv.update, st.Matrix.Restart, st.Matrix.Updated = UpdateRestart, identityRestart, false
	if mv.kind == StepNudge {
		st.Scales.Curvature = 0 // that of another place
	}
	if st.Watch.reset(); mv.kind == StepLeap {
		st.Matrix.Restart, st.Matrix.Damping = hessianRestart, restartDamping
	}
	if st.Phase.Feasibility {
		s.measureSizes()
		s.scaleRowsAfresh()
		s.enterFeasibility(st.Phase.Goal)
	}
}

// planEscape makes the trial point the next iterate.
func (s *Solver) planEscape(kind StepKind, length float64) {
	s.st.Escape.To.set(&s.work.trial)
	s.st.Escape.Kind, s.st.Escape.Length = kind, length
}

// displace moves variable j from x by up to size, within its bounds. The move
// is irregular, to break symmetries, yet fixed by j and the attempt. The first
// two attempts move every variable up where they can.
func (s *Solver) displace(j int, x, size float64, attempt int) float64 {
	h := (uint64(j+1)*0x9E3779B97F4A7C15 ^ uint64(attempt+1)*0xD1B54A32D192ED03) * 0xAEF17502108EF2D9 //nolint:gosec // both are small and positive
	h = (h ^ h>>32) * 0x9E3779B97F4A7C15
	size *= 0.5 + float64(h>>11)/(1<<54)
	if attempt > 1 && h>>10&1 == 0 {
		size = -size
	}
	if x+size > s.upper[j] || x+size < s.lower[j] {
		size = -size
	}
	return clamp(x+size, s.lower[j], s.upper[j])
}
