package simulator

import "syscall"

// dieWithParent ends the program even if the solver is killed.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
