//go:build !unix

package simulator

import (
	"os"
	"os/exec"
)

func isolate(*exec.Cmd) {}

// kill ends the program alone, as there are no process groups here.
func kill(p *os.Process) {
	_ = p.Kill() // it fails only if the program has ended
}
