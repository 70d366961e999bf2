package session

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func useFreshFolders(t *testing.T) (state string) {
	state = t.TempDir()
	t.Setenv("XDG_STATE_HOME", state)
	t.Setenv("TMPDIR", t.TempDir())
	t.Setenv("TMP", os.Getenv("TMPDIR"))
	return state
}

func reopened(t *testing.T, path string) (*Session, string) {
	t.Helper()
	s, notice, err := Replay(path, nil)
	testkit.NoError(t, err)
	t.Cleanup(func() { testkit.NoError(t, s.Close()) })
	return s, notice
}

func sealed(t *testing.T, s *Session) string {
	t.Helper()
	path, err := s.Seal()()
	testkit.NoError(t, err)
	return path
}

func TestAKeptSessionFollowsRunsThatAlternateOrAreReplaced(t *testing.T) {
	useFreshFolders(t)
	s := opened(t, valleyOf(t, 4))
	for _, work := range []func(){
		func() { stepTo(t, s, 3) },
		func() { testkit.NoError(t, s.Fork()); stepTo(t, s, 5) },
		func() { s.Show(s.Runs[0]); finish(t, s) },
		func() { testkit.NoError(t, s.Edit("n", "3")); settle(s) },
		func() { testkit.NoError(t, s.Edit("x[1].start", "0")); settle(s) },
	} {
		work()
		testkit.NoError(t, s.KeepNow())
		kept := Kept()
		testkit.Equal(t, len(kept), 1)
		testkit.Equal(t, kept[0].Open && !kept[0].CutShort, true)
		again, notice := reopened(t, kept[0].Path)
		testkit.Equal(t, strings.Contains(notice, "cut short"), s.Run.Finished == nil)
		for k, run := range s.Runs {
			same(t, "a kept run", transcript(t, again.Runs[k]), transcript(t, run))
		}
		testkit.NoError(t, again.Close())
	}
	_, notice := reopened(t, sealed(t, s))
	testkit.Equal(t, notice, "")
}

func TestAKeptSessionShedsWhatCanBeRecomputedAndStopsAtItsLimit(t *testing.T) {
	useFreshFolders(t)
	s := opened(t, valleyOf(t, 32), engine.MaxIterations.Set(20))
	s.journal.sizes = journalSizes{large: 10_000, figures: 80_000, whole: 100_000}
	finish(t, s)
	testkit.NoError(t, s.KeepNow())
	path := Kept()[0].Path
	again, _ := reopened(t, path)
	testkit.Equal(t, again.Run.Point(10) == nil && again.Run.Moment(20).Detail != nil, true)
	detail, err := again.Detail(t.Context(), again.Run.Snapshot(), 10)
	testkit.NoError(t, err)
	same(t, "the detail", spell(*detail), spell(*s.Run.Moment(10).Detail))

	for range 6 {
		testkit.NoError(t, s.Rerun())
		settle(s)
	}
	testkit.ErrorContains(t, s.KeepNow(), "could not be kept", "maximum size")
	testkit.ErrorContains(t, s.Keep(), "maximum size")
	_, err = s.Seal()()
	testkit.ErrorContains(t, err, "maximum size")
	testkit.Equal(t, len(testkit.ReadFile(t, path)) <= 100_000, true)
	testkit.Equal(t, Kept()[0].CutShort, true)
}

func TestTheFoldersKeepTheLatestFewWithinTheirBytes(t *testing.T) {
	useFreshFolders(t)
	keepOne := func() {
		s := opened(t, valleyOf(t, 2))
		stepTo(t, s, 1)
		sealed(t, s)
	}
	testkit.Equal(t, sealed(t, opened(t, valleyOf(t, 2))), "") // a look at the start is not work
	for range earlierSessions + 3 {
		keepOne()
	}
	kept := Kept()
	testkit.Equal(t, len(kept), earlierSessions+1)
	testkit.NoError(t, os.Truncate(kept[2].Path, earlierBytes))
	keepOne()
	testkit.Equal(t, len(Kept()), 3)
}

func TestOnlyItsOwnerCanReadAKeptSessionAlsoInTheFallback(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a user's folders are private there")
	}
	state := useFreshFolders(t)
	keep := func() (string, error) {
		s := opened(t, valleyOf(t, 2))
		stepTo(t, s, 1)
		return s.Seal()()
	}
	var path string
	for _, parent := range []string{state, os.TempDir()} {
		var err error
		path, err = keep()
		testkit.NoError(t, err)
		testkit.Contains(t, path, parent)
		testkit.Equal(t, Kept()[0].Path, path)
		for _, name := range []string{path, filepath.Dir(path)} {
			info, err := os.Stat(name)
			testkit.NoError(t, err)
			testkit.Equal(t, info.Mode().Perm()&0o077, 0)
		}
		t.Setenv("XDG_STATE_HOME", testkit.TempFile(t, "no-folder", ""))
	}
	testkit.NoError(t, os.Chmod(filepath.Dir(path), 0o777))
	_, err := keep()
	testkit.ErrorContains(t, err, "could not be kept")
}
