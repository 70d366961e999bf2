package app

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/problems"
)

// dataFile is a file under a problem's [data], as it was last seen. It may be too large to compare.
type dataFile struct {
	path     string // absolute
	size     int64
	modified time.Time // zero if it is missing
}

func dataFilesOf(source problems.Source) (files []dataFile) {
	for _, path := range source.DataFiles() {
		if path, err := filepath.Abs(path); err == nil {
			files = append(files, statDataFile(path))
		}
	}
	return files
}

func statDataFile(path string) dataFile {
	info, err := os.Stat(path)
	if err != nil {
		return dataFile{path: path}
	}
	return dataFile{path, info.Size(), info.ModTime()}
}

// changedDataFile returns the path of a file that is there and has changed, or "".
func changedDataFile(files []dataFile) string {
	for _, seen := range files {
		if now := statDataFile(seen.path); !now.modified.IsZero() && (now.size != seen.size || !now.modified.Equal(seen.modified)) {
			return seen.path
		}
	}
	return ""
}

// watchable returns the paths of the files whose folders exist.
func watchable(files []dataFile) (paths []string) {
	for _, file := range files {
		if _, err := os.Stat(filepath.Dir(file.path)); err == nil {
			paths = append(paths, file.path)
		}
	}
	return paths
}

// tableSwaps returns the overrides that give a table another file.
func tableSwaps(source problems.Source) []problems.Assignment {
	files := source.DataFiles()
	return slices.DeleteFunc(slices.Clone(source.Overrides), func(a problems.Assignment) bool {
		return !slices.Contains(files, strings.TrimSpace(a.Value))
	})
}
