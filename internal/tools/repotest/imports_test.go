package repotest

import (
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

const (
	module = "github.com/minconnlp/minconnlp-tui"
	top    = "../../.."
)

type goPackage struct {
	ImportPath, Name, Export string
	Standard                 bool
	Imports, Deps, CgoFiles  []string
}

// listPackages returns the module's packages and all that they depend on.
func listPackages(t *testing.T, flags ...string) (packages []goPackage) {
	t.Helper()
	command := exec.CommandContext(t.Context(), "go", slices.Concat([]string{"list", "-buildvcs=false", "-deps", "-json"}, flags, []string{"./..."})...)
	command.Dir, command.Stderr = top, os.Stderr
	output, err := command.Output()
	testkit.NoError(t, err)
	for decoder := json.NewDecoder(strings.NewReader(string(output))); decoder.More(); {
		var p goPackage
		testkit.NoError(t, decoder.Decode(&p))
		packages = append(packages, p)
	}
	return packages
}

// under reports whether path is one of the roots, or inside one. A root may leave out the module.
func under(path string, roots ...string) bool {
	return slices.ContainsFunc(roots, func(root string) bool {
		return strings.HasPrefix(path+"/", root+"/") || strings.HasPrefix(path+"/", module+"/"+root+"/")
	})
}

// engineParts says which of the engine's other parts each may import, besides its algebra.
var engineParts = map[string]string{
	"dense": "", "sparse": "", "nlp": "",
	"nlptest":     "nlp subproblem",
	"subproblem":  "nlp",
	"activeset":   "nlp",
	"denseqp":     "nlp subproblem activeset",
	"nonsmooth":   "nlp activeset",
	"linesearch":  "nlp subproblem",
	"barrier":     "nlp subproblem linesearch sparse",
	"kkt":         "nlp subproblem",
	"newton":      "nlp sparse",
	"gaussnewton": "nlp",
	"certificate": "nlp kkt linesearch newton",
	"sqp":         "nlp subproblem linesearch sparse barrier kkt newton gaussnewton certificate nonsmooth",
	"diagnose":    "nlp subproblem kkt sparse",
	"checkpoint":  "nlp subproblem kkt sqp denseqp barrier",
}

func TestThePartsOfTheEngineImportOnlyThoseBelowThem(t *testing.T) {
	const parts = module + "/engine/internal/"
	for _, p := range listPackages(t) {
		name, isPart := strings.CutPrefix(p.ImportPath, parts)
		allowed, listed := engineParts[name]
		if isPart && !listed {
			t.Errorf("%s is missing from engineParts", name)
		}
		for _, imported := range p.Imports {
			if other, ok := strings.CutPrefix(imported, parts); isPart && ok && !slices.Contains(strings.Fields("dense "+allowed), other) {
				t.Errorf("%s imports %s", name, other)
			}
		}
	}
}

func TestImportsPointOneWay(t *testing.T) {
	terminals := []string{"tui", "internal/command/cli", "github.com/charmbracelet/bubbletea", "github.com/charmbracelet/lipgloss", "golang.org/x/term", "github.com/spf13"}
	forbidden := map[string][]string{
		"problems":             append([]string{"logging"}, terminals...),
		"logging":              append([]string{"problems"}, terminals...),
		"tui":                  {"internal/command/cli", "github.com/spf13"},
		"internal/command/cli": {"internal/tools/testkit", "internal/tools/terminal", "testing"},
	}
	packages := listPackages(t)
	standard := map[string]bool{}
	for _, p := range packages {
		standard[p.ImportPath] = p.Standard
		if !p.Standard && len(p.CgoFiles) > 0 {
			t.Errorf("%s uses cgo", p.ImportPath)
		}
	}
	for _, p := range packages {
		for _, dep := range p.Deps {
			for root, banned := range forbidden {
				if under(p.ImportPath, root) && under(dep, banned...) && !p.Standard {
					t.Errorf("%s depends on %s", p.ImportPath, dep)
				}
			}
			if under(p.ImportPath, "engine") && !standard[dep] && !under(dep, "engine", "internal/shared/study", "gonum.org/v1/gonum") {
				t.Errorf("%s depends on %s; the engine may have gonum alone", p.ImportPath, dep)
			}
		}
		for _, imported := range p.Imports {
			if p.ImportPath == module && !standard[imported] && !under(imported, "internal/command/cli", "internal/command/quietstart") {
				t.Errorf("main imports %s; it should only call internal/command/cli", imported)
			}
		}
	}
}
