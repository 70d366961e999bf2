package premap

import (
	"bytes"
	"os"
	"strconv"
	"syscall"
)

// populateRead is MADV_POPULATE_READ. Kernels before 5.14 refuse it, and the code
// is then mapped on demand as usual.
const populateRead = 22

func init() {
	stat, err := os.ReadFile("/proc/self/stat")
	if start, end := codeRange(stat); err == nil && start < end {
		start &^= uintptr(os.Getpagesize() - 1)
		_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, end-start, populateRead)
	}
}

// codeRange returns the fields startcode and endcode of proc_pid_stat(5), or zeros.
func codeRange(stat []byte) (start, end uintptr) {
	const startCode = 26 - 3 // counted from the field after the name, which may hold anything
	fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:])
	if len(fields) <= startCode+1 {
		return 0, 0
	}
	first, _ := strconv.ParseUint(string(fields[startCode]), 10, strconv.IntSize)
	last, _ := strconv.ParseUint(string(fields[startCode+1]), 10, strconv.IntSize)
	return uintptr(first), uintptr(last)
}
