package engine

// iterate takes one iteration of the method, or evaluates the start. If the
// solve ends, it leaves the reason in the state's Outcome.
func (s *Solver) iterate() {
	copy(s.work.before, s.st.Members)
	if !s.reach() {
		return
	}
	s.st.Iteration++
	s.rescale()
	s.planStep()
	s.keepIfBest()
	if s.interrupted() {
		s.st.Iteration = max(s.st.Iteration-1, 0) // it was never logged
		return
	}
	s.judge()
	s.logIteration()
	s.enforceLimits()
}

// reach gets to the iteration's point and derivatives, and reports whether the
// solve goes on.
func (s *Solver) reach() bool {
	s.work.move, s.work.trials = move{kind: StepNone, update: UpdateNone}, s.work.trials[:0]
	if s.st.Iteration < 0 {
		return s.start()
	}
	if s.st.Stale {
		s.followOptions()
	}
	if s.enforceLimits(); s.st.Outcome.Status != "" {
		return false
	}
	if s.st.Escape.Kind != "" {
		s.takeEscape()
	} else if s.searchLine() {
		s.updateMatrix()
	}
	return s.work.move.length > 0 || !s.interrupted()
}

// planStep works out the step from the present point: the phase, the working
// set, the direction, the penalty function that it descends, and how far the
// point is from meeting the criteria.
func (s *Solver) planStep() {
	s.choosePhase()
	s.poseSubproblem()
	s.chooseWorkingSet()
	s.prepareMatrix()
	if s.st.Plan.Reason = s.regularStep(); s.st.Plan.Reason != "" {
		s.regularisedStep()
	}
	s.adoptStep()
	s.updateWeights()
	s.measure()
}

// judge ends the solve if a criterion or a verdict holds, and otherwise sees to
// it that the solve is getting somewhere.
func (s *Solver) judge() {
	switch {
	case s.converged():
		if s.confirmDifferences() && s.isMinimum() {
			s.succeed()
		}
	case s.diverged():
		s.endUnbounded()
	case s.stalled():
		if !s.recoverFromStall() {
			s.endStalled()
		}
	case s.differencesTooCoarse() && s.sharpenDifferences():
		s.planStep()
	case s.slow():
		s.hurry()
	}
}

// isMinimum makes the last checks of a stationary point. If one fails, it has
// planned the way on.
func (s *Solver) isMinimum() bool {
	return !s.reviseScales() && !s.leaveSaddle() && !s.leavePlateau() && !s.interrupted()
}

// followOptions plans the step again under options that have changed.
func (s *Solver) followOptions() {
	s.st.Stale, s.st.Escape.Kind = false, ""
	s.st.Watch.reset()
	s.rateBest()
	s.st.Phase.Tube = s.opt.penaltyBound
	s.st.Measures.Threshold = s.opt.bindingThreshold
	clear(s.st.Near)
	s.refreshDerivatives()
	s.followScaling()
	s.planStep()
}
