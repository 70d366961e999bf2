package app

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

func TestEveryOptionCanBeFoundInTheEditor(t *testing.T) {
	u := explore(t, subjectOf(t, valley))
	u.types("o")
	for _, info := range engine.OptionTable() {
		u.until(`▸ ` + info.Name + ` `)
		u.sees(info.Meaning[:min(len(info.Meaning), 40)])
		u.types("down")
	}
}

func TestAnOptionIsCheckedInPlaceAndActsFromTheNextIteration(t *testing.T) {
	u := explore(t, subjectOf(t, valley))
	u.types("n", "n", "o", "/max-it", "enter", "many")
	u.sees("✗", "many")
	u.types("enter", "esc", "4", "enter")
	u.sees("max-iterations is 4 from iteration 3 on")
	u.types("c")
	u.sees("iteration-limit", "iteration 4 of 4", "run 1")
	u.types("6", "g")
	u.sees("after iteration 2, max-iterations was set to 4")
	u.types("o", "/max-it", "enter", "esc", "d", "c")
	u.sees("✓ optimal", "run 1")
}

func TestAnEditThatTheEngineHasNotSeenYetGoesToTheRerun(t *testing.T) {
	u := explore(t, subjectOf(t, valley))
	u.types("n", "o", "1e-3")
	u.send(keyOf("enter"))
	u.sees("tolerance is 0.001")
	u.types("r")
	testkit.Equal(t, u.Run.Note, "tolerance=0.001")
}

func TestAnEditOfTheProblemStartsANewRun(t *testing.T) {
	u := solved(t)
	u.types("o", "/radius", "enter", "nonsense", "enter")
	u.sees("✗", "nonsense", "run 1")
	u.types("esc", "2", "enter", "c", "3", "down", "enter", "0.5", "enter", "c", "7")
	u.until(`(?s)as opened.*2 +radius=2 +✓ optimal.*3 +y.start=0.5 +✓ optimal`)
	testkit.Equal(t, u.Run.Finished.Result.Objective < 1e-6, true)
}

func TestAnUnchangedForkRepeatsItsParentBitForBit(t *testing.T) {
	u := solved(t)
	parent := u.Run
	u.types("0", "lll", "f", "c")
	u.sees("run 2", "✓ optimal")
	testkit.Equal(t, slices.EqualFunc(u.Run.Frames, parent.Frames, func(a, b *session.Frame) bool {
		return a.Iteration == b.Iteration && slices.Equal(u.Run.Point(a.Number), parent.Point(b.Number))
	}), true)
	testkit.Equal(t, u.Run.Frames[4] == parent.Frames[4], false) // it was solved, not copied
}

func TestBreakpointsPauseARun(t *testing.T) {
	u := explore(t, subjectOf(t, valley))
	u.types("b", "G", "enter", "z > 0", "enter")
	u.sees("✗", "z")
	u.types("esc", "enter", "violation < 1e-6 && x > 0", "enter", "c")
	u.sees("Breakpoint: violation < 1e-6 && x > 0", "paused")
	testkit.Equal(t, slices.IndexFunc(u.Run.Frames, func(f *session.Frame) bool { return u.Run.Value(f.Number, 0) > 0 && f.Violation < 1e-6 }), u.Run.Last())
	u.types("b", "G", "up", "d", "g", "enter", "c")
	u.sees("Breakpoint: working set changed")
}

func TestEachExportHasAFreshNameAndItsContents(t *testing.T) {
	u := solved(t)
	u.types("o", "1e-7", "enter", "r")
	for row, file := range [][2]string{
		{"model.jsonl", "100*(y - x^2)^2"}, {"model.txt", "tolerance=1e-07"}, {"model.csv", "objective"}, {"model.svg", "<svg"},
		{"model.toml", "tolerance = 1e-0"}, {"model-2.csv", "constraint,disc,"},
	} {
		u.types(slices.Concat([]string{"e"}, slices.Repeat([]string{"down"}, row), []string{"enter"})...)
		u.sees("Wrote")
		testkit.Contains(t, testkit.ReadFile(t, file[0]), file[1])
	}
	u.types("e")
	u.sees("model-2.jsonl")
	testkit.Equal(t, u.quit(), "") // nothing is left to keep
}

func TestAnExportAsksBeforeItReplacesAFile(t *testing.T) {
	u := solved(t)
	testkit.NoError(t, os.WriteFile("mine", []byte("precious"), 0o666))
	u.types("e", "mine", "enter")
	u.sees("Replace it?")
	u.types("enter")
	testkit.Equal(t, testkit.ReadFile(t, "mine"), "precious")
	u.types("enter", "y")
	testkit.Contains(t, testkit.ReadFile(t, "mine"), "Valley")
}

func TestAnUnwritablePathGivesAMessageAndKeepsTheSession(t *testing.T) {
	u := solved(t)
	testkit.NoError(t, os.Mkdir("folder", 0o777))
	for _, keys := range [][]string{{"e", "nowhere/log.jsonl", "enter"}, {"e", "folder", "enter", "y"}} {
		u.types(keys...)
		u.sees("✗ cannot write")
		u.types("esc")
	}
	testkit.Contains(t, u.quit(), "The session is kept")
	testkit.Contains(t, testkit.ReadFile(t, session.Kept()[0].Path), `"optimal"`)
}

func TestThePickerPreviewsOpensAndKeepsWhatItReplaces(t *testing.T) {
	moveToFreshFolder(t)
	testkit.NoError(t, os.WriteFile("broken.toml", []byte("minimize = \"2x\"\n[variables]\nx = 1\n"), 0o666))
	u := take(t, nil)
	u.sees("This folder", "broken.toml:1:")
	u.types("enter")
	u.sees("Cannot open broken.toml")
	u.types("esc", "/hs071")
	u.sees("subject to", "4 variables")
	u.types("enter", "c", "p", "/hs071", "enter")
	u.sees("iteration 0 of 0")
	u.farewell.saving.Wait()
	u.types("p", "G")
	u.sees("Recent sessions", "A session log")
	u.types("enter")
	u.sees("✓ optimal")
}

func TestSavingTheFileReloadsItAndAMistakeLeavesTheRun(t *testing.T) {
	path := testkit.TempFile(t, "valley.toml", valley)
	subject, err := session.Load(path)
	testkit.NoError(t, err)
	u := explore(t, subject)
	u.types("n")

	testkit.NoError(t, os.WriteFile(path, []byte(strings.Replace(valley, "radius^2", "radios^2", 1)), 0o666))
	u.until(`(?s)valley.toml has a mistake.*radios`)
	u.types("esc")
	u.sees("the file has a mistake", "iteration 1 of 1", "run 1")

	draft := filepath.Join(filepath.Dir(path), "draft") // many editors save by renaming
	testkit.NoError(t, os.WriteFile(draft, []byte(strings.Replace(valley, "radius = 1", "radius = 2", 1)), 0o666))
	testkit.NoError(t, os.Rename(draft, path))
	u.until(`✓ optimal .* run 2`)
	testkit.Equal(t, u.Run.Finished.Result.Objective < 1e-6, true)
	testkit.Lacks(t, u.text(), "mistake")
}
