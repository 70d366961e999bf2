//go:build !unix || aix || solaris

package session

import (
	"errors"
	"io/fs"
	"os"
)

// hold has nothing to do: Windows lets nobody rename a file that is open.
func hold(*os.File) {}

// held reports whether some explorer holds the file.
func held(path string) bool {
	err := os.Rename(path, path)
	return err != nil && !errors.Is(err, fs.ErrNotExist)
}

// private is true, since on Windows each user has a temporary folder of their own.
func private(fs.FileInfo) bool { return true }
