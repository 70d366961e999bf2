package atomicfile_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/shared/atomicfile"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

// holdsOnly checks a file's contents, and that nothing was left beside it.
func holdsOnly(t *testing.T, path, contents string) {
	t.Helper()
	testkit.Equal(t, testkit.ReadFile(t, path), contents)
	entries, err := os.ReadDir(filepath.Dir(path))
	testkit.NoError(t, err)
	testkit.Equal(t, len(entries), 1)
}

func TestWriteCreatesAndReplaces(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.txt")
	for _, contents := range []string{"first", "second"} {
		testkit.NoError(t, atomicfile.Write(path, text(contents)))
		holdsOnly(t, path, contents)
	}
}

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	path, full := testkit.TempFile(t, "a.txt", "old"), errors.New("no space left")
	err := atomicfile.Write(path, func(w io.Writer) error {
		return errors.Join(text(strings.Repeat("new", 1e4))(w), full)
	})
	testkit.Equal(t, errors.Is(err, full), true)
	holdsOnly(t, path, "old")
}

func TestCreateNeverReplaces(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.txt")
	testkit.NoError(t, atomicfile.Create(path, text("first")))
	testkit.Equal(t, errors.Is(atomicfile.Create(path, text("second")), fs.ErrExist), true)
	holdsOnly(t, path, "first")
}

func TestErrorsNameTheCallersPath(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "a.txt")
	err := atomicfile.Write(path, text(""))
	testkit.ErrorContains(t, err, "cannot write "+path)
	testkit.Lacks(t, err.Error(), ".tmp")
	testkit.ErrorContains(t, atomicfile.Write(t.TempDir(), text("")), "not a regular file")
}

func TestWriteKeepsLinksAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links need a privilege, and there are no permission bits")
	}
	path, link := testkit.TempFile(t, "a.txt", "old"), filepath.Join(t.TempDir(), "link")
	testkit.NoError(t, errors.Join(os.Chmod(path, 0o600), os.Symlink(path, link)))
	testkit.NoError(t, atomicfile.Write(link, text("new")))
	holdsOnly(t, path, "new")
	info, err := os.Stat(path)
	testkit.NoError(t, err)
	testkit.Equal(t, info.Mode().Perm(), 0o600)
}
