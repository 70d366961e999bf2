package sparse

import (
	"fmt"
	"runtime/debug"
)

// TooLargeError refuses a factor that would not fit in memory.
type TooLargeError struct {
	Entries           int // of the factor
	Needed, Available int // bytes
}

func (e *TooLargeError) Error() string {
	const gigabyte = 1e9
	return fmt.Sprintf("the sparse factor would have %.3g entries and needs %.3g GB of memory, but %.3g GB are available",
		float64(e.Entries), float64(e.Needed)/gigabyte, float64(e.Available)/gigabyte)
}

const (
	// modestBytes are taken for granted, which spares small solves the questions to the system.
	modestBytes = 64 << 20
	// mostBytes is allowed whatever the system has. It keeps the fronts' borders within 32-bit indices.
	mostBytes = 16 << 30
)

// checkMemory refuses a factor that needs more than the system, or GOMEMLIMIT, has to give.
func checkMemory(entries, bytes int) error {
	if bytes <= modestBytes {
		return nil
	}
	if available := min(mostBytes, systemMemory(), debug.SetMemoryLimit(-1)); int64(bytes) > available {
		return &TooLargeError{entries, bytes, int(max(available, 0))}
	}
	return nil
}
