package cli_test

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/command/cli"
	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// field is a rectangle of the greatest area within a length of fence. By hand:
// both sides are fence/4, and the fence's multiplier is fence/8.
const field = `name = "Field"
maximize = "width * depth"
[parameters]
length = 40
[variables]
width = { start = 1, min = 0 }
depth = { start = 2, min = 0 }
[constraints]
fence = "2 * width + 2 * depth <= length"
shape = "-30 <= width - depth <= 50"
`

// outcome is what a user sees of a command.
type outcome struct {
	code           int
	stdout, stderr string
}

func runIn(ctx context.Context, args ...string) outcome {
	var stdout, stderr strings.Builder
	code := cli.Run(ctx, args, &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

// run carries out a command that should end with the given exit code.
func run(t *testing.T, code int, args ...string) outcome {
	t.Helper()
	got := runIn(t.Context(), args...)
	if got.code != code {
		t.Fatalf("%q: exit code %d, want %d\n%s%s", args, got.code, code, got.stdout, got.stderr)
	}
	return got
}

// inFolder moves the test to an empty folder, and writes pairs of names and contents there.
func inFolder(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for k := 0; k < len(files); k += 2 {
		testkit.NoError(t, os.WriteFile(files[k], []byte(files[k+1]), 0o666))
	}
}

func checkWidth(t *testing.T, text string, width int) {
	t.Helper()
	for line := range strings.Lines(text) {
		if ansi.StringWidth(line) > width {
			t.Errorf("wider than %d columns: %s", width, line)
		}
	}
}

func TestAMistakeIsNamedAndExitsWithTwo(t *testing.T) {
	inFolder(t, "field.toml", field, "my field.toml", field, "typo.toml", strings.Replace(field, "* depth", "* dept", 1), "short.nl", "g3 1 1 0\n 2 1\n")
	for line, want := range map[string]string{
		"":                                   "use: minconnlp-tui solve PROBLEM",
		"my~field.toml":                      `use: minconnlp-tui solve 'my field.toml'`,
		"typo.toml":                          "typo.toml:2:",
		"hs071 can":                          `"can" is an argument too many`,
		"--set n=3":                          "--set needs a PROBLEM",
		"run.jsonl --tolerance 1":            "replayed as it was",
		"slove hs071":                        "did you mean solve?",
		"slove hs071 --json":                 "did you mean solve?",
		"checks.toml":                        "checks.toml: there is no such file",
		"version":                            "did you mean --version?",
		"--json hs071":                       "--json is a flag of the command solve",
		"help slove":                         "did you mean solve?",
		"completion":                         "completion needs a shell",
		"completion csh":                     `not "csh"`,
		"solve":                              "solve needs a problem",
		"solve absent.toml":                  "absent.toml: there is no such file",
		"solve hs71":                         "did you mean hs071?",
		"solve .":                            "folder",
		"solve typo.toml --json":             "typo.toml:2:",
		"solve short.nl":                     "short.nl:",
		"solve run.jsonl":                    "replay or export",
		"solve hs071 tolerance=1":            "did you mean --tolerance=1?",
		"solve field.toml length=1":          "did you mean --set length=1?",
		"solve hs071 --tolerence 1":          "did you mean --tolerance?",
		"solve hs071 -json":                  "did you mean --json?",
		"solve hs071 --no-scaling":           "did you mean --scaling off?",
		"solve hs071 --tolerance":            "--tolerance needs a value",
		"solve hs071 --tolerance -1":         "tolerance must be a positive",
		"solve hs071 --hessian bfgs":         "quasi-newton, exact",
		"solve hs071 --json=maybe":           "--json takes no value",
		"solve hs071 --log-level loud":       "config, fine, finer or finest",
		"solve hs071 --log finest":           "did you mean --log-level finest?",
		"solve hs071 --log --json":           "--log takes a file's name",
		"solve hs071 --log=":                 "--log takes a file's name",
		"solve hs071 --log absent/run.jsonl": "cannot write the session log",
		"solve hs071 --log .":                "cannot write the session log",
		"solve hs071 --log field.toml":       "field.toml exists and is not a session log",
		"solve hs071 --set n":                "--set takes NAME=VALUE",
		"solve field.toml --set lenght=3":    "length",
		"check typo.toml":                    "typo.toml:2:",
		"check hs071 --tolerance 1":          "a flag of the command solve",
		"list all":                           "an argument too many",
		"new":                                "new needs a name",
		"new field.toml":                     "field.toml exists already",
		"new field.txt":                      "ends in .toml",
		"new absent/":                        "names no file",
		"new absent/a.toml":                  "cannot write absent/a.toml",
		"export absent.jsonl":                "absent.jsonl",
		"export field.toml":                  "field.toml: this is not a session log",
		"export run.jsonl --format png":      "text, csv or svg",
		"export run.jsonl --run 0":           "--run takes the number of a run",
		"replay field.toml":                  "field.toml: this is not a session log",
	} {
		args := strings.Fields(line)
		for k := range args {
			args[k] = strings.ReplaceAll(args[k], "~", " ")
		}
		got := run(t, 2, args...)
		testkit.Contains(t, got.stderr, "minconnlp-tui: ", want)
		testkit.Equal(t, got.stdout, "")
	}
	left, err := os.ReadDir(".")
	testkit.NoError(t, err)
	testkit.Equal(t, len(left), 4)
	testkit.Equal(t, testkit.ReadFile(t, "field.toml"), field)
}

func TestEveryHelpHasExamplesAndFitsEightyColumns(t *testing.T) {
	for _, command := range []string{"", "solve", "check", "list", "new", "replay", "export", "completion"} {
		help := run(t, 0, strings.Fields(command+" --help")...)
		testkit.Contains(t, help.stdout, "Usage:\n  minconnlp-tui "+command, "Examples:")
		testkit.Equal(t, run(t, 0, strings.Fields("help "+command)...), help)
		checkWidth(t, help.stdout, 80)
	}
}

func TestEveryOptionIsAFlagWithHelp(t *testing.T) {
	help := run(t, 0, "solve", "--help").stdout
	for _, option := range engine.OptionTable() {
		testkit.Contains(t, help, "\n  --"+option.Name+" ")
		value := engine.Options{}.Text(option.Name)
		testkit.Contains(t, run(t, 0, "solve", "can", "--"+option.Name, value).stdout, "Options: "+option.Name+"="+value+"\n")
	}
}

func TestVersion(t *testing.T) {
	for _, flag := range []string{"--version", "-v"} {
		testkit.Equal(t, run(t, 0, flag), outcome{stdout: "minconnlp-tui " + version.Number + "\n"})
	}
}

func TestModellingSystemsReachTheirProtocol(t *testing.T) {
	inFolder(t, "tank.nl", testkit.ReadFile(t, "../ampl/testdata/tank.nl"))
	run(t, 0, "tank.nl", "-AMPL")
	testkit.Contains(t, testkit.ReadFile(t, "tank.sol"), "objno 0 ")
}

func TestCompletions(t *testing.T) {
	inFolder(t, "hs-mine.toml", field, "hs-notes.txt", "")
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		testkit.Contains(t, run(t, 0, "completion", shell).stdout, "minconnlp-tui", "__complete")
	}
	offered := func(args ...string) string {
		return run(t, 0, append([]string{"__completeNoDesc"}, args...)...).stdout
	}
	testkit.Equal(t, offered("sol"), "solve\n:0\n")                 // 0 has the shell take them as they are
	testkit.Equal(t, offered("solve", "models/"), "toml\nnl\n:8\n") // 8 makes them extensions
	testkit.Contains(t, offered("solve", "hs"), "hs071\n", "hs-mine.toml\n")
	testkit.Lacks(t, offered("solve", "hs"), "hs-notes.txt", "can\n")
	testkit.Contains(t, offered("solve", "hs071", "--max"), "--max-iterations\n", "--max-time\n")
	testkit.Contains(t, offered("solve", "hs071", "--differentiation", ""), "richardson\n")
	testkit.Contains(t, offered("export", "a.jsonl", "--log-level", ""), "finest\n")
	testkit.Contains(t, offered("replay", ""), "jsonl\n")
}

func TestListShowsTheWholeGallery(t *testing.T) {
	list := run(t, 0, "list").stdout
	for _, entry := range problems.Gallery() {
		testkit.Contains(t, list, "\n  "+entry.Name+" ", " "+entry.Title+"\n", "\n"+entry.Topic+"\n")
	}
	checkWidth(t, list, 80)
}

func TestANewFileChecksAndSolves(t *testing.T) {
	inFolder(t)
	testkit.Contains(t, run(t, 0, "new", "my beam").stdout, `minconnlp-tui 'my beam.toml'`)
	run(t, 0, "check", "my beam.toml")
	testkit.Contains(t, run(t, 0, "solve", "my beam.toml").stdout, "optimal")
}

func TestCheckFailsOnlyWhereASolveCannotStart(t *testing.T) {
	inFolder(t, "log.toml", "minimize = 'x - log(x)'\n[variables]\nx = -6\n")
	testkit.Contains(t, run(t, 1, "check", "log.toml").stdout, "log of -6")
	run(t, 0, "check", "log.toml", "--set", "x.start=2")
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestOutputThatCannotBeWrittenIsAFailure(t *testing.T) {
	full := writerFunc(func([]byte) (int, error) { return 0, errors.New("no space left") })
	for _, line := range []string{
		"solve can", "solve can --json", "check can", "list",
		"export " + sampleLog, "export " + sampleLog + " --format csv", "export " + sampleLog + " --format svg",
	} {
		var stderr strings.Builder
		testkit.Equal(t, cli.Run(t.Context(), strings.Fields(line), full, &stderr), 2)
		testkit.Contains(t, stderr.String(), "no space left")
	}
}

func TestAPanicAsksToBeReported(t *testing.T) {
	var stderr strings.Builder
	code := cli.Run(t.Context(), []string{"list"}, writerFunc(func([]byte) (int, error) { panic("oops") }), &stderr)
	testkit.Equal(t, code, 3)
	testkit.Contains(t, stderr.String(), "internal error: oops", "report it")
}
