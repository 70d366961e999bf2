//go:build !unix

package app

import "os"

// notifyResize has nothing to do: a Windows console reports its size among the keys.
func notifyResize(chan<- os.Signal) {}
