//go:build unix

package simulator

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives the program a process group, so that its children can be ended
// with it, and Ctrl-C reaches only the solver, which then reports its best point.
func isolate(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(command.SysProcAttr)
}

func kill(p *os.Process) {
	// Either fails only if there is nothing left to end.
	_ = syscall.Kill(-p.Pid, syscall.SIGKILL)
	_ = p.Kill()
}
