package ampl

import (
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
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

// defaultIterations is Ipopt's default. Nobody watches a script's solve, to let it go on.
const defaultIterations = 3000

// optionVariables are read in this order. Pyomo sets the first or the last, whose
// hyphen AMPL cannot write and some shells do not pass on.
var optionVariables = []string{"ipopt_options", underscored(version.Program) + "_options", version.Program + "_options"}

// ownOptions are those that the engine does not have.
var ownOptions = []engine.OptionInfo{
	{Name: "log", Default: "none", Meaning: "Write a session log to this file, for replay in the explorer."},
	{Name: "log-level", Default: "none", Meaning: "Print the full report at this level: config, fine, finer or finest."},
	{Name: "objno", Default: "1", Meaning: "The objective to use, counted from 1. With 0, look for a feasible point."},
	{Name: "relax-integrality", Default: "0", Meaning: "With 1, treat integer variables as continuous."},
	{Name: "starts", Default: "1", Meaning: "Solve from this many starts, the first of them the model's own, and answer with the best."},
	{Name: "seed", Default: "1", Meaning: "The seed for the choice of starts."},
	{Name: "jobs", Default: "the number of cores", Meaning: "Maximum number of starts that are solved at once. The answer does not depend on it."},
	{Name: "wantsol", Default: "0", Meaning: "The sum of: 1, write the .sol file even without -AMPL; 2, print the values; " +
		"4, print the duals; 8, do not print the message."},
}

// wantsol is the value of the option of that name.
type wantsol int

const (
	wantFile wantsol = 1 << iota
	wantValues
	wantDuals
	wantNoMessage
	wantsolEnd
)

// request is what the command line, the environment and an options file ask for.
type request struct {
	ipoptOptions
	stub             string
	wanted           wantsol
	options          engine.Options // those given by our names, which win over Ipopt's
	objective        int            // counted from 1
	relaxIntegrality bool
	multistart       study.Multistart
	logPath          string
	report           bool
	level            slog.Level
	notes            []string
}

// parse reads the environment, the arguments and the options file. As with Ipopt,
// each wins over those before it.
func (r *request) parse(args []string, getenv func(string) string) error {
	r.ipoptOptions, r.objective, r.level = defaultIpoptOptions(), 1, engine.LevelConfig
	r.multistart = study.Multistart{Runner: study.Runner{Jobs: runtime.GOMAXPROCS(0)}, Seed: studies.DefaultSeed}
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
	if err := r.setAll(rest[1:]); err != nil {
		return err
	}
	if err := r.readOptionFile(); err != nil {
		return err
	}
	if len(rest) < len(args) {
		r.wanted |= wantFile
	}
	if level, asked := r.reportLevel(); asked && !r.report {
		r.level, r.report = level, true
	}
	if len(r.unused) > 0 {
		r.notes = append(r.notes, "Unused options of Ipopt: "+strings.Join(r.unused, ", ")+".")
	}
	return nil
}

// engineOptions returns all the options for the solver.
func (r *request) engineOptions() (engine.Options, error) {
	defaults := []engine.Setting{engine.MaxIterations.Set(defaultIterations)}
	return engine.Options{}.With(slices.Concat(defaults, r.translated(), r.options.Settings())...)
}

func (r *request) setAll(list []string) error {
	for len(list) > 0 {
		var name, value string
		name, value, list = nextOption(list)
		if err := r.set(name, value); err != nil {
			return err
		}
	}
	return nil
}

func (r *request) set(given, value string) (err error) {
	name := underscored(given)
	own := slices.Contains(ownNames(), name)
	if !own && !isIpoptOption(name) {
		return unknownOption(given)
	}
	if value, err = unquote(name, value); err != nil {
		return err
	}
	if !own {
		return r.setIpopt(name, value)
	}
	switch name {
	case "log":
		r.logPath = value
	case "log_level":
		r.report = true
		r.level, err = logging.ParseLevel(value)
	case "objno":
		r.objective, err = wholeNumber(name, value, mostWhole)
	case "relax_integrality":
		r.relaxIntegrality, err = yesOrNo(name, value)
	case "starts":
		r.multistart.Starts, err = wholeNumber(name, value, studies.MostRuns)
	case "jobs":
		r.multistart.Jobs, err = wholeNumber(name, value, mostWhole)
	case "seed":
		var seed int
		seed, err = wholeNumber(name, value, mostWhole)
		r.multistart.Seed = uint64(seed)
	case "wantsol":
		r.wanted, err = parseWantsol(value)
	default:
		r.options, err = r.options.With(engine.Setting{Name: name, Value: value})
	}
	return err
}

func parseWantsol(value string) (wantsol, error) {
	if on, err := strconv.ParseBool(value); err == nil && on {
		return wantFile, nil
	} else if err == nil {
		return 0, nil
	}
	bits, err := wholeNumber("wantsol", value, int(wantsolEnd)-1)
	return wantsol(bits), err
}

// unknownOption suggests the option that a name misspells or begins.
func unknownOption(name string) error {
	hint := ""
	if meant := wording.Nearest(underscored(name), slices.Concat(ownNames(), ipoptNames())); meant != "" {
		hint = "did you mean " + meant + "? "
	}
	return fmt.Errorf("there is no option %q; %s'%s %s' lists them", name, hint, version.Program, listFlag)
}

func ownNames() (names []string) {
	for _, option := range slices.Concat(engine.OptionTable(), ownOptions) {
		names = append(names, underscored(option.Name))
	}
	return names
}

func optionList() string {
	const nameWidth, width = 23, 80
	var lines []string
	for _, option := range slices.Concat(engine.OptionTable(), ownOptions, usedIpoptOptions) {
		text := option.Meaning
		if len(option.Choices) > 0 {
			text += " One of " + strings.Join(option.Choices, ", ") + "."
		}
		if option.Name == engine.MaxIterations.Set(defaultIterations).Name {
			option.Default = strconv.Itoa(defaultIterations)
		}
		if option.Default != "" {
			text += " Default: " + option.Default + "."
		}
		lines = append(lines, wording.Hang(fmt.Sprintf("%-*s", nameWidth, underscored(option.Name)), text, width)...)
	}
	return strings.Join(append(lines, "", "Ipopt's other options are accepted, and not used."), "\n")
}
