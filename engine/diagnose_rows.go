package engine

// These let a check treat the objective and the constraints alike, as rows from
// objectiveRow up.

// valueOf returns the value at p of a constraint, or of the objective.
func (p *point) valueOf(row int) float64 {
	if row == objectiveRow {
		return p.F
	}
	return p.C[row]
}

// functionName names a constraint or the objective within a sentence.
func (p *Problem) functionName(row int) string {
	if row == objectiveRow {
		return "the objective"
	}
	return "constraint " + p.constraintName(row)
}

// undefinedRows returns the functions that have no value at p.
func undefinedRows(p *point) (rows []int) {
	for row := objectiveRow; row < len(p.C); row++ {
		if !finite(p.valueOf(row)) {
			rows = append(rows, row)
		}
	}
	return rows
}

// hasGradient reports whether the problem gives a function's gradient.
func (p *Problem) hasGradient(row int) bool {
	if row == objectiveRow {
		return p.Model != nil || p.Objective != nil && p.Gradient != nil
	}
	return p.Model != nil || p.Constraints[row].Gradient != nil
}

// senseOf returns the factor that turns a function's slope to the user's sign.
func (s *Solver) senseOf(row int) float64 {
	if row == objectiveRow {
		return s.functions.sense()
	}
	return 1
}

// sizeOfTerms returns what a function's rounding is relative to.
func (s *Solver) sizeOfTerms(row int) float64 {
	sc := &s.st.Scales
	if row == objectiveRow {
		return max(sc.Slope, min(1, sc.First))
	}
	return max(sc.Terms[row], sc.Norm[row], min(1, sc.Peak[row]))
}

// listFunctions names rows within a sentence.
func (p *Problem) listFunctions(rows []int) string {
	if len(rows) == 1 {
		return p.functionName(rows[0])
	}
	return listNames(rows, func(row int) string {
		if row == objectiveRow {
			return p.functionName(row)
		}
		return p.constraintName(row)
	})
}

// variablesOf returns the variables that a function may depend on.
func (s *Solver) variablesOf(row int) []int {
	if row != objectiveRow {
		columns, _ := s.work.sub.Rows.Row(row)
		return columns
	}
	all := make([]int, s.n)
	for j := range all {
		all[j] = j
	}
	return all
}

// slopesOf returns a function's derivatives along variablesOf(row).
func (s *Solver) slopesOf(row int, gradient, jacobian []float64) []float64 {
	if row == objectiveRow {
		return gradient
	}
	start := s.functions.structure.RowStart
	return jacobian[start[row]:start[row+1]]
}
