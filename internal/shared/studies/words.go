package studies

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// Flags returns what to add to the command solve to repeat a remedy.
func Flags(remedy study.Remedy) []string {
	flags := []string{}
	for _, setting := range remedy.Settings {
		flags = append(flags, "--"+setting.Name+"="+setting.Value)
	}
	for _, a := range Assignments(remedy) {
		flags = append(flags, "--set="+a.Name+"="+a.Value)
	}
	if remedy.Restart {
		flags = append(flags, "--restart")
	}
	if remedy.Start > 1 {
		flags = append(flags, "--starts="+strconv.Itoa(remedy.Start))
		if remedy.Seed != DefaultSeed {
			flags = append(flags, "--seed="+strconv.FormatUint(remedy.Seed, 10))
		}
	}
	return flags
}

// Assignments returns the overrides that move a remedy's bounds.
func Assignments(remedy study.Remedy) (overrides []problems.Assignment) {
	for _, bound := range remedy.Bounds {
		overrides = append(overrides, problems.Assignment{Name: bound.Name, Value: Exact(bound.Value)})
	}
	return overrides
}

// Caveat says why a remedy's solution may not do, or "" if there is no reason.
func Caveat(remedy study.Remedy) string {
	var caveats []string
	if remedy.Loosens {
		caveats = append(caveats, "only loosens a tolerance")
	}
	if remedy.Bounds != nil {
		caveats = append(caveats, "changes the model")
	}
	if remedy.Worse {
		caveats = append(caveats, "worse than the failed run's best point")
	}
	return strings.Join(caveats, "; ")
}

// Finished returns the number of starts that were run to their end.
func Finished(search study.Search) (count int) {
	for _, n := range search.Endings {
		count += n
	}
	return count
}

// Summary says in a sentence or two what a multistart found.
func Summary(search study.Search, maximize bool) string {
	noun, nouns := "minimum", "minima"
	if maximize {
		noun, nouns = "maximum", "maxima"
	}
	found := fmt.Sprintf("%d distinct %s", len(search.Minima), nouns)
	switch len(search.Minima) {
	case 0:
		found = "no " + noun
	case 1:
		found = "one " + noun
	}
	text := wording.Count(Finished(search), "start") + " reached " + found + "."
	failures := slices.DeleteFunc(slices.Collect(maps.Keys(search.Endings)), engine.Status.Solved)
	slices.SortFunc(failures, func(a, b engine.Status) int {
		return cmp.Or(cmp.Compare(search.Endings[b], search.Endings[a]), cmp.Compare(a, b))
	})
	var counts []string
	for _, status := range failures {
		counts = append(counts, fmt.Sprintf("%d %s", search.Endings[status], status))
	}
	if counts != nil {
		text += " Without a solution: " + strings.Join(counts, ", ") + "."
	}
	if run := search.Beyond; run != nil {
		text += fmt.Sprintf(" Start %d ended as %s, but at a feasible point with the better objective %.6g.", run.Start, run.Result.Status, run.Result.Objective)
	}
	return text
}

// Location gives a minimum's values of the first few variables in which the
// leading minima differ, as in "x=3 y=2".
func Location(x []float64, minima []study.Minimum, problem engine.Outline, most int) string {
	const leading, alike = 20, 1e-3
	var values []string
	for j := 0; j < len(x) && len(values) < most; j++ {
		first := minima[0].X[j]
		differs := func(m study.Minimum) bool {
			return math.Abs(m.X[j]-first) > alike*max(math.Abs(first), math.Abs(m.X[j]), alike)
		}
		if len(x) <= most || len(minima) == 1 || slices.ContainsFunc(minima[:min(len(minima), leading)], differs) {
			values = append(values, wording.SafeLine(problem.Variables[j].Name)+"="+strconv.FormatFloat(x[j], 'g', 5, 64))
		}
	}
	if len(x) > len(values) {
		values = append(values, "…")
	}
	return strings.Join(values, " ")
}

// RemedySummary says how many remedies worked, within the limit on each one's time.
func RemedySummary(remedies []study.Remedy, limit time.Duration) string {
	worked := 0
	for _, remedy := range remedies {
		if remedy.Result.Status.Solved() {
			worked++
		}
	}
	if len(remedies) == 0 {
		return "None was tried."
	}
	return fmt.Sprintf("Of %d tried, each for at most %v, %d reached a solution.", len(remedies), limit, worked)
}
