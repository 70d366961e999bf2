// Minconnlp-tui solves constrained nonlinear optimisation problems, and lets you
// step through a solve in the terminal. Run it with --help for its commands.
package main

import (
	"context"
	"os"

	"github.com/minconnlp/minconnlp-tui/internal/cli"
	_ "github.com/minconnlp/minconnlp-tui/internal/premap" // starts a millisecond sooner
	"github.com/minconnlp/minconnlp-tui/internal/quietstart"
)

func main() {
	quietstart.Restore()
	os.Exit(cli.Run(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
}
