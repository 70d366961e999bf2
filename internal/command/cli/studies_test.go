package cli_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// wells has its own start in the higher of two wells.
const wells = `minimize = "(x^2 - 1)^2 + x/4"
[variables]
x = { start = 0.9, min = -2, max = 2 }
`

type studied struct {
	Status     string
	Objective  float64
	Parameters map[string]float64
	Minima     []struct {
		Objective    float64
		Count, Start int
	}
	Remedies []struct {
		Change, Status string
		Flags          []string
		Objective      float64
	}
}

func parseStudy(t *testing.T, text string) (s studied) {
	t.Helper()
	testkit.NoError(t, json.Unmarshal([]byte(text), &s))
	return s
}

func TestStartsFindTheLowerWell(t *testing.T) {
	path, log := testkit.TempFile(t, "wells.toml", wells), filepath.Join(t.TempDir(), "best.jsonl")
	got := parseStudy(t, run(t, 0, "solve", path, "--starts", "9", "--json").stdout)
	testkit.Equal(t, fmt.Sprintf("%.4f %.4f %.4f", got.Objective, got.Minima[0].Objective, got.Minima[1].Objective), "-0.2538 -0.2538 0.2460")
	testkit.Equal(t, [2]int{got.Minima[0].Count + got.Minima[1].Count, got.Minima[1].Start}, [2]int{9, 1})

	first := strconv.Itoa(got.Minima[0].Start)
	alone := parseStudy(t, run(t, 0, "solve", path, "--starts", first, "--shard", first+"/"+first, "--json").stdout)
	testkit.Equal(t, fmt.Sprintf("%.4f %d", alone.Objective, alone.Minima[0].Count), "-0.2538 1")

	testkit.Contains(t, run(t, 0, "solve", path, "--starts", "9", "--log", log).stdout, "Objective    -0.2537", "9 starts reached 2 distinct minima", "x=-1.0299")
	testkit.Contains(t, run(t, 0, "export", log).stdout, "Objective    -0.2537")
	testkit.Contains(t, testkit.ReadFile(t, log), `"x.start"`)
	testkit.Contains(t, run(t, 1, "solve", "conflict", "--starts", "3").stdout, "3 starts reached no minimum", "Finding ")
}

func TestStudiesDoNotDependOnTheJobs(t *testing.T) {
	times := regexp.MustCompile(`"seconds": ?[^,]*`)
	for _, args := range [][]string{
		{"solve", "charges", "--starts", "6"},
		{"sweep", "can", "--over", "volume=100..900:40"},
	} {
		with := func(jobs string) string {
			return times.ReplaceAllString(run(t, 0, append(args, "--json", "--jobs", jobs)...).stdout, "")
		}
		testkit.Equal(t, with("5"), with("1"))
	}
}

func sweepTable(t *testing.T, code int, args ...string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(run(t, code, append([]string{"sweep"}, args...)...).stdout)).ReadAll()
	testkit.NoError(t, err)
	return rows
}

func TestSweepGivesTheClosedForm(t *testing.T) {
	path := testkit.TempFile(t, "field.toml", field)
	rows := sweepTable(t, 0, path, "--over", "length=8..40:5")
	testkit.Equal(t, strings.Join(rows[0][:7], " "), "length status objective width depth fence.multiplier shape.multiplier")
	testkit.Equal(t, len(rows), 6)
	for k, row := range rows[1:] {
		length := float64(8 + 8*k)
		for column, want := range map[int]float64{0: length, 2: length * length / 16, 3: length / 4, 5: length / 8} {
			if got, _ := strconv.ParseFloat(row[column], 64); math.Abs(got-want) > 1e-3 {
				t.Errorf("%s is %s at %g, want %g", rows[0][column], row[column], length, want)
			}
		}
	}
	lines := strings.Split(run(t, 1, "sweep", path, "--over", "length=[-4,12]", "--json").stdout, "\n")
	failed, solved := parseStudy(t, lines[0]), parseStudy(t, lines[1])
	testkit.Equal(t, fmt.Sprintf("%s %v %s %.3f", failed.Status, solved.Parameters, solved.Status, solved.Objective), "infeasible map[length:12] optimal 9.000")
}

func TestASweepMayChangeTheSize(t *testing.T) {
	path := testkit.TempFile(t, "sum.toml", "minimize = \"sum(i in 1..n, (x[i] - i)^2)\"\n[parameters]\nn = 2\n[variables]\nx = { size = \"n\" }\n")
	rows := sweepTable(t, 1, path, "--over", "n=[1,2.5,3]")
	testkit.Equal(t, strings.Join(rows[0][:6], " "), "n status objective x[1] x[2] x[3]")
	testkit.Equal(t, fmt.Sprintf("%q %s %t", rows[1][4], rows[2][1], rows[3][5] != ""), `"" failed true`)
}

func TestNamesInASweepStayText(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "tank.nl")
	for name, text := range map[string]string{
		path:                              testkit.ReadFile(t, "../ampl/testdata/tank.nl"),
		filepath.Join(folder, "tank.col"): "=1+1\nb\n\"c\",\x1b[2J\nd\n",
	} {
		testkit.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
	rows := sweepTable(t, 0, path, "--over", "d.max=[-1,1]")
	testkit.Equal(t, strings.Join(rows[0][3:6], " "), `'=1+1 b "c",\x1b[2J`)
	testkit.Equal(t, rows[1][0], "-1")
}

// shortStaffed needs 60 hours from shifts that give at most 48.
const shortStaffed = `minimize = "sum(k in 1..6, k * hours[k])"
[variables]
hours = { size = 6, min = 0, max = 8 }
[constraints]
cover = "sum(k in 1..6, hours[k]) >= 60"
`

func TestTheRemedyForAConflictMovesTheBounds(t *testing.T) {
	path := filepath.Join(t.TempDir(), "shifts.toml")
	testkit.NoError(t, os.WriteFile(path, []byte(shortStaffed), 0o666))
	testkit.Contains(t, run(t, 1, "solve", path, "--remedies").stdout, "relax the bounds: optimal, objective 2", "(changes the model)")
	remedy := parseStudy(t, run(t, 1, "solve", path, "--remedies", "--json").stdout).Remedies[0]
	testkit.Equal(t, fmt.Sprint(remedy.Flags), "[--set=hours.max=10]")
	testkit.Equal(t, parseStudy(t, run(t, 0, "solve", path, "--json", remedy.Flags[0]).stdout).Objective, remedy.Objective)
}

func TestEveryRemedyEndsAsItsFlagsDo(t *testing.T) {
	for _, command := range [][]string{
		{"solve", "hs100", "--max-iterations", "8", "--json"},
		{"solve", "hs071", "--max-time", "1ns", "--json"},
		{"solve", "bad-start", "--json"},
	} {
		got := parseStudy(t, run(t, 1, append(command, "--remedies", "--remedy-time", "1m")...).stdout)
		testkit.Equal(t, got.Remedies[0].Status, "optimal")
		for _, remedy := range got.Remedies {
			if remedy.Status != "optimal" {
				continue
			}
			again := parseStudy(t, run(t, 0, slices.Concat(command, remedy.Flags)...).stdout)
			if again.Objective != remedy.Objective {
				t.Errorf("%q gives %v, and the remedy %q said %v", remedy.Flags, again.Objective, remedy.Change, remedy.Objective)
			}
		}
	}
	testkit.Contains(t, run(t, 1, "solve", "hs100", "--max-iterations", "3", "--remedies").stdout,
		"Worked       more iterations: optimal, objective 680.63", "minconnlp-tui solve hs100 --hessian=exact --max-iterations=", "Did not work ")
	testkit.Contains(t, run(t, 0, "solve", "hs071", "--remedies", "--json").stdout, `"remedies": []`)
}

func TestMistakesInAStudysFlags(t *testing.T) {
	for line, want := range map[string]string{
		"solve can --starts 0":                  "--starts takes a whole number",
		"solve can --starts 3 --shard 4/3":      "--shard takes K/N",
		"solve can --starts 3 --shard 4/5":      "no start to solve from",
		"solve can --seed 3":                    "--seed needs --starts",
		"solve can --remedies --remedy-time x":  "takes a time",
		"solve can --remedies --restart":        "leave out --restart",
		"sweep can":                             "sweep needs --over",
		"sweep can --over volume=1..2":          "after the colon",
		"sweep can --over volmue=1..2:3":        "did you mean volume?",
		"sweep can --over a=[1] --over b=[2]":   "one parameter",
		"sweep can --over volume=[1] --jobs -1": "--jobs takes",
	} {
		got := run(t, 2, strings.Fields(line)...)
		testkit.Contains(t, got.stderr, want)
		testkit.Equal(t, got.stdout, "")
	}
}
