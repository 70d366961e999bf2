package problems

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
	"github.com/minconnlp/minconnlp-tui/problems/internal/table"
)

// Table holds the numbers that formulas use of one entry of a file's [data].
type Table struct {
	Name string `json:"name"` // its key in [data]
	// File is the file that they came from, as the problem file or an override names it.
	File    string      `json:"file"`
	Columns []Column    `json:"columns,omitempty"`
	Rows    [][]float64 `json:"rows,omitempty"` // the whole table, if it is used as a matrix
}

// Column is a list of numbers, under the name by which formulas know it.
type Column struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"`
}

// tableReader gives the compiler a source's tables: what the source holds, and
// the rest from the files, if it may read any. It keeps what was used.
type tableReader struct {
	source Source
	opened map[string]*table.Table // by the table's name
	used   []Table
}

func (r *tableReader) Column(spec model.Spec, name string) ([]float64, error) {
	var numbers []float64
	stored := r.stored(spec).Columns
	if k := slices.IndexFunc(stored, func(c Column) bool { return c.Name == name }); k >= 0 {
		numbers = stored[k].Values
		if err := checkStored(spec, numbers); err != nil {
			return nil, err
		}
	} else if t, err := r.open(spec); err != nil {
		return nil, err
	} else if numbers, err = t.Column(name); err != nil {
		return nil, err
	}
	if kept := r.keep(spec); !slices.ContainsFunc(kept.Columns, func(c Column) bool { return c.Name == name }) {
		kept.Columns = append(kept.Columns, Column{name, numbers})
	}
	return numbers, nil
}

func (r *tableReader) Matrix(spec model.Spec) ([][]float64, error) {
	rows := r.stored(spec).Rows
	if rows != nil {
		if err := checkStored(spec, rows...); err != nil {
			return nil, err
		}
	} else if t, err := r.open(spec); err != nil {
		return nil, err
	} else if rows, err = t.Matrix(); err != nil {
		return nil, err
	}
	r.keep(spec).Rows = rows
	return rows, nil
}

func (r *tableReader) Has(spec model.Spec, name string) bool {
	t, err := r.open(spec)
	return err == nil && t.Has(name)
}

// stored returns what the source holds of a table's file, which may be nothing.
func (r *tableReader) stored(spec model.Spec) Table {
	for _, t := range r.source.Tables {
		if t.Name == spec.Name && t.File == spec.File && t.File != "" {
			return t
		}
	}
	return Table{}
}

// checkStored refuses what no file could have given.
func checkStored(spec model.Spec, lists ...[]float64) error {
	if len(lists) == 0 || slices.ContainsFunc(lists, func(numbers []float64) bool {
		return len(numbers) == 0 || len(numbers) != len(lists[0]) || slices.ContainsFunc(numbers, func(v float64) bool { return !finite(v) })
	}) {
		return fmt.Errorf("the stored copy of %s is damaged", mistake.Short(spec.File))
	}
	return nil
}

// keep returns the record of what is used of a table.
func (r *tableReader) keep(spec model.Spec) *Table {
	k := slices.IndexFunc(r.used, func(t Table) bool { return t.Name == spec.Name })
	if k < 0 {
		k, r.used = len(r.used), append(r.used, Table{Name: spec.Name, File: spec.File})
	}
	return &r.used[k]
}

// path returns where a table's file is, or "" if the source may read none. The
// problem file's names start from its folder, and an override's from the working one.
func (s Source) path(spec model.Spec) string {
	switch {
	case s.Path == "" && !s.inGallery || spec.File == "":
		return ""
	case spec.Swapped || filepath.IsAbs(spec.File):
		return spec.File
	}
	// A file written on Windows has backslashes.
	return filepath.Join(filepath.Dir(s.Path), strings.ReplaceAll(spec.File, `\`, "/"))
}

func (r *tableReader) open(spec model.Spec) (t *table.Table, err error) {
	if t = r.opened[spec.Name]; t != nil {
		return t, nil
	}
	name, contents := "the text of "+spec.Name, []byte(spec.Text)
	if spec.File != "" {
		path := r.source.path(spec)
		if name = spec.File; path == "" {
			return nil, fmt.Errorf("%s is not stored with the problem, and a problem that was not opened from a file reads no data files", mistake.Short(name))
		}
		if contents, err = readTable(path); err != nil {
			return nil, unreadableTable(path, err)
		}
	}
	if t, err = table.Open(name, contents, spec.Options); err == nil {
		r.opened[spec.Name] = t
	}
	return t, err
}

func readTable(path string) ([]byte, error) {
	// A pipe or a device might never end, or never begin.
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("this is not a regular file")
	case info.Size() > table.MaxBytes:
		return nil, errors.New("it has more than the maximum of " + wording.Count(table.MaxBytes, "byte"))
	}
	return os.ReadFile(path)
}

func unreadableTable(path string, err error) error {
	if !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: %w", path, withoutPath(err))
	}
	var names []string
	entries, _ := os.ReadDir(filepath.Dir(path)) // without them there is only less to suggest
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	advice := "a path under [data] is relative to the problem file, and one after --set to the working folder"
	if near := wording.Nearest(filepath.Base(path), names); near != "" {
		advice = "did you mean " + near + "?"
	}
	return &table.Error{Message: "there is no file " + path, Advice: advice}
}

// notes returns the notes on the tables that were read from their files.
func (r *tableReader) notes() (notes []string) {
	var read []*table.Table
	for _, used := range r.used {
		if t := r.opened[used.Name]; t != nil {
			read, notes = append(read, t), append(notes, t.Notes()...)
		}
	}
	if note := table.CompareLabels(read); note != "" {
		notes = append(notes, note)
	}
	return notes
}

// describe says for each table what was used of it, and from where.
func (r *tableReader) describe() (lines []string) {
	for _, t := range r.used {
		var parts, names []string
		for _, c := range t.Columns {
			names = append(names, mistake.Short(c.Name))
		}
		if opened := r.opened[t.Name]; names != nil && opened != nil {
			parts = append(parts, mistake.Names(names)+" in "+opened.Extent())
		} else if names != nil {
			parts = append(parts, mistake.Names(names)+" in "+wording.Count(len(t.Columns[0].Values), "row"))
		}
		if t.Rows != nil {
			parts = append(parts, fmt.Sprintf("a %d by %d matrix", len(t.Rows), len(t.Rows[0])))
		}
		lines = append(lines, cmp.Or(t.File, t.Name)+": "+strings.Join(parts, "; "))
	}
	return lines
}

// DataFiles returns the paths of the files under [data], with the overrides, even
// if the problem has mistakes. A source that may read no files has none.
func (s Source) DataFiles() (paths []string) {
	if s.Format != TOML {
		return nil
	}
	for _, spec := range model.Specs(s.Data, s.parameters()) {
		if path := s.path(spec); path != "" {
			paths = append(paths, path)
		}
	}
	return paths
}
