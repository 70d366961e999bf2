// Minconnlp-tui solves constrained nonlinear optimisation problems, and lets you
// step through a solve in the terminal. Run it with --help for its commands.
package main

import (
	"context"
	"os"

	"github.com/minconnlp/minconnlp-tui/internal/command/cli"
	"github.com/minconnlp/minconnlp-tui/internal/command/quietstart"
)

func main() {
	quietstart.Restore()
	os.Exit(cli.Run(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
}
