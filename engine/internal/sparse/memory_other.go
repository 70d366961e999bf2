//go:build !linux

package sparse

// systemMemory returns the bytes that this process may still take, which are unknown here.
func systemMemory() int64 { return mostBytes }
