// Pictures makes the manual's pictures. It builds the program, works it in a
// terminal emulator, and draws the screens as SVG into docs/images. Run it from
// the top of the repository:
//
//	go run ./internal/tools/pictures
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/internal/tools/terminal"
)

// move is some keys, and a pattern that the screen matches once they have acted.
type move struct{ keys, shows string }

type picture struct {
	name, title   string
	problem       string
	columns, rows int
	moves         []move
}

var solve = move{"c", `✓ optimal`}

var pictures = []picture{
	{"overview", "The Overview of a solve", "hs100", 140, 40, []move{solve, {"hhhh", `◀ history`}}},
	{"working-set", "The Working set view", "vessel", 120, 30, []move{solve, {"2jj", `Its multiplier`}}},
	{"families", "The families of a trajectory", "cart", 100, 28, []move{solve, {"2", `worst first`}}},
	{"plot", "A trajectory in the Plot view", "cart", 100, 26, []move{solve, {"9j", `╭ Plot`}}},
	{"step", "The Step view", "rosenbrock-disc", 120, 34, []move{{"bjj\r", `\[x\] step cut`}, {"c", `Breakpoint:`}, {"4", `Trials`}}},
	{"map", "The Map view", "rosenbrock-disc", 120, 34, []move{solve, {"5", `◉`}}},
	{"runs", "The Runs view", "rosenbrock-disc", 120, 28, []move{
		solve, {"0Lf", `forks`}, {"o/hessian\rexact\rc", `optimal.*run 2`}, {"r7", `optimal.*run 3`},
	}},
	{"diagnosis", "The Diagnosis view", tutorialModel, 100, 26, []move{{"c", `infeasible`}, {"8", `Conflicting`}}},
}

const tutorialModel = "tank.toml"

func main() {
	if err := drawAll("docs"); err != nil {
		fmt.Fprintln(os.Stderr, "pictures:", err)
		os.Exit(1)
	}
}

func drawAll(docs string) error {
	tutorial, err := os.ReadFile(filepath.Join(docs, "tutorial.md"))
	if err != nil {
		return fmt.Errorf("%w; run this from the top of the repository", err)
	}
	folder, err := os.MkdirTemp("", "pictures")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	_, model, _ := strings.Cut(string(tutorial), "```toml")
	model, _, _ = strings.Cut(model, "```")
	program, err := terminal.Build(folder)
	err = errors.Join(err, os.WriteFile(filepath.Join(folder, tutorialModel), []byte(model), 0o666), os.MkdirAll(filepath.Join(docs, "images"), 0o777))
	if err != nil {
		return err
	}
	for _, p := range pictures {
		drawn, err := p.take(program)
		if err == nil {
			err = os.WriteFile(p.path(docs), []byte(drawn), 0o666)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
	}
	return nil
}

func (p picture) path(docs string) string { return filepath.Join(docs, "images", p.name+".svg") }

func (p picture) take(program string) (string, error) {
	command := exec.Command(program, p.problem)
	command.Dir = filepath.Dir(program)
	screen, err := terminal.Start(command, terminal.Dark(p.columns, p.rows))
	if err != nil {
		return "", err
	}
	defer screen.Close()
	for _, m := range append([]move{{"", `paused`}}, p.moves...) {
		if err := screen.Type(m.keys); err != nil {
			return "", err
		}
		if _, err := screen.Await(m.shows); err != nil {
			return "", err
		}
	}
	screen.Settle(time.Second)
	return svg(screen.Cells(), screen.Look, p.title), nil
}
