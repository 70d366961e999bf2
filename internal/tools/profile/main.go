// Profile draws the performance profile of the benchmark, from the judge's tables:
//
//	go run ./internal/tools/profile small.tsv applied.tsv large.tsv > docs/images/profile.svg
//
// Each table becomes a panel. A solver's curve gives the share of the models that
// it solved within some multiple of the fastest solver's time (Dolan and Moré).
package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// profile holds, for each solver, its times over the fastest on the models that it solved.
type profile struct {
	name    string
	models  int
	solvers []string
	ratios  map[string][]float64 // ascending
}

func main() {
	if err := run(os.Stdout, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "profile:", err)
		os.Exit(2)
	}
}

func run(out io.Writer, paths []string) error {
	if len(paths) == 0 {
		return errors.New("name the judge's tables")
	}
	var profiles []profile
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		p, err := readProfile(string(text))
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		p.name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		profiles = append(profiles, p)
	}
	_, err := io.WriteString(out, draw(profiles))
	return err
}

func readProfile(table string) (profile, error) {
	reader := csv.NewReader(strings.NewReader(table))
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		return profile{}, err
	}
	var column [4]int
	for k, name := range []string{"model", "solver", "verdict", "seconds"} {
		if len(rows) < 2 || !slices.Contains(rows[0], name) {
			return profile{}, fmt.Errorf("it has no rows with the column %s", name)
		}
		column[k] = slices.Index(rows[0], name)
	}
	p, times := profile{ratios: map[string][]float64{}}, map[string]map[string]float64{}
	for _, row := range rows[1:] {
		model, solver := row[column[0]], row[column[1]]
		if !slices.Contains(p.solvers, solver) {
			p.solvers = append(p.solvers, solver)
		}
		if times[model] == nil {
			times[model] = map[string]float64{}
		}
		if row[column[2]] == "solved" {
			if times[model][solver], err = strconv.ParseFloat(row[column[3]], 64); err != nil {
				return profile{}, err
			}
		}
	}
	p.compare(times)
	return p, nil
}

// compare fills in the ratios from the times of the solved models, by model and solver.
func (p *profile) compare(times map[string]map[string]float64) {
	p.models = len(times)
	for _, bySolver := range times {
		fastest := math.Inf(1)
		for _, seconds := range bySolver {
			fastest = min(fastest, seconds)
		}
		for solver, seconds := range bySolver {
			p.ratios[solver] = append(p.ratios[solver], seconds/fastest)
		}
	}
	for _, ratios := range p.ratios {
		slices.Sort(ratios)
	}
}
