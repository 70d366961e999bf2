package logging

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

var csvTitles = []string{
	"run", "iteration", "objective", "violation", "stationarity", "working_set", "step", "feasibility",
	"step_length", "objective_evaluations", "gradient_evaluations", "hessian_evaluations",
}

// WriteCSV writes a row for each iteration of the runs, with all digits. Where
// a run has [engine.Detail] events, a column follows for each variable.
func WriteCSV(w io.Writer, runs ...Run) error {
	names, places := variableColumns(runs)
	out := csv.NewWriter(w)
	if err := out.Write(slices.Concat(csvTitles, names)); err != nil {
		return err
	}
	for k, run := range runs {
		details := detailsOf(run)
		for e := range eventsOf[engine.Iteration](run) {
			event, err := loaded(details[e.Number])
			if err != nil {
				return err
			}
			detail, _ := event.(engine.Detail)
			values := make([]string, len(names))
			for j, x := range detail.X {
				if j < len(places[k]) {
					values[places[k][j]] = exact(x)
				}
			}
			if err := out.Write(append(csvRow(run.Number, e), values...)); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

// detailsOf returns a run's details, which may be deferred, by their iteration.
func detailsOf(run Run) map[int]engine.Event {
	details := map[int]engine.Event{}
	for _, event := range run.Events {
		if event.Kind() == (engine.Detail{}).Kind() {
			details[iterationOf(event)] = event
		}
	}
	return details
}

func csvRow(run int, e engine.Iteration) []string {
	return []string{
		strconv.Itoa(run), strconv.Itoa(e.Number), exact(e.Objective), exact(e.Violation), exact(e.Stationarity),
		strconv.Itoa(e.WorkingSet), wording.SafeCell(string(e.Step)), strconv.FormatBool(e.Feasibility), exact(e.StepLength),
		strconv.Itoa(e.Evaluations.Objective), strconv.Itoa(e.Evaluations.Gradient), strconv.Itoa(e.Evaluations.Hessian),
	}
}

// variableColumns gives the runs' variables a column by name, since an edit may
// have changed the problem. Variable j of run k is in column places[k][j].
func variableColumns(runs []Run) (titles []string, places [][]int) {
	type key struct {
		name   string
		repeat int // a problem written in Go may use a name twice
	}
	columns := map[key]int{}
	places = make([][]int, len(runs))
	for k, run := range runs {
		if len(detailsOf(run)) == 0 {
			continue
		}
		seen := map[string]int{}
		for _, v := range run.problem().Variables {
			id := key{v.Name, seen[v.Name]}
			seen[v.Name]++
			if _, ok := columns[id]; !ok {
				columns[id] = len(titles)
				titles = append(titles, wording.SafeCell(v.Name))
			}
			places[k] = append(places[k], columns[id])
		}
	}
	return titles, places
}

func exact(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
