package ampl

import (
	"fmt"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestRecognises(t *testing.T) {
	for line, want := range map[string]bool{
		"m.nl -AMPL": true, "m -AMPL a=1": true, "-AMPL m": true, "-v": true, "-=": true, "-s m": true, "m -s": true, "m wantsol=1": true,
		"": false, "m.nl": false, "solve m.nl --json": false, "--version": false, "solve -v": false, "solve m --set n=2": false,
	} {
		if Recognises(strings.Fields(line)) != want {
			t.Errorf("%q: want %t", line, want)
		}
	}
}

type environment map[string]string

func (e environment) get(name string) string { return e[name] }

func TestOptionsAsEachClientSendsThem(t *testing.T) {
	const want = `m true [{tolerance 1e-08} {max-iterations 7} {scaling off}] C:\my runs\a=b.jsonl`
	for client, c := range map[string]struct {
		args []string
		env  environment
	}{
		"Pyomo": {
			[]string{"m", "-AMPL", "tolerance=1e-08", `log=C:\my runs\a=b.jsonl`, "max_iterations=7", "scaling=False"},
			environment{"minconnlp-tui_options": `tolerance=1e-08 log="C:\my runs\a=b.jsonl" max_iterations=7 scaling=False`},
		},
		"JuMP": {args: []string{"m", "-AMPL", `scaling="off"`, `log="C:\my runs\a=b.jsonl"`, "max_iterations 7", "tolerance=1.0e-8"}},
		"AMPL": {
			[]string{"m", "-AMPL"},
			environment{"minconnlp_tui_options": "tolerance = 1e-8\n\tMax_Iterations 7 scaling= 0 log ='C:\\my runs\\a=b.jsonl'"},
		},
		"arguments win": {
			[]string{"-s", "m", "max-iterations", "7", "tolerance=1e-8", "wantsol=0"},
			environment{"minconnlp_tui_options": `max_iterations=1 scaling=on log "C:\my runs\a=b.jsonl"`, "minconnlp-tui_options": "scaling=off"},
		},
	} {
		t.Run(client, func(t *testing.T) {
			var r request
			testkit.NoError(t, r.parse(c.args, c.env.get))
			testkit.Equal(t, fmt.Sprintf("%s %t %v %s", r.stub, r.wanted&wantFile != 0, r.options.Settings(), r.logPath), want)
		})
	}
}

func TestBadOptions(t *testing.T) {
	for options, want := range map[string]string{
		"max_itre=5":                  `there is no option "max_itre"; did you mean max_iter?`,
		"mu_strateggy=adaptive":       "did you mean mu_strategy?",
		"max_iter=2.5":                "option max_iter must be a whole number",
		"tol=0":                       "option tol must be a positive",
		"max_cpu_time=-1":             "option max_cpu_time must be a number of seconds",
		"print_level=13":              "option print_level must be a whole number from 0 to 12",
		"nlp_scaling_method=user":     "must be one of none, user-scaling",
		"warm_start_init_point=maybe": "must be yes or no",
		"tolerence=1":                 "did you mean tolerance?",
		"presolve=1":                  `there is no option "presolve"; 'minconnlp-tui -=' lists them`,
		"=":                           `there is no option ""`,
		"tolerance=-1":                "option tolerance must be a positive",
		"tolerance":                   "option tolerance needs a value",
		"log= tolerance=1":            "option log needs a value",
		`log="my log`:                 "lacks its closing quote",
		"log_level=chatty":            "the log level must be",
		"wantsol=16":                  "option wantsol must be a whole number from 0 to 15",
		"max_iterations=2 3":          `there is no option "3"`,
	} {
		err := new(request).parse([]string{"m", "-AMPL"}, environment{"minconnlp_tui_options": options}.get)
		testkit.ErrorContains(t, err, "in minconnlp_tui_options: ", want)
	}
}
