//go:build unix

package tui_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/mocksim"
	"github.com/minconnlp/minconnlp-tui/internal/tools/terminal"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// guestVariable names the one of guests that the test binary is to be.
const guestVariable = "MINCONNLP_TEST_GUEST"

var build func() (string, error)

func TestMain(m *testing.M) {
	mocksim.Serve()
	if guest := guests[os.Getenv(guestVariable)]; guest != nil {
		guest()
		return
	}
	folder, err := os.MkdirTemp("", "minconnlp-test")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder)
	build = sync.OnceValues(func() (string, error) { return terminal.Build(folder) })
	m.Run()
}

func program(t testing.TB) string {
	t.Helper()
	path, err := build()
	testkit.NoError(t, err)
	return path
}

// user sits at an 80×24 terminal, in a folder of their own.
type user struct {
	testing.TB
	*terminal.Terminal
	folder string
}

func newUser(t testing.TB) *user { return &user{TB: t, folder: t.TempDir()} }

// starts runs the built program.
func (u *user) starts(args ...string) *user {
	u.Helper()
	return u.runs(exec.Command(program(u), args...))
}

// runs runs a command that opens the explorer.
func (u *user) runs(command *exec.Cmd) *user {
	u.Helper()
	u.launches(command).sees(`\? help`)
	return u
}

func (u *user) launches(command *exec.Cmd) *user {
	u.Helper()
	command.Dir, command.Env = u.folder, append(command.Env, "XDG_STATE_HOME="+u.path(".state"), "TMPDIR="+u.folder)
	screen, err := terminal.Start(command, terminal.Dark(80, 24))
	testkit.NoError(u, err)
	u.Cleanup(screen.Close)
	u.Terminal = screen
	return u
}

// opens saves a problem file, and explores it.
func (u *user) opens(text string) *user {
	u.Helper()
	u.saves("model.toml", text)
	return u.starts("model.toml")
}

func (u *user) resizes(columns, rows int) {
	u.Helper()
	testkit.NoError(u, u.Resize(columns, rows))
	u.sees(`╭[^\n]{` + strconv.Itoa(columns-2) + `}╮`)
}

func (u *user) path(name string) string { return filepath.Join(u.folder, name) }

func (u *user) saves(name, text string) {
	u.Helper()
	testkit.NoError(u, os.WriteFile(u.path(name), []byte(text), 0o666))
}

// sees waits for the screen to match, and returns the match and its groups. A dot matches line breaks too.
func (u *user) sees(pattern string) []string {
	u.Helper()
	match, err := u.Await("(?s)" + pattern)
	testkit.NoError(u, err)
	return match
}

// types sends keys, and waits for the screen to match.
func (u *user) types(keys, pattern string) []string {
	u.Helper()
	testkit.NoError(u, u.Type(keys))
	return u.sees(pattern)
}

// steps takes iterations one by one.
func (u *user) steps(count int) {
	u.Helper()
	for k := 1; k <= count; k++ {
		u.types("n", `paused[^\n]* iteration `+strconv.Itoa(k)+` of`)
	}
}

// ends checks that the program exits well and restores the terminal.
func (u *user) ends() {
	u.Helper()
	testkit.NoError(u, u.Wait())
	if !u.Restored() {
		u.Errorf("the terminal was not restored:\n%s", u.Screen())
	}
}

func (u *user) quits() {
	u.Helper()
	testkit.NoError(u, u.Type("q"))
	u.ends()
}

// kept returns the one session that was kept, after checking that the user was told of it.
func (u *user) kept() string {
	u.Helper()
	u.sees(`The session is kept.*replay`)
	paths, err := filepath.Glob(u.path(".state/*/sessions/*.jsonl"))
	testkit.NoError(u, err)
	if len(paths) != 1 {
		u.Fatalf("the sessions kept are %q", paths)
	}
	testkit.Contains(u, regexp.MustCompile(`\s`).ReplaceAllString(u.Screen(), ""), filepath.Base(paths[0]))
	return paths[0]
}
