package dense

import "runtime"

// minFlushOrder is the order from which entries that decay along a band, or along
// a chain of rotations, are likely to reach the denormal range.
const minFlushOrder = 96

// flushing is a floating-point mode to return to, or zero if there is none.
type flushing uint32

// flushDenormals makes this goroutine treat denormal numbers as zero until the
// result's end is called, if the matrices at hand are of a large order. Many x86
// processors take a hundred times longer over such numbers.
func flushDenormals(order int) flushing {
	if flushBits == 0 || order < minFlushOrder {
		return 0
	}
	return startFlushing()
}

func startFlushing() flushing {
	mode := floatMode()
	if mode&flushBits == flushBits {
		return 0
	}
	// The mode belongs to the thread, so no other goroutine may run there.
	runtime.LockOSThread()
	setFloatMode(mode | flushBits)
	return flushing(mode)
}

func (f flushing) end() {
	if f != 0 {
		setFloatMode(uint32(f))
		runtime.UnlockOSThread()
	}
}
