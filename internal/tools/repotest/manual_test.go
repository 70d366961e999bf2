package repotest

import (
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/command/cli"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/tui"
)

const sampleLog = top + "/testdata/session-v1.jsonl"

var (
	fenced  = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	span    = regexp.MustCompile("`[^`\n]*`")
	link    = regexp.MustCompile(`\]\(([^)\s]+)[^)]*\)|(?:src|srcset|href)="([^"]+)"|(?m:^\[[^]]+\]: +(\S+))`)
	heading = regexp.MustCompile(`(?m)^#+ +(.*)$`)
	noSlug  = regexp.MustCompile(`[^\pL\pN _-]`)
)

func readPage(t *testing.T, path ...string) string {
	t.Helper()
	return strings.ReplaceAll(testkit.ReadFile(t, path...), "\r\n", "\n")
}

// pages returns the paths of the manual's pages that match the patterns.
func pages(t *testing.T, patterns ...string) (paths []string) {
	for _, pattern := range patterns {
		found, err := filepath.Glob(filepath.Join(top, pattern))
		testkit.NoError(t, err)
		paths = append(paths, found...)
	}
	return paths
}

// blocks returns a page's fenced blocks in one language.
func blocks(page, language string) (texts []string) {
	for _, match := range fenced.FindAllStringSubmatch(page, -1) {
		if match[1] == language {
			texts = append(texts, match[2])
		}
	}
	return texts
}

func hasAnchor(page, anchor string) bool {
	return slices.ContainsFunc(heading.FindAllStringSubmatch(fenced.ReplaceAllString(page, ""), -1), func(match []string) bool {
		return strings.ReplaceAll(noSlug.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-") == anchor
	})
}

func TestLinksAndPicturesResolve(t *testing.T) {
	for _, path := range pages(t, "README.md", "docs/*.md") {
		prose := span.ReplaceAllString(fenced.ReplaceAllString(readPage(t, path), ""), "")
		for _, match := range link.FindAllStringSubmatch(prose, -1) {
			address, err := url.Parse(strings.Join(match[1:], ""))
			testkit.NoError(t, err)
			if address.IsAbs() {
				continue
			}
			target := path
			if address.Path != "" {
				target = filepath.Join(filepath.Dir(path), address.Path)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: there is no %s", filepath.Base(path), address.Path)
			} else if address.Fragment != "" && !hasAnchor(readPage(t, target), address.Fragment) {
				t.Errorf("%s: no heading matches %s", filepath.Base(path), address)
			}
		}
	}
}

var (
	// example captures a command line's arguments up to a pipe or a comment, and the exit code that the comment states.
	example     = regexp.MustCompile(`(?m)^ *(?:\$ )?(?:minconnlp-tui|go run \.)(?: +([^|#\n]*)|$)(?:.*exits (\d))?`)
	placeholder = regexp.MustCompile(`\b(PROBLEM|FILE|SESSION)\b`)
	word        = regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)
	namedFile   = regexp.MustCompile(`^# (\S+\.(?:toml|csv|py))\b`)
	figure      = regexp.MustCompile(`-?\d[\d.e+-]*(?:[µm]?s\b)?`)
)

// TestTheManualsCommandsRun runs each page's commands in order, in an empty folder.
// A block that begins with a name, as in "# box.toml", is there as a file. A command must
// succeed, unless its comment says "exits 1" or the like. The explorer must get as far as
// asking for a terminal.
func TestTheManualsCommandsRun(t *testing.T) {
	log, ran := readPage(t, sampleLog), 0
	for _, path := range pages(t, "README.md", "docs/*.md") {
		if filepath.Base(path) == "tutorial.md" {
			continue // package tui follows it in a terminal
		}
		page := readPage(t, path)
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Chdir(t.TempDir())
			for _, text := range slices.Concat(blocks(page, "toml"), blocks(page, "csv"), blocks(page, "python")) {
				if match := namedFile.FindStringSubmatch(text); match != nil {
					testkit.NoError(t, os.WriteFile(match[1], []byte(text), 0o666))
				}
			}
			var printed string
			for _, match := range example.FindAllStringSubmatch(page, -1) {
				if !placeholder.MatchString(match[1]) && (!strings.Contains(match[1], "python3") || exec.Command("python3", "-V").Run() == nil) {
					printed += runExample(t, arguments(match[1]), max(match[2], "0"), log)
					ran++
				}
			}
			for _, text := range blocks(page, "console") {
				wantTranscript(t, printed, text)
			}
		})
	}
	if ran == 0 {
		t.Error("no command was found")
	}
}

// runExample returns what a command prints. One that replays a log is given this one.
func runExample(t *testing.T, args []string, exitCode, log string) string {
	t.Helper()
	if len(args) > 1 && args[0] == "replay" {
		testkit.NoError(t, os.WriteFile(args[1], []byte(log), 0o666))
	}
	var stdout, stderr strings.Builder
	if code := cli.Run(t.Context(), args, &stdout, &stderr); fmt.Sprint(code) != exitCode && !strings.Contains(stderr.String(), tui.ErrNoTerminal.Error()) {
		t.Errorf("%q: exit code %d\n%s", args, code, stderr.String())
	}
	return stdout.String()
}

// wantTranscript checks that a transcript's lines were printed. It passes over the figures, and
// the indented sentences, which depend on the processor's rounding.
func wantTranscript(t *testing.T, printed, transcript string) {
	t.Helper()
	shape := func(text string) string { return strings.Join(strings.Fields(figure.ReplaceAllString(text, "0")), " ") }
	for line := range strings.Lines(transcript) {
		if !strings.ContainsRune("$… ", []rune(line)[0]) {
			testkit.Contains(t, shape(printed), shape(line))
		}
	}
}

func TestTheHelpsExamplesRun(t *testing.T) {
	log := readPage(t, sampleLog)
	for _, command := range append(offered(t, "help", ""), "") {
		t.Chdir(t.TempDir())
		_, examples, _ := strings.Cut(output(t, strings.Fields("help "+command)...), "\nExamples:\n")
		examples, _, _ = strings.Cut(examples, "\n\n")
		for _, match := range example.FindAllStringSubmatch(examples, -1) {
			line, _, _ := strings.Cut(strings.TrimPrefix(match[0], "  minconnlp-tui"), "   ") // a description may follow
			runExample(t, arguments(line), max(match[2], "0"), log)
		}
	}
}

// Running them would take minutes.
func TestTheBenchmarksThatThePagesNameExist(t *testing.T) {
	commands := regexp.MustCompile(`(?m)^go test (\S+) .*-bench '?([\w|]+)`).FindAllStringSubmatch(readPage(t, top, "docs/maintaining.md"), -1)
	for _, match := range commands {
		var sources string
		for _, path := range pages(t, match[1]+"/*_test.go") {
			sources += readPage(t, path)
		}
		for name := range strings.SplitSeq(match[2], "|") {
			if !strings.Contains(sources, "func Benchmark"+name+"(") {
				t.Errorf("%s has no benchmark %s", match[1], name)
			}
		}
	}
	if len(commands) == 0 {
		t.Error("no command was found")
	}
}

// arguments splits a line as a shell would, and leaves out its redirections.
func arguments(line string) (args []string) {
	for _, arg := range word.FindAllString(line, -1) {
		if strings.HasPrefix(arg, ">") || strings.HasPrefix(arg, "2>") {
			break
		}
		args = append(args, strings.Trim(arg, `'"`))
	}
	return args
}

// The page quotes the recorded log, since a fresh solve's digits may change.
func TestQuotedOutputIsReal(t *testing.T) {
	printed := "\n" + output(t, "export", sampleLog) + output(t, "export", sampleLog, "--log-level", "finest") +
		output(t, "export", sampleLog, "--format", "csv", "--run", "1", "--log-level", "finer")
	for _, text := range blocks(readPage(t, top, "docs/logs.md"), "text") {
		testkit.Contains(t, printed, "\n"+text)
	}
	for _, text := range blocks(readPage(t, top, "docs/logs.md"), "jsonl") {
		for line := range strings.Lines(text) {
			testkit.Contains(t, readPage(t, sampleLog)+readPage(t, top, "testdata/session-v2.jsonl"), strings.Split(line, "…")...)
		}
	}
}

func TestThePagesNameEveryCommandFlagAndField(t *testing.T) {
	page := readPage(t, top, "docs/commands.md")
	for _, command := range offered(t, "help", "") {
		testkit.Contains(t, page, "minconnlp-tui "+command)
		for _, flag := range offered(t, command, "--") {
			if (engine.Options{}).Text(flag[2:]) == "" {
				testkit.Contains(t, page, flag)
			}
		}
	}
	testkit.Equal(t, strings.Join(fieldsOf(t, "json result", blocks(page, "json")[0]), "\n"), strings.Join(resultSurface(t), "\n"))

	logs := readPage(t, top, "docs/logs.md")
	for title := range strings.SplitSeq(strings.TrimPrefix(csvSurface(t)[0], "csv "), ",") {
		testkit.Contains(t, logs, "`"+title+"`")
	}
	reported := regexp.MustCompile(`const engine\.(?:StepKind|UpdateKind|TrialOutcome) = "(.*)"`)
	for _, match := range reported.FindAllStringSubmatch(readPage(t, top, "testdata/surface.txt"), -1) {
		testkit.Contains(t, logs, "`"+match[1]+"`")
	}
}

// With -update, the table is written anew.
func TestTheOptionsPageHasTheEnginesTable(t *testing.T) {
	const titles = "| Option | Default | Meaning |\n| --- | --- | --- |\n"
	table := titles
	for _, option := range engine.OptionTable() {
		meaning := option.Meaning
		if len(option.Choices) > 0 {
			meaning += " One of `" + strings.Join(option.Choices, "`, `") + "`."
		}
		table += fmt.Sprintf("| `%s` | %s | %s |\n", option.Name, option.Default, meaning)
	}
	path := filepath.Join(top, "docs/options.md")
	before, rest, _ := strings.Cut(readPage(t, path), titles)
	_, after, _ := strings.Cut("\n"+rest, "\n\n")
	testkit.Golden(t, path, before+table+"\n"+after)
}

func TestTheMethodListsEverySafeguard(t *testing.T) {
	names := func(pattern string, paths ...string) (found []string) {
		for _, path := range paths {
			for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(readPage(t, path), -1) {
				found = append(found, match[1])
			}
		}
		slices.Sort(found)
		return slices.Compact(found)
	}
	logged := names(`Safeguard += "([a-z-]+)"`, pages(t, "engine/internal/*/*.go")...)
	listed := names("(?m)^\\| `([a-z-]+)` \\|", top+"/docs/method.md")
	if len(logged) == 0 || !slices.Equal(logged, listed) {
		t.Errorf("the engine logs %v, but the page lists %v", logged, listed)
	}
}
