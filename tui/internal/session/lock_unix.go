//go:build unix && !aix && !solaris

package session

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// hold locks a file until it is closed, or its process ends in any way. On a file
// system without locks, a session that is still open may be offered as cut short.
func hold(file *os.File) { _ = syscall.Flock(int(file.Fd()), syscall.LOCK_EX) }

// held reports whether some explorer holds the file.
func held(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	return errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_SH|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}

// private reports whether a folder is the user's, and closed to all others.
func private(folder fs.FileInfo) bool {
	owner, ok := folder.Sys().(*syscall.Stat_t)
	return ok && int(owner.Uid) == os.Geteuid() && folder.Mode().Perm()&0o077 == 0
}
