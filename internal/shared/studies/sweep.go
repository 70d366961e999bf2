package studies

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// Range is the parameter of a sweep, and its values.
type Range struct {
	Name   string
	Values []float64
}

const rangeForms = "write NAME=FROM..TO:COUNT or NAME=[A,B,C], as in volume=100..1000:10"

// ParseRange reads NAME=FROM..TO:COUNT or NAME=[A,B,C].
func ParseRange(text string) (r Range, err error) {
	name, values, _ := strings.Cut(text, "=")
	r.Name, values = strings.TrimSpace(name), strings.TrimSpace(values)
	inner, isList := strings.CutPrefix(values, "[")
	switch inner, closed := strings.CutSuffix(inner, "]"); {
	case r.Name != "" && isList && closed:
		r.Values, err = parseList(inner)
	case r.Name != "" && !isList && strings.Contains(values, ".."):
		r.Values, err = parseSpan(values)
	default:
		err = fmt.Errorf("%q is not a parameter with its values", text)
	}
	if err != nil {
		return Range{}, fmt.Errorf("%w; %s", err, rangeForms)
	}
	return r, nil
}

func parseList(text string) (values []float64, err error) {
	for item := range strings.SplitSeq(strings.TrimSuffix(strings.TrimSpace(text), ","), ",") {
		v, err := parseNumber(item)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}

func parseSpan(text string) ([]float64, error) {
	ends, counted, _ := strings.Cut(text, ":")
	if strings.Contains(ends, "...") {
		return nil, fmt.Errorf("%q has a dot too many", ends)
	}
	first, last, _ := strings.Cut(ends, "..")
	from, fromErr := parseNumber(first)
	to, toErr := parseNumber(last)
	if err := cmp.Or(fromErr, toErr); err != nil {
		return nil, err
	}
	count, err := strconv.Atoi(strings.TrimSpace(counted))
	if err != nil || count < 1 || count > MostRuns {
		return nil, fmt.Errorf("the number of values, after the colon, must be a whole number from 1 to a million, not %q", counted)
	}
	values := make([]float64, count)
	for k := range values {
		t := float64(k) / float64(max(count-1, 1))
		values[k] = tidy((1-t)*from+t*to, max(math.Abs(from), math.Abs(to)))
	}
	values[count-1], values[0] = to, from
	return values, nil
}

// tidy rounds away the error of a sum whose terms were of the given size, so that
// 0.3 is not 0.30000000000000004, and a whole number is whole.
func tidy(v, size float64) float64 {
	const digits = 14
	if v == 0 {
		return 0
	}
	kept := digits - int(math.Floor(math.Log10(size))-math.Floor(math.Log10(math.Abs(v))))
	if kept < 1 {
		return 0
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', kept, 64), 64) // it was a number before
	return v
}

func parseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, fmt.Errorf("%q is not a finite number", strings.TrimSpace(text))
	}
	return v, nil
}

// At returns the source for one value.
func (r Range) At(source problems.Source, value float64) problems.Source {
	return source.Set(r.Name, Exact(value))
}

// OfStart reports whether the parameter is a variable's start, which a warm start would undo.
func (r Range) OfStart() bool { return strings.HasSuffix(strings.ToLower(r.Name), ".start") }

// Sweep returns the sweep of a source over the range. The settings override the source's own.
func (r Range) Sweep(source problems.Source, settings []engine.Setting) study.Sweep {
	return study.Sweep{
		Values: r.Values,
		Cold:   r.OfStart(),
		Build: func(value float64) (engine.Problem, engine.Options, error) {
			problem, err := r.At(source, value).Compile()
			if err != nil {
				return engine.Problem{}, engine.Options{}, err
			}
			options, err := problem.Options.With(settings...)
			return problem.Problem, options, err
		},
	}
}

// Samples compiles the source for the least and the greatest value, between which
// a problem's size is likely to lie. If neither compiles it tries a few others, and
// if none does, the fault is not of one value: that is the error.
func (r Range) Samples(source problems.Source) (samples []*problems.Problem, err error) {
	const ends, others = 2, 16
	values := []float64{slices.Min(r.Values), slices.Max(r.Values)}
	for k := 0; k < len(r.Values); k += max(1, len(r.Values)/others) {
		values = append(values, r.Values[k])
	}
	for k, value := range values {
		problem, compileErr := r.At(source, value).Compile()
		if err = cmp.Or(err, compileErr); compileErr == nil {
			samples = append(samples, problem)
		}
		if k+1 >= ends && samples != nil {
			return samples, nil
		}
	}
	return nil, err
}
