package repotest

import (
	"encoding/json"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/command/cli"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// TestSurface guards all that users may rely on. A line may be added, with
//
//	go test ./internal/tools/repotest -run Surface -update
//
// but one that goes or changes breaks somebody's program.
func TestSurface(t *testing.T) {
	lines := slices.Concat(goSurface(t), commandSurface(t), optionSurface(), resultSurface(t), studySurface(t), csvSurface(t))
	slices.Sort(lines)
	testkit.Golden(t, top+"/testdata/surface.txt", strings.Join(lines, "\n")+"\n")
}

// output returns what a successful command prints.
func output(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if code := cli.Run(t.Context(), args, &stdout, &stderr); code != 0 {
		t.Fatalf("%q: exit code %d\n%s", args, code, stderr.String())
	}
	return stdout.String()
}

func goSurface(t *testing.T) (lines []string) {
	packages := listPackages(t, "-export")
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(packages[slices.IndexFunc(packages, func(p goPackage) bool { return p.ImportPath == path })].Export)
	})
	for _, p := range packages {
		if !under(p.ImportPath, module) || p.Name == "main" || strings.Contains(p.ImportPath, "/internal/") {
			continue
		}
		checked, err := compiled.Import(p.ImportPath)
		testkit.NoError(t, err)
		for _, name := range checked.Scope().Names() {
			if object := checked.Scope().Lookup(name); object.Exported() {
				for _, line := range describe(object) {
					lines = append(lines, "go "+p.Name+"."+name+line)
				}
			}
		}
	}
	return lines
}

// spell leaves out the names of a function's parameters, on which no caller depends.
func spell(t types.Type) string {
	if signature, ok := t.(*types.Signature); ok {
		unnamed := func(tuple *types.Tuple) *types.Tuple {
			var list []*types.Var
			for v := range tuple.Variables() {
				list = append(list, types.NewParam(token.NoPos, nil, "", v.Type()))
			}
			return types.NewTuple(list...)
		}
		t = types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}

// describe returns what follows an object's name: a line for itself, and one for each field and method.
func describe(object types.Object) (lines []string) {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf(" const %s = %s", spell(object.Type()), object.Val().ExactString())}
	case *types.Var:
		return []string{" var " + spell(object.Type())}
	case *types.Func:
		return []string{" " + spell(object.Type())}
	}
	receiver := types.Type(types.NewPointer(object.Type()))
	switch underlying := object.Type().Underlying().(type) {
	case *types.Struct:
		lines = append(lines, " type struct")
		for k := range underlying.NumFields() {
			if field := underlying.Field(k); field.Exported() {
				lines = append(lines, strings.TrimSpace(fmt.Sprintf(".%s field %s %s", field.Name(), spell(field.Type()), underlying.Tag(k))))
			}
		}
	case *types.Interface:
		lines, receiver = append(lines, " type interface"), object.Type()
	default:
		lines = append(lines, " type "+spell(underlying))
	}
	for method := range types.NewMethodSet(receiver).Methods() {
		if method.Obj().Exported() {
			lines = append(lines, "."+method.Obj().Name()+" "+spell(method.Type()))
		}
	}
	return lines
}

// offered returns what Tab would offer after the words, without the directive that ends it.
func offered(t *testing.T, words ...string) []string {
	names := strings.Fields(output(t, append([]string{"__completeNoDesc"}, words...)...))
	return names[:len(names)-1]
}

func commandSurface(t *testing.T) (lines []string) {
	for _, flag := range offered(t, "-") {
		lines = append(lines, "flag "+flag)
	}
	for _, command := range offered(t, "help", "") {
		lines = append(lines, "command "+command)
		for _, flag := range offered(t, command, "-") {
			lines = append(lines, "command "+command+" "+flag)
		}
	}
	return lines
}

func optionSurface() (lines []string) {
	for _, option := range engine.OptionTable() {
		lines = append(lines, "option "+option.Name)
		for _, choice := range option.Choices {
			lines = append(lines, "option "+option.Name+" = "+choice)
		}
	}
	return lines
}

func resultSurface(t *testing.T) []string {
	return fieldsOf(t, "json result", output(t, "solve", "hs071", "--json"))
}

// studySurface returns the fields that the studies add to a result, and the titles of a sweep.
func studySurface(t *testing.T) []string {
	var remedied strings.Builder
	cli.Run(t.Context(), []string{"solve", "bad-start", "--json", "--remedies"}, &remedied, io.Discard)
	sweep := []string{"sweep", "can", "--over", "volume=[330]"}
	titles, _, _ := strings.Cut(output(t, sweep...), "\n")
	lines, plain := []string{"csv sweep " + titles}, resultSurface(t)
	for _, text := range []string{output(t, "solve", "can", "--json", "--starts", "2"), output(t, append(sweep, "--json")...), remedied.String()} {
		lines = append(lines, fieldsOf(t, "json result", text)...)
	}
	return slices.DeleteFunc(lines, func(line string) bool { return slices.Contains(plain, line) })
}

// fieldsOf returns the path of each field in a JSON text.
func fieldsOf(t *testing.T, root, text string) []string {
	var value any
	testkit.NoError(t, json.Unmarshal([]byte(text), &value))
	paths := map[string]bool{}
	var visit func(path string, value any)
	visit = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for name, field := range value {
				visit(path+"."+name, field)
			}
		case []any:
			for _, item := range value {
				visit(path+"[]", item)
			}
		default:
			paths[path] = true
		}
	}
	visit(root, value)
	return slices.Sorted(maps.Keys(paths))
}

func csvSurface(t *testing.T) []string {
	titles, _, _ := strings.Cut(output(t, "export", sampleLog, "--format", "csv"), "\n")
	return []string{"csv " + titles}
}
