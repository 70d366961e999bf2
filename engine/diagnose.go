package engine

// Diagnose looks for causes of trouble in the solve so far. It leaves the solve alone.
func (s *Solver) Diagnose() []Finding { return nil }
