package problems

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
)

// setTables has the draft find its data, both beside the source's file and in the working folder.
func (d *draft) setTables(s Source, stored []Table) {
	for _, spec := range model.Specs(s.Data, s.parameters()) {
		declared := func() document.Value { return d.entry("data", formula.Canonical(spec.Name)).Value }
		if path := s.path(spec); path != "" && !inWorkingFolder(s.Path) {
			if full, err := filepath.Abs(path); err == nil {
				d.setTable(declared, "file", literalText(filepath.ToSlash(full)))
			}
		} else if path != "" && spec.Swapped {
			d.setTable(declared, "file", literalText(spec.File))
		} else if k := slices.IndexFunc(stored, func(t Table) bool { return t.Name == spec.Name }); path == "" && k >= 0 {
			d.setTable(declared, "text", asText(stored[k]))
			d.reset(declared, "header", "true")
			d.reset(declared, "skip", "[]")
			d.reset(declared, "decimal", `"."`)
		}
	}
}

func inWorkingFolder(path string) bool {
	folder, err := os.Stat(filepath.Dir(path))
	working, workingErr := os.Stat(".")
	return err == nil && workingErr == nil && os.SameFile(folder, working)
}

// setTable gives a table a file or a text, in place of either.
func (d *draft) setTable(declared func() document.Value, key, value string) {
	switch v := declared(); {
	case v.Kind != document.Nested && key == "file":
		d.reparse(d.Replace(v.At, value))
	case v.Kind != document.Nested:
		d.reparse(d.Replace(v.At, "{ text = "+value+" }"))
	default:
		old := v.Table.Find(func(k string) bool { return model.Means("file")(k) || model.Means("text")(k) })
		d.reparse(d.Replace(old.At, key))
		d.set(declared().Table, key, value)
	}
}

// reset gives a value to a key of a table, if it has that key.
func (d *draft) reset(declared func() document.Value, key, value string) {
	if declared().Table.Find(model.Means(key)) != nil {
		d.set(declared().Table, key, value)
	}
}

// asText writes a table as CSV with a header, in a TOML string of several lines.
func asText(t Table) string {
	columns := t.Columns
	if t.Rows != nil {
		columns = make([]Column, len(t.Rows[0]))
		for j := range columns {
			c := Column{Name: "column " + strconv.Itoa(j+1)}
			for _, row := range t.Rows {
				c.Values = append(c.Values, row[j])
			}
			if k := slices.IndexFunc(t.Columns, func(named Column) bool { return slices.Equal(named.Values, c.Values) }); k >= 0 {
				c.Name = t.Columns[k].Name
			}
			columns[j] = c
		}
	}
	var text strings.Builder
	out, record := csv.NewWriter(&text), make([]string, len(columns))
	for i := -1; i < len(columns[0].Values); i++ {
		for j, c := range columns {
			if record[j] = c.Name; i >= 0 && i < len(c.Values) {
				record[j] = model.Number(c.Values[i])
			}
		}
		_ = out.Write(record) // into memory
	}
	out.Flush()
	return `"""` + "\n" + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text.String()) + `"""`
}
