package problems

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
)

// Open reads the file at ref, with a .nl model's .row and .col files, or else
// the gallery entry of that name. The error of a missing file is [fs.ErrNotExist].
func Open(ref string) (Source, error) {
	data, err := readFile(ref)
	if err != nil {
		if info, statErr := os.Stat(ref); statErr != nil || info.IsDir() {
			if s, found := gallerySource(ref); found {
				return s, nil
			}
		}
		return Source{}, unreadable(ref, err)
	}
	s := Source{Format: TOML, Name: ref, Path: ref, Data: data}
	switch extension := strings.ToLower(filepath.Ext(ref)); {
	case extension == ".nl" || extension != ".toml" && regexp.MustCompile(`^[gbzGBZ]\d+( +\d+)*\s`).Match(data[:min(len(data), 80)]):
		s.Format = NL
		if s.Rows, err = readBeside(ref, ".row"); err == nil {
			s.Columns, err = readBeside(ref, ".col")
		}
	case extension == ".mod" || extension == ".gms" || extension == ".py" || extension == ".jl":
		err = fileError(ref, "a model in this language cannot be read; export it from its modelling system as an AMPL .nl file, and open that")
	}
	if err != nil {
		return Source{}, err
	}
	return s, nil
}

// readBeside reads a model's file of names, which need not exist.
func readBeside(model, extension string) ([]byte, error) {
	path := strings.TrimSuffix(model, filepath.Ext(model)) + extension
	data, err := readFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, unreadable(path, err)
	}
	return data, nil
}

// readFile reads a file up to the maximum size, even from an endless pipe.
func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil {
		if info.IsDir() {
			return nil, errors.New("this is a folder; name a problem file or a .nl model in it")
		}
		if err := limits.CheckFileBytes(info.Size()); err != nil {
			return nil, err
		}
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	_, err = data.ReadFrom(io.LimitReader(file, limits.FileBytes+1))
	if err == nil && data.Len() > limits.FileBytes {
		return nil, &limits.Error{Noun: "byte", Where: " in a file", Limit: limits.FileBytes}
	}
	return data.Bytes(), err
}

// openError words an error of the file system, and keeps it for [errors.Is].
type openError struct {
	error
	cause error
}

func (e openError) Unwrap() error { return e.cause }

func unreadable(path string, err error) error {
	message := withoutPath(err).Error()
	if errors.Is(err, fs.ErrNotExist) {
		message = "there is no such file or gallery problem; " + alternative(path)
	}
	return openError{fileError(path, message), err}
}

func withoutPath(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// alternative suggests a file beside a missing one, or a gallery entry.
func alternative(path string) string {
	folder, name := filepath.Split(path)
	meant := map[string]string{}
	var stems []string
	offer := func(stem, ref string) {
		if meant[stem] == "" {
			meant[stem], stems = ref, append(stems, stem)
		}
	}
	entries, _ := os.ReadDir(filepath.Clean(folder)) // without them there is only less to suggest
	for _, entry := range entries {
		if extension := filepath.Ext(entry.Name()); (extension == ".toml" || extension == ".nl") && entry.Name() != name {
			offer(strings.TrimSuffix(entry.Name(), extension), folder+entry.Name())
		}
	}
	if folder == "" {
		for _, entry := range catalogue {
			offer(entry.Name, entry.Name)
		}
	}
	if near := wording.Nearest(strings.TrimSuffix(name, filepath.Ext(name)), stems); near != "" {
		return "did you mean " + meant[near] + "?"
	}
	return "the command list shows the gallery"
}
