// Package atomicfile writes files whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write stores what fill writes at path, replacing any file there. After an
// error the old file is as it was, and nothing new is left behind.
func Write(path string, fill func(io.Writer) error) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	old, err := os.Stat(target)
	if err != nil {
		return named(path, stage(target, fill, os.Rename))
	}
	if !old.Mode().IsRegular() { // renaming would replace a device or a pipe
		return named(path, errors.New("it is not a regular file"))
	}
	return named(path, stage(target, fill, func(staged, target string) error {
		if err := os.Chmod(staged, old.Mode().Perm()); err != nil {
			return err
		}
		return os.Rename(staged, target)
	}))
}

// Create is [Write] that never replaces anything: if path is taken, the error
// is [fs.ErrExist].
func Create(path string, fill func(io.Writer) error) error {
	return named(path, stage(path, fill, func(staged, target string) error {
		if os.Link(staged, target) == nil {
			return nil
		}
		// The name is taken, or the file system has no links.
		if _, err := os.Lstat(target); err == nil {
			return fs.ErrExist
		}
		return os.Rename(staged, target)
	}))
}

// stage fills a hidden file beside target, and has publish put it in place.
func stage(target string, fill func(io.Writer) error, publish func(staged, target string) error) error {
	staged := filepath.Join(filepath.Dir(target), "."+rand.Text()+".tmp")
	file, err := os.OpenFile(staged, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(staged) }() // gone already after a rename
	buffered := bufio.NewWriter(file)
	if err = fill(buffered); err == nil {
		err = buffered.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return err
	}
	return publish(staged, target)
}

// named puts the caller's path in err, in place of the hidden file's.
func named(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return &fs.PathError{Op: "cannot write", Path: path, Err: err}
}
