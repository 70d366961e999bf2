package logfile

import (
	"encoding/json"

	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// StoreSource returns source as a session log keeps it, which is without its simulator.
// Only the source of a compiled problem, [problems.Problem.Source], has the numbers of its data files.
func StoreSource(source problems.Source) *logging.Source {
	stored := &logging.Source{
		Format: string(source.Format), Name: source.Name,
		Data: source.Data, Rows: source.Rows, Columns: source.Columns,
	}
	for _, override := range source.Overrides {
		stored.Overrides = append(stored.Overrides, logging.Assignment(override))
	}
	if source.Tables != nil {
		stored.Tables, _ = json.Marshal(source.Tables) // a table's numbers are finite
	}
	return stored
}

// RestoreSource undoes [StoreSource], except that the source has no Path, and so reads no file.
func RestoreSource(stored logging.Source) problems.Source {
	source := problems.Source{
		Format: problems.Format(stored.Format), Name: stored.Name,
		Data: stored.Data, Rows: stored.Rows, Columns: stored.Columns,
	}
	for _, override := range stored.Overrides {
		source.Overrides = append(source.Overrides, problems.Assignment(override))
	}
	if stored.Tables != nil && json.Unmarshal(stored.Tables, &source.Tables) != nil {
		source.Tables = nil // Compile says what is missing, and the log can still be looked at
	}
	return source
}
