//go:build !unix

package app

import (
	"errors"
	"os"
)

// notifyResize has nothing to do: a Windows console reports its size among the keys.
func notifyResize(chan<- os.Signal) {}

func suspend() error { return errors.New("this system cannot suspend a program") }
