// Package logsource carries a problem's source into and out of a session log,
// so that packages problems and logging need not know each other.
package logsource

import (
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// Store returns source as a session log keeps it.
func Store(source problems.Source) *logging.Source {
	stored := &logging.Source{
		Format: string(source.Format), Name: source.Name,
		Data: source.Data, Rows: source.Rows, Columns: source.Columns,
	}
	for _, override := range source.Overrides {
		stored.Overrides = append(stored.Overrides, logging.Assignment(override))
	}
	return stored
}

// Restore undoes [Store], except that the source has no Path.
func Restore(stored logging.Source) problems.Source {
	source := problems.Source{
		Format: problems.Format(stored.Format), Name: stored.Name,
		Data: stored.Data, Rows: stored.Rows, Columns: stored.Columns,
	}
	for _, override := range stored.Overrides {
		source.Overrides = append(source.Overrides, problems.Assignment(override))
	}
	return source
}
