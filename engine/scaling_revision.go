package engine

import "math"

// reviseScales looks, before a stop, for variables that are far larger by nature
// than their scales say. The slope along one is tiny and passes every test, yet it
// has never fallen, and a long step gains what it promises. It enlarges their
// scales, plans the step again, and reports whether there were any.
func (s *Solver) reviseScales() bool {
	const mostRevisions = 10
	st, w := &s.st, &s.work
	if !s.opt.scaling || st.Watch.Revisions >= mostRevisions {
		return false
	}
	gain := s.opt.tolerance * s.objectiveUnit()
	room, forces := w.direction, w.correction
	s.lagrangianGradient(w.residual, st.Multipliers)
	s.measureRoom(room, forces)
	revised := -1
	for j, slope := range w.residual {
		step := -gain / slope
		unsettled := math.Abs(slope) > 1e-3*forces[j] && s.problem.Variables[j].Scale == 0
		if unsettled && math.Abs(step) <= room[j] && math.Abs(s.lagrangianFall(j, step)-gain) < gain/2 {
			st.Scales.Floor[j] = max(10*st.Scales.Variable[j], min(100*math.Abs(step), room[j]))
			revised = j
		}
	}
	if revised < 0 {
		return false
	}
	st.Watch.Revisions++
	st.Watch.reset()
	st.Watch.Rung, st.Best.Acceptable = 0, false
	st.Matrix.Restart, w.move.update = identityRestart, UpdateRestart
	s.measureSizes()
	s.scaleRows()
	s.planStep()
	s.safeguard("rescaling", "The point only seemed stationary, since %s is larger by nature than its start suggested; its scale is now %.2g.",
		s.problem.variableName(revised), st.Scales.Floor[revised])
	return true
}

// measureRoom stores for each variable how far it can move before some constraint
// changes by more than the other variables could make up for, and the largest
// force that has acted along it.
func (s *Solver) measureRoom(room, forces []float64) {
	st := &s.st
	copy(forces, st.Scales.Force)
	for j, size := range st.Scales.Variable {
		room[j] = 1e10 * size // slopes that need more are rounding
	}
	for i, multiplier := range st.Multipliers[s.n:] {
		columns, values := s.work.sub.Rows.Row(i)
		size := max(st.Scales.Norm[i], s.rowSize(i))
		for e, j := range columns {
			a := math.Abs(values[e])
			if a*room[j] > size {
				room[j] = size / a
			}
			forces[j] = max(forces[j], a*math.Abs(multiplier))
		}
	}
}

// lagrangianFall returns how far L falls when variable j moves by step, or 0 if
// that is out of bounds or undefined.
func (s *Solver) lagrangianFall(j int, step float64) float64 {
	at, trial := &s.st.At, &s.work.trial
	copy(trial.X, at.X)
	if trial.X[j] += step; trial.X[j] < s.lower[j] || trial.X[j] > s.upper[j] || !s.evaluate(trial) {
		return 0
	}
	fall := at.F - trial.F + s.st.Multipliers[j]*step
	for i, multiplier := range s.st.Multipliers[s.n:] {
		fall -= multiplier * (at.C[i] - trial.C[i])
	}
	return fall
}
