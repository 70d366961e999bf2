package engine

// DiagnoseUnguarded is Diagnose without the guard that would hide a panic.
func DiagnoseUnguarded(s *Solver) []Finding {
	var e examiner
	e.examine(s)
	return e.findings
}
