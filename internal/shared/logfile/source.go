package logfile

import (
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// StoreSource returns source as a session log keeps it.
func StoreSource(source problems.Source) *logging.Source {
	stored := &logging.Source{
		Format: string(source.Format), Name: source.Name,
		Data: source.Data, Rows: source.Rows, Columns: source.Columns,
	}
	for _, override := range source.Overrides {
		stored.Overrides = append(stored.Overrides, logging.Assignment(override))
	}
	return stored
}

// RestoreSource undoes [StoreSource], except that the source has no Path.
func RestoreSource(stored logging.Source) problems.Source {
	source := problems.Source{
		Format: problems.Format(stored.Format), Name: stored.Name,
		Data: stored.Data, Rows: stored.Rows, Columns: stored.Columns,
	}
	for _, override := range stored.Overrides {
		source.Overrides = append(source.Overrides, problems.Assignment(override))
	}
	return source
}
