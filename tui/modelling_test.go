//go:build unix

package tui_test

import (
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/internal/tools/mocksim"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestASimulatorRunsOnlyForTheSolveAndOnRequest(t *testing.T) {
	t.Parallel()
	u, mock := newUser(t), mocksim.New(t, mocksim.Chatty)
	u.saves("disc.toml", mocksim.Problem)
	u.starts("disc.toml", "--simulator", mock.Command).types("c", `optimal`)
	asked := len(mock.Questions())
	u.types("0l", `iteration 1 of`)
	u.types("f", `run 2`)
	u.types("c", `optimal[^\n]*run 2`)
	u.types("5", `enter draws this`)
	testkit.Equal(t, len(mock.Questions()), asked)
	testkit.NoError(t, u.Type("\r"))
	for deadline := time.Now().Add(time.Minute); len(mock.Questions()) < asked+50 && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
	u.types(":log\r", `Log`)
	u.types("/meshing\r", `simulator: meshing`)
	if drawn := len(mock.Questions()) - asked; drawn < 50 || drawn > 105 {
		t.Errorf("the map took %d runs", drawn)
	}
	u.saves("disc.toml", strings.Replace(mocksim.Problem, "<= 1", "<= 4", 1))
	u.sees(`disc.toml was saved, and run 3 solves it`)
	u.sees(`optimal[^\n]*run 3`)
	u.quits()
	testkit.Equal(t, len(mock.Processes()), 1)

	// Whatever else a log may say, only the flag names a program.
	log := testkit.ReadFile(t, u.kept())
	testkit.Lacks(t, log, "mock-simulator")
	u.saves("run.jsonl", strings.Replace(log, `"source":{`, `"source":{"simulator":`+strconv.Quote(mock.Command)+`,`, 1))
	u.starts("replay", "run.jsonl").types("r", `give its command`)
	u.quits()
	testkit.Equal(t, len(mock.Processes()), 1)
	u.starts("replay", "run.jsonl", "--simulator", mock.Command).types("r", `optimal[^\n]*run 4`)
	u.quits()
	testkit.Equal(t, len(mock.Processes()), 2)
}

func TestAPythonSimulatorIsExplored(t *testing.T) {
	t.Parallel()
	if exec.Command("python3", "-V").Run() != nil {
		t.Skip("there is no python3")
	}
	u := newUser(t)
	testkit.NoError(t, exec.Command(program(t), "new", u.path("beam"), "--kind", "simulator").Run())
	u.starts("beam.toml", "--simulator", "python3 beam.py", "--threads", "2").types("c", `optimal.*504\.23`)
	u.quits()
}

func TestSavingADataFileReloadsAndTheLogNeedsNone(t *testing.T) {
	t.Parallel()
	const problem = "minimize = '100 + sum((t.y - level)^2)'\ndata.t = 'first.csv'\nvariables.level = 0"
	u := newUser(t)
	u.saves("p.toml", problem)
	u.saves("first.csv", "y\n1\n1\n")
	u.saves("second.csv", "y\n1\n5\n")
	u.starts("p.toml", "--set", "t=second.csv").types("c", `optimal.*108\b`)
	u.saves("second.csv", "y\n1\nn/a\n")
	u.sees(`second.csv, row 3, column A`) // and not a run on the first file
	u.saves("second.csv", "y\n1\n11\n")
	u.sees(`150\b.*second.csv was saved, and run 2 solves it`)

	testkit.NoError(t, os.Mkdir(u.path("more"), 0o777))
	u.saves("more/third.csv", "y\n1000\n")
	u.saves("p.toml", strings.Replace(problem, "100", "u.y[1]", 1)+"\ndata.u = 'more/third.csv'")
	u.sees(`1050\b.*run 3 solves it`)
	u.saves("more/third.csv", "y\n700\n")
	u.sees(`750\b.*third.csv was saved`)
	u.quits()

	log := u.kept()
	u.saves("second.csv", "y\n0\n")
	testkit.NoError(t, os.RemoveAll(u.path("more")))
	u.starts("replay", log).types("r", `optimal[^\n]*run 5.*750\b`)
	u.quits()
}
