// Package mocksim lets a test binary stand in for a simulator, sound or faulty.
package mocksim

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// Problem is a file for the mock: the point of the unit disc that is nearest to (3, 4).
// That is (0.6, 0.8), where the objective is 16.
const Problem = `minimize = "distance"
[variables]
at = { start = [0.1, 0.2], min = -5, max = 5 }
[simulator]
outputs = { distance = 1, squares = 2 }
[constraints]
disc = "sum(squares) <= 1"
`

// Behaviour is what the mock does besides answering.
type Behaviour string

// The behaviours. Those from Dies on act only where at[1] is above 0.5, which is after the first gradient.
const (
	Sound      Behaviour = "sound"
	Slow       Behaviour = "slow"    // so that threads overlap
	Chatty     Behaviour = "chatty"  // on its standard error
	Lingers    Behaviour = "lingers" // after the end of its input, with a child
	RefusesAll Behaviour = "refuses-all"
	Lags       Behaviour = "lags" // by one answer, having printed one too many

	Dies         Behaviour = "dies"
	Hangs        Behaviour = "hangs" // with a child
	Rubbish      Behaviour = "rubbish"
	Repeats      Behaviour = "repeats" // its answer
	FloodsLine   Behaviour = "floods-line"
	FloodsBlanks Behaviour = "floods-blanks"
	FloodsLog    Behaviour = "floods-log"
	Refuses      Behaviour = "refuses" // points more than 1.2 from the origin

	sleeps Behaviour = "sleeps"
)

const flag = "--mock-simulator"

// Mock is a command, and the record of the processes that it has started.
type Mock struct {
	Command string
	folder  string
}

// New returns a mock. The package's TestMain must call [Serve].
func New(t testing.TB, behaviour Behaviour) Mock {
	t.Helper()
	self, err := os.Executable()
	testkit.NoError(t, err)
	folder := t.TempDir()
	return Mock{fmt.Sprintf(`"%s" %s %s "%s"`, self, flag, behaviour, folder), folder}
}

// Processes returns the ids of all that have started.
func (m Mock) Processes() (ids []int) {
	entries, _ := os.ReadDir(m.folder) // New has made it
	for _, entry := range entries {
		id, _ := strconv.Atoi(entry.Name())
		ids = append(ids, id)
	}
	return ids
}

// Questions returns the lines that they have been sent.
func (m Mock) Questions() (lines []string) {
	for _, id := range m.Processes() {
		text, _ := os.ReadFile(filepath.Join(m.folder, strconv.Itoa(id))) // it was listed
		for line := range strings.Lines(string(text)) {
			lines = append(lines, line)
		}
	}
	return lines
}

// Serve returns at once, unless the process was started as a mock. Then it is one, and exits.
func Serve() {
	if len(os.Args) != 4 || os.Args[1] != flag {
		return
	}
	behaviour, folder := Behaviour(os.Args[2]), os.Args[3]
	record, err := os.Create(filepath.Join(folder, strconv.Itoa(os.Getpid())))
	must(err)
	late := answer(Sound, 0, 0)
	for questions := bufio.NewScanner(os.Stdin); questions.Scan(); {
		_, err := fmt.Fprintln(record, questions.Text())
		must(err)
		var question struct{ At [2]float64 }
		must(json.Unmarshal(questions.Bytes(), &question))
		line := answer(behaviour, question.At[0], question.At[1])
		if behaviour == Lags {
			line, late = late, line
		}
		fmt.Println(line)
	}
	if behaviour == Lags {
		fmt.Println(late)
	}
	if behaviour == Lingers || behaviour == sleeps {
		hang(behaviour)
	}
	os.Exit(0)
}

func answer(behaviour Behaviour, x, y float64) string {
	line := fmt.Sprintf(`{"distance": %g, "squares": [%g, %g]}`, (x-3)*(x-3)+(y-4)*(y-4), x*x, y*y)
	switch {
	case behaviour == Slow:
		time.Sleep(5 * time.Millisecond)
	case behaviour == Chatty:
		fmt.Fprintln(os.Stderr, "meshing \x1b[31mdone")
	case behaviour == RefusesAll, behaviour == Refuses && math.Hypot(x, y) > 1.2:
		return `{"error": "mesh failed"}`
	case x <= 0.5:
	case behaviour == Dies:
		fmt.Fprintln(os.Stderr, "out of licences")
		os.Exit(7)
	case behaviour == Hangs:
		hang(behaviour)
	case behaviour == Rubbish:
		return "Converged \x1b[2J\xff"
	case behaviour == Repeats:
		return line + "\n" + line
	case behaviour == FloodsLine:
		flood(os.Stdout, "1234567 ", math.MaxInt)
	case behaviour == FloodsBlanks:
		flood(os.Stdout, "\n", math.MaxInt)
	case behaviour == FloodsLog:
		flood(os.Stderr, "a residual\n", 2)
	}
	return line
}

func flood(w io.Writer, text string, blocks int) {
	block := strings.Repeat(text, 8192)
	for range blocks {
		_, err := io.WriteString(w, block)
		must(err)
	}
}

// hang starts a child that sleeps, and sleeps too.
func hang(behaviour Behaviour) {
	if behaviour != sleeps {
		must(exec.Command(os.Args[0], flag, string(sleeps), os.Args[3]).Start())
	}
	time.Sleep(time.Minute)
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
