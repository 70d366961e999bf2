package dense

// Control is passed to the O(n³) routines.
type Control struct {
	// Threads is the most goroutines that may work at once. No result depends on it.
	Threads int
	// Stop may be nil. It is polled every few milliseconds, on the caller's
	// goroutine. Once it returns true the routine returns early, with its output
	// undefined.
	Stop func() bool
}

func (c Control) stopped() bool { return c.Stop != nil && c.Stop() }
