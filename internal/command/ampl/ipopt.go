package ampl

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/nlheader"
)

// ipoptNameList holds the options of Ipopt 3.14, with those of the linear solvers
// that only some builds have.
//
//go:embed ipopt_names.txt
var ipoptNameList string

func ipoptNames() []string { return strings.Fields(ipoptNameList) }

// isIpoptOption also knows the prefix that confines an option to Ipopt's restoration phase.
func isIpoptOption(name string) bool {
	return slices.Contains(ipoptNames(), strings.TrimPrefix(name, "resto."))
}

const (
	optionFileName    = "option_file_name"
	defaultOptionFile = "ipopt.opt"
	userScaling       = "user-scaling"
	noScaling         = "none"
	// defaultViolationTolerance is Ipopt's constr_viol_tol.
	defaultViolationTolerance = 1e-4
)

var (
	hessianChoices = []string{"exact", "limited-memory"}
	scalingChoices = []string{noScaling, userScaling, "gradient-based", "equilibration-based"}
)

// usedIpoptOptions are those that have a meaning here.
var usedIpoptOptions = []engine.OptionInfo{
	{Name: "tol", Meaning: "Ipopt's name for tolerance."},
	{Name: "max_iter", Meaning: "Ipopt's name for max_iterations. With 0, only evaluate the start."},
	{Name: "max_cpu_time", Meaning: "Ipopt's name for max_time, in seconds."},
	{Name: "max_wall_time", Meaning: "The same. The shorter of the two applies."},
	{Name: "constr_viol_tol", Meaning: "Ipopt's name for violation_bound."},
	{Name: "hessian_approximation", Choices: hessianChoices, Meaning: "Ipopt's name for hessian; limited-memory is quasi-newton."},
	{Name: "nlp_scaling_method", Choices: scalingChoices, Default: userScaling,
		Meaning: "Only user-scaling applies the suffix scaling_factor. None turns scaling off."},
	{Name: "obj_scaling_factor", Meaning: "A negative one reverses the goal."},
	{Name: "warm_start_init_point", Default: "yes", Meaning: "Use the starting duals and the suffixes ipopt_zL_in and ipopt_zU_in."},
	{Name: "print_level", Default: "5", Meaning: "With 0, print only the message; from 1, notes and the diagnosis; " +
		"with 5, the iterations; from 6 to 12, the full report in growing detail."},
	{Name: optionFileName, Default: defaultOptionFile, Meaning: "Read more options from this file, if it exists."},
}

// ipoptOptions holds what was asked for in Ipopt's names.
type ipoptOptions struct {
	settings           []engine.Setting
	cpuTime, wallTime  float64 // in seconds
	startOnly          bool    // max_iter is 0, which the engine has no setting for
	violationTolerance float64 // for each constraint, in the model's units
	scalingMethod      string
	negateObjective    bool
	warmStart          bool
	printLevel         int
	optionFile         string
	unused             []string
}

func defaultIpoptOptions() ipoptOptions {
	return ipoptOptions{
		cpuTime: math.Inf(1), wallTime: math.Inf(1), violationTolerance: defaultViolationTolerance,
		scalingMethod: userScaling, warmStart: true, printLevel: printIterations, optionFile: defaultOptionFile,
	}
}

func (o *ipoptOptions) setIpopt(name, value string) (err error) {
	switch name {
	case "tol":
		var tolerance float64
		tolerance, err = positiveNumber(name, value)
		o.settings = append(o.settings, engine.Tolerance.Set(tolerance))
	case "constr_viol_tol":
		o.violationTolerance, err = positiveNumber(name, value)
		o.settings = append(o.settings, engine.ViolationBound.Set(o.violationTolerance))
	case "max_iter", "maxit":
		var limit int
		limit, err = wholeNumber(name, value, mostWhole)
		o.settings, o.startOnly = append(o.settings, engine.MaxIterations.Set(max(limit, 1))), limit == 0
	case "max_cpu_time":
		o.cpuTime, err = seconds(name, value)
	case "max_wall_time":
		o.wallTime, err = seconds(name, value)
	case "hessian_approximation":
		source := engine.QuasiNewton
		if value, err = oneOf(name, value, hessianChoices); value == "exact" {
			source = engine.ExactHessian
		}
		o.settings = append(o.settings, engine.Hessian.Set(source))
	case "nlp_scaling_method":
		o.scalingMethod, err = oneOf(name, value, scalingChoices)
	case "obj_scaling_factor":
		factor, _ := nlheader.ParseReal(value)
		if o.negateObjective = factor < 0; !o.negateObjective {
			o.leaveUnused(name)
		}
	case "warm_start_init_point":
		o.warmStart, err = yesOrNo(name, value)
	case "print_level", "outlev":
		o.printLevel, err = wholeNumber(name, value, printMost)
	case optionFileName:
		o.optionFile = value
	default:
		o.leaveUnused(name)
	}
	return err
}

func (o *ipoptOptions) leaveUnused(name string) {
	if !slices.Contains(o.unused, name) { // Pyomo sends every option twice
		o.unused = append(o.unused, name)
	}
}

// translated returns the settings that Ipopt's options amount to.
func (o *ipoptOptions) translated() []engine.Setting {
	settings := slices.Clone(o.settings)
	if limit := min(o.cpuTime, o.wallTime); finite(limit) {
		const shortest = 1e-9 // to the engine, 0 is no limit
		settings = append(settings, engine.Setting{Name: "max-time", Value: exact(max(limit, shortest))})
	}
	if o.scalingMethod == noScaling {
		settings = append(settings, engine.Scaling.Set(false))
	}
	return settings
}

// reportLevel returns the level of the full report, if print_level asks for one.
func (o *ipoptOptions) reportLevel() (level slog.Level, asked bool) {
	switch {
	case o.printLevel >= printFinest:
		return engine.LevelFinest, true
	case o.printLevel >= printFiner:
		return engine.LevelFiner, true
	}
	return engine.LevelFine, o.printLevel >= printFine
}

// readOptionFile reads the options file. Ipopt passes over one that does not
// exist, so scripts rely on that.
func (r *request) readOptionFile() error {
	path := r.optionFile
	if path == "" {
		return nil
	}
	text, err := readText(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && path == defaultOptionFile:
		return nil
	case errors.Is(err, fs.ErrNotExist):
		r.notes = append(r.notes, "The options file "+path+" does not exist, so no options come from it.")
		return nil
	case err == nil:
		err = r.setAll(wordsOfFile(text))
	}
	if err != nil {
		return fmt.Errorf("in the options file %s: %w", path, err)
	}
	if path == defaultOptionFile {
		r.notes = append(r.notes, "Options were read from "+path+" in the working folder.")
	}
	return nil
}

func readText(path string) (string, error) {
	const longest = 1 << 20 // all of Ipopt's options with their documentation take a tenth of it
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, longest+1))
	if len(data) > longest || slices.Contains(data, 0) {
		return "", errors.New("this is not a list of options in plain text (ASCII or UTF-8)")
	}
	return string(data), err
}
