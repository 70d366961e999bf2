// Release builds an archive for each supported platform, and their checksums.
// Run it from the top of the repository:
//
//	go run ./internal/tools/release [-o FOLDER] [OS/ARCH ...]
//
// The same sources and Go version give the same bytes.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/atomicfile"
	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
)

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

func main() {
	folder := flag.String("o", "dist", "the `folder` for the archives")
	flag.Parse()
	chosen := flag.Args()
	if len(chosen) == 0 {
		chosen = platforms
	}
	if err := release(os.DirFS("."), *folder, chosen, build); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

// release writes to folder an archive of each platform's binary with the manual in tree.
func release(tree fs.FS, folder string, chosen []string, build func(goos, goarch string) ([]byte, error)) error {
	for _, platform := range chosen {
		if !slices.Contains(platforms, platform) {
			return fmt.Errorf("%q is not one of %s", platform, strings.Join(platforms, ", "))
		}
	}
	manual, err := readManual(tree)
	if err != nil {
		return fmt.Errorf("%w; run this from the top of the repository", err)
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, platform := range chosen {
		goos, goarch, _ := strings.Cut(platform, "/")
		binary, err := build(goos, goarch)
		if err != nil {
			return fmt.Errorf("building for %s: %w", platform, err)
		}
		name, archive, err := pack(goos, goarch, binary, manual)
		if err != nil {
			return err
		}
		if err := save(filepath.Join(folder, name), archive); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	return save(filepath.Join(folder, "SHA256SUMS"), sums)
}

func build(goos, goarch string) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "release")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	binary := filepath.Join(scratch, version.Program)
	command := exec.Command("go", "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", binary, ".")
	command.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch)
	command.Stderr = os.Stderr
	if err := command.Run(); err != nil {
		return nil, err
	}
	return os.ReadFile(binary)
}

func save(path string, data []byte) error {
	err := atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
	if err == nil {
		fmt.Println(path)
	}
	return err
}
