// Package testkit holds the assertions and golden files that tests share.
package testkit

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite golden files in place of comparing with them")

// NoError ends the test if err is not nil.
func NoError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// ErrorContains checks that there is an error, and that it says all the parts.
func ErrorContains(t testing.TB, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Errorf("got no error, want one with %q", parts)
		return
	}
	Contains(t, err.Error(), parts...)
}

// Equal checks that got is want.
func Equal[T comparable](t testing.TB, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got  %#v\nwant %#v", got, want)
	}
}

// Contains checks that text has all the parts.
func Contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

// Lacks checks that text has none of the parts.
func Lacks(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q should not be in:\n%s", part, text)
		}
	}
}

// ReadFile returns the contents of the file at the joined path.
func ReadFile(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	NoError(t, err)
	return string(data)
}

// TempFile writes a file of that name in a folder of its own, and returns its path.
func TempFile(t testing.TB, name, contents string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	NoError(t, os.WriteFile(path, []byte(contents), 0o666))
	return path
}

// Golden compares got with the file at path. With -update it rewrites the file.
func Golden(t testing.TB, path, got string) {
	t.Helper()
	if *update {
		NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
		NoError(t, os.WriteFile(path, []byte(got), 0o666))
		return
	}
	want := strings.ReplaceAll(ReadFile(t, path), "\r\n", "\n") // Git may have checked it out so
	gotLines, wantLines := strings.Split(got+"\n(the end)", "\n"), strings.Split(want+"\n(the end)", "\n")
	for k := range min(len(gotLines), len(wantLines)) {
		if gotLines[k] != wantLines[k] {
			t.Fatalf("%s:%d differs; if that is meant, run this package's tests with -update\ngot  %s\nwant %s",
				path, k+1, gotLines[k], wantLines[k])
		}
	}
}
