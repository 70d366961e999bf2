//go:build unix

package app

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

func notifyResize(resized chan<- os.Signal) { signal.Notify(resized, syscall.SIGWINCH) }

// suspend stops the job as Ctrl-Z does outside raw mode, and returns once it goes on.
func suspend() error {
	const patience = 500 * time.Millisecond // without a shell that controls jobs, the signal is ignored
	resumed := make(chan os.Signal, 1)
	signal.Notify(resumed, syscall.SIGCONT)
	defer signal.Stop(resumed)
	if err := syscall.Kill(0, syscall.SIGTSTP); err != nil {
		return err
	}
	select {
	case <-resumed:
	case <-time.After(patience):
	}
	return nil
}
