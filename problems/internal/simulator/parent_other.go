//go:build unix && !linux

package simulator

import "syscall"

// dieWithParent has no means here. If the solver is killed, the program sees the end of its input.
func dieWithParent(*syscall.SysProcAttr) {}
