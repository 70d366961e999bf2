package cli_test

import (
	"os"
	"os/exec"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/mocksim"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestMain(m *testing.M) {
	mocksim.Serve()
	m.Run()
}

func TestEveryKindOfStarterSolves(t *testing.T) {
	inFolder(t)
	for _, kind := range []string{"design", "fit", "control"} {
		run(t, 0, "new", "my "+kind, "--kind", kind)
		testkit.Lacks(t, run(t, 0, "check", "my "+kind+".toml").stdout, "Notes")
		run(t, 0, "solve", "my "+kind+".toml")
	}
	testkit.Contains(t, run(t, 0, "new", "my beam", "--kind", "Simulator").stdout, `--simulator "python3 'my beam.py'"`)
	if exec.Command("python3", "-V").Run() != nil {
		t.Skip("there is no python3 for the simulator")
	}
	// Every step is at the allowed stress, so the first is √180 thick.
	testkit.Contains(t, run(t, 0, "solve", "my beam.toml", "--simulator", "python3 'my beam.py'", "--threads", "2").stdout, "13.4164")
}

func TestAStarterIsWrittenWholeOrNotAtAll(t *testing.T) {
	inFolder(t, "lab.csv", "mine")
	testkit.Contains(t, run(t, 2, "new", "lab", "--kind", "fit").stderr, "lab.csv exists already")
	testkit.Contains(t, run(t, 2, "new", "lab", "--kind", "fits").stderr, "design, fit, control or simulator")
	if entries, _ := os.ReadDir("."); len(entries) != 1 || testkit.ReadFile(t, "lab.csv") != "mine" {
		t.Errorf("the folder has %v", entries)
	}
}

func TestSimulatorFlagsAreChecked(t *testing.T) {
	inFolder(t, "disc.toml", mocksim.Problem)
	mock := mocksim.New(t, mocksim.Sound)
	for want, args := range map[string][]string{
		"give its command":           {"solve", "disc.toml"},
		"as in --simulator":          {"sweep", "disc.toml", "--over", "at.start=[0,0.1]"},
		"has no [simulator] table":   {"solve", "hs071", "--simulator", mock.Command},
		"needs its interpreter":      {"solve", "disc.toml", "--simulator", "./disc.toml"},
		"never closed":               {"check", "disc.toml", "--simulator", "'python3"},
		"takes a command":            {"solve", "disc.toml", "--simulator", " "},
		"takes a time":               {"solve", "disc.toml", "--simulator-timeout", "-1s"},
		"timeout needs --simulator":  {"solve", "hs071", "--simulator-timeout", "5"},
		"--simulator needs a PROBLE": {"--simulator", mock.Command},
	} {
		testkit.Contains(t, run(t, 2, args...).stderr, want)
	}
	testkit.Equal(t, len(mock.Processes()), 0)
}

func TestASimulatorsLogHasItsWordsButNotItsCommand(t *testing.T) {
	inFolder(t, "disc.toml", mocksim.Problem)
	mock := mocksim.New(t, mocksim.Chatty)
	testkit.Lacks(t, run(t, 0, "solve", "disc.toml", "--simulator", mock.Command, "--log", "run.jsonl").stderr, "meshing")
	testkit.Lacks(t, testkit.ReadFile(t, "run.jsonl"), "mock-simulator")
	testkit.Contains(t, run(t, 0, "export", "run.jsonl").stdout, "simulator: meshing")
	testkit.Equal(t, len(mock.Processes()), 1)
}

func TestAFailedSimulationSaysWhyAndIsNotStartedAgain(t *testing.T) {
	inFolder(t, "disc.toml", mocksim.Problem)
	mock := mocksim.New(t, mocksim.Dies)
	testkit.Contains(t, run(t, 1, "solve", "disc.toml", "--simulator", mock.Command).stdout, "evaluation-error", "licences", "at[2]")
	testkit.Equal(t, len(mock.Processes()), 1)
	testkit.Contains(t, run(t, 1, "solve", "disc.toml", "--simulator", mocksim.New(t, mocksim.RefusesAll).Command).stderr, "mesh failed")
}

func TestStudiesUseOneCopyOfASimulatorUnlessTold(t *testing.T) {
	inFolder(t, "disc.toml", mocksim.Problem)
	for _, args := range [][]string{{"solve", "--starts", "3"}, {"sweep", "--over", "at.start=[0,0.1,0.2]", "--cold"}} {
		mock := mocksim.New(t, mocksim.Sound)
		run(t, 0, append(args, "disc.toml", "--simulator", mock.Command)...)
		testkit.Equal(t, len(mock.Processes()), 1)
	}
}
