package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Key is an option whose values have type T:
//
//	engine.Solve(ctx, problem, engine.Tolerance.Set(1e-8))
//	engine.Tolerance.Get(solver.Options())
type Key[T comparable] struct {
	entry  *optionEntry
	field  func(*nlp.Options) *T
	format func(T) string
}

// Set returns the setting of the option to value, which is checked when the
// setting is used.
func (k Key[T]) Set(value T) Setting { return Setting{k.entry.Name, k.format(value)} }

// Get returns the option's value in force.
func (k Key[T]) Get(options Options) T {
	values := options.values()
	return *k.field(&values)
}

// optionEntry is an option seen as text.
type optionEntry struct {
	OptionInfo
	store func(v *nlp.Options, text string) error
	text  func(v *nlp.Options) string
}

func newKey[T comparable](info OptionInfo, field func(*nlp.Options) *T, parse func(string) (T, error), format func(T) string) Key[T] {
	entry := &optionEntry{
		OptionInfo: info,
		store: func(v *nlp.Options, text string) (err error) {
			*field(v), err = parse(text)
			return err
		},
		text: func(v *nlp.Options) string { return format(*field(v)) },
	}
	return Key[T]{entry, field, format}
}

func number(info OptionInfo, field func(*nlp.Options) *float64) Key[float64] {
	return newKey(info, field, parsePositive, func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) })
}

func parsePositive(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !(v > 0) || math.IsInf(v, 0) {
		return 0, errors.New("must be a positive, finite number")
	}
	return v, nil
}

func count(info OptionInfo, field func(*nlp.Options) *int) Key[int] {
	return newKey(info, field, func(text string) (int, error) {
		v, err := parsePositive(text)
		if err != nil || v != math.Trunc(v) {
			return 0, errors.New("must be a positive whole number")
		}
		return int(min(v, math.MaxInt32)), nil
	}, strconv.Itoa)
}

func duration(info OptionInfo, field func(*nlp.Options) *time.Duration) Key[time.Duration] {
	return newKey(info, field, parseDuration, func(d time.Duration) string {
		if d <= 0 {
			return "none"
		}
		return d.String()
	})
}

func parseDuration(text string) (time.Duration, error) {
	if text == "none" {
		return 0, nil
	}
	if seconds, err := strconv.ParseFloat(text, 64); err == nil && !math.IsNaN(seconds) {
		if nanoseconds := math.Ceil(seconds * 1e9); nanoseconds > 0 && nanoseconds < math.MaxInt64 {
			return time.Duration(nanoseconds), nil
		}
		return 0, nil
	}
	d, err := time.ParseDuration(text)
	if err != nil {
		return 0, errors.New("must be a time such as 20s or 2m, or none")
	}
	return max(d, 0), nil
}

func choice[T ~string](info OptionInfo, field func(*nlp.Options) *T) Key[T] {
	return newKey(info, field, func(text string) (T, error) {
		// MinConNLP numbers its kinds of differences from 1, as their places here.
		if k, err := strconv.Atoi(text); err == nil && info.IMSL != "" && k > 0 && k < len(info.Choices) {
			text = info.Choices[k]
		}
		if !slices.Contains(info.Choices, text) {
			return "", fmt.Errorf("must be one of %s", strings.Join(info.Choices, ", "))
		}
		return T(text), nil
	}, func(v T) string { return string(v) })
}

func toggle(info OptionInfo, field func(*nlp.Options) *bool) Key[bool] {
	info.Default, info.Choices = "on", []string{"on", "off"}
	return newKey(info, field, func(text string) (bool, error) {
		switch text {
		case "on", "true", "yes", "1":
			return true, nil
		case "off", "false", "no", "0":
			return false, nil
		}
		return false, errors.New("must be on or off")
	}, func(on bool) string {
		if on {
			return "on"
		}
		return "off"
	})
}
