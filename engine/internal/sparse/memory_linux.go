package sparse

import (
	"os"
	"strconv"
	"strings"
	"syscall"
)

// systemMemory returns the bytes that this process may still take: the least that the
// machine, its container and its resource limits allow.
func systemMemory() int64 {
	const kilobyte = 1 << 10
	available := int64(mostBytes)
	if free, ok := numberAfter("/proc/meminfo", "MemAvailable:"); ok {
		available = min(available, free*kilobyte)
	}
	resident, _ := numberAfter("/proc/self/status", "VmRSS:")
	for _, file := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		if limit, ok := numberAfter(file, ""); ok {
			available = min(available, limit-resident*kilobyte)
		}
	}
	for resource, label := range map[int]string{syscall.RLIMIT_AS: "VmSize:", syscall.RLIMIT_DATA: "VmData:"} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && int64(limit.Cur) > 0 {
			used, _ := numberAfter("/proc/self/status", label)
			available = min(available, int64(limit.Cur)-used*kilobyte)
		}
	}
	return available
}

// numberAfter returns the whole number that follows a label in a file.
func numberAfter(file, label string) (int64, bool) {
	text, err := os.ReadFile(file)
	_, rest, found := strings.Cut(string(text), label)
	words := strings.Fields(rest)
	if err != nil || !found || len(words) == 0 {
		return 0, false
	}
	number, err := strconv.ParseInt(words[0], 10, 64)
	return number, err == nil
}
