package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

var tree = fstest.MapFS{"README.md": {Data: []byte("read me")}, "docs/logs.md": {Data: []byte("logs")}, "go.mod": {}}

func fakeBuild(goos, goarch string) ([]byte, error) { return []byte(goos + " " + goarch), nil }

func released(t *testing.T) (folder string) {
	t.Helper()
	folder = filepath.Join(t.TempDir(), "dist")
	testkit.NoError(t, release(tree, folder, platforms, fakeBuild))
	return folder
}

func TestChecksumsCoverSixReproducibleArchives(t *testing.T) {
	folder := released(t)
	sums := testkit.ReadFile(t, folder, "SHA256SUMS")
	testkit.Equal(t, strings.Count(sums, "\n"), 6)
	for line := range strings.Lines(sums) {
		sum, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		testkit.Equal(t, sum, fmt.Sprintf("%x", sha256.Sum256([]byte(testkit.ReadFile(t, folder, name)))))
	}
	testkit.Equal(t, testkit.ReadFile(t, released(t), "SHA256SUMS"), sums)
}

func TestTarHoldsAnExecutableAndTheManual(t *testing.T) {
	name := "minconnlp-tui_" + version.Number + "_linux_arm64"
	unzipped, err := gzip.NewReader(strings.NewReader(testkit.ReadFile(t, released(t), name+".tar.gz")))
	testkit.NoError(t, err)
	var listing bytes.Buffer
	archive := tar.NewReader(unzipped)
	for header, err := archive.Next(); err == nil; header, err = archive.Next() {
		data, err := io.ReadAll(archive)
		testkit.NoError(t, err)
		fmt.Fprintf(&listing, "%o %s: %s\n", header.Mode, strings.Replace(header.Name, name, "…", 1), data)
	}
	testkit.Equal(t, listing.String(), "755 …/minconnlp-tui: linux arm64\n644 …/README.md: read me\n644 …/docs/logs.md: logs\n")
}

func TestWindowsGetsAZipWithAnExe(t *testing.T) {
	name := "minconnlp-tui_" + version.Number + "_windows_amd64"
	archive, err := zip.OpenReader(filepath.Join(released(t), name+".zip"))
	testkit.NoError(t, err)
	defer archive.Close()
	data, err := fs.ReadFile(archive, name+"/minconnlp-tui.exe")
	testkit.NoError(t, err)
	testkit.Equal(t, string(data), "windows amd64")
}

func TestMistakesAreRefusedBeforeAnythingIsWritten(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "dist")
	testkit.ErrorContains(t, release(tree, folder, []string{"plan9/386"}, fakeBuild), "is not one of linux/amd64")
	testkit.ErrorContains(t, release(fstest.MapFS{}, folder, platforms, fakeBuild), "top of the repository")
	if _, err := os.Stat(folder); err == nil {
		t.Error("the folder was made")
	}
}
