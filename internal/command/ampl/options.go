package ampl

import (
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/logging"
)

const (
	clientFlag  = "-AMPL"
	writeFlag   = "-s"
	versionFlag = "-v"
	listFlag    = "-="
)

// optionVariables are read in this order. Pyomo sets the second, whose hyphen
// AMPL cannot write and some shells do not pass on.
var optionVariables = []string{underscored(version.Program) + "_options", version.Program + "_options"}

// ownOptions are those that the engine does not have.
var ownOptions = []engine.OptionInfo{
	{Name: "log", Default: "none", Meaning: "Write a session log to this file, for replay in the explorer."},
	{Name: "log-level", Default: "none", Meaning: "Report on standard output at this level: config, fine, finer or finest."},
	{Name: "wantsol", Default: "0", Meaning: "With 1, write the .sol file even without -AMPL."},
}

// request is what the command line and the environment ask for.
type request struct {
	stub         string
	wantSolution bool
	options      engine.Options
	logPath      string
	report       bool
	level        slog.Level
}

// parse reads the environment and then the arguments, so that these win.
func (r *request) parse(args []string, getenv func(string) string) error {
	r.level = engine.LevelConfig
	for _, variable := range optionVariables {
		if err := r.setAll(words(getenv(variable))); err != nil {
			return fmt.Errorf("in %s: %w", variable, err)
		}
	}
	rest := slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == clientFlag || arg == writeFlag })
	if len(rest) == 0 {
		return errors.New("no model is named; the form is " + version.Program + " STUB -AMPL [NAME=VALUE ...]")
	}
	r.stub = rest[0]
	err := r.setAll(rest[1:])
	r.wantSolution = r.wantSolution || len(rest) < len(args)
	return err
}

// word matches up to a space, except within quotes that open the word or its value.
var word = regexp.MustCompile(`(?:[^\s=]*=)?(?:"[^"]*"|'[^']*')|\S+`)

func words(text string) []string { return word.FindAllString(text, -1) }

func quoted(text string) bool { return strings.HasPrefix(text, `"`) || strings.HasPrefix(text, "'") }

// setAll takes NAME=VALUE and NAME VALUE, in one word or spread over several.
func (r *request) setAll(list []string) error {
	for len(list) > 0 {
		name, value := strings.TrimSpace(list[0]), ""
		list = list[1:]
		if at := strings.IndexAny(name, "= "); at >= 0 {
			name, value = name[:at], strings.TrimSpace(name[at:])
		}
		if value == "" && len(list) > 0 && strings.HasPrefix(list[0], "=") {
			value, list = list[0], list[1:]
		}
		value = strings.TrimSpace(strings.TrimPrefix(value, "="))
		if value == "" && len(list) > 0 && (quoted(list[0]) || !strings.Contains(list[0], "=")) {
			value, list = list[0], list[1:]
		}
		if err := r.set(name, value); err != nil {
			return err
		}
	}
	return nil
}

func (r *request) set(name, value string) (err error) {
	if err := checkName(name); err != nil {
		return err
	}
	if value == "" {
		return fmt.Errorf("option %s needs a value", name)
	}
	if quoted(value) {
		var closed bool
		if value, closed = strings.CutSuffix(value[1:], value[:1]); !closed {
			return fmt.Errorf("the value of option %s lacks its closing quote", name)
		}
	}
	switch underscored(name) {
	case "log":
		r.logPath = value
	case "log_level":
		r.report = true
		r.level, err = logging.ParseLevel(value)
	case "wantsol":
		if r.wantSolution, err = strconv.ParseBool(value); err != nil {
			return fmt.Errorf("option wantsol must be 0 or 1, not %q", value)
		}
	default:
		r.options, err = r.options.With(engine.Setting{Name: name, Value: value})
	}
	return err
}

// checkName suggests the option that an unknown name misspells or begins, as
// Ipopt's tol and max_iter do ours.
func checkName(name string) error {
	var known []string
	for _, option := range allOptions() {
		known = append(known, underscored(option.Name))
	}
	if slices.Contains(known, underscored(name)) {
		return nil
	}
	meant := wording.Nearest(underscored(name), known)
	// The start of a name beats a near miss: max_iter is nearer to max_time.
	if k := slices.IndexFunc(known, func(full string) bool { return strings.HasPrefix(full, underscored(name)) }); k >= 0 && name != "" {
		meant = known[k]
	}
	hint := ""
	if meant != "" {
		hint = "did you mean " + meant + "? "
	}
	return fmt.Errorf("there is no option %q; %s'%s %s' lists them", name, hint, version.Program, listFlag)
}

func allOptions() []engine.OptionInfo { return slices.Concat(engine.OptionTable(), ownOptions) }

func underscored(name string) string { return strings.ReplaceAll(strings.ToLower(name), "-", "_") }

func optionList() string {
	const nameWidth, width = 20, 80
	var lines []string
	for _, option := range allOptions() {
		text := option.Meaning
		if len(option.Choices) > 0 {
			text += " One of " + strings.Join(option.Choices, ", ") + "."
		}
		name := fmt.Sprintf("%-*s", nameWidth, underscored(option.Name))
		lines = append(lines, wording.Hang(name, text+" Default: "+option.Default+".", width)...)
	}
	return strings.Join(lines, "\n")
}
