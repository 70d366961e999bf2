// Package editor opens a problem's file in the user's editor, at the line of one of its items.
package editor

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

// Command returns the command that opens a file at a line, in the editor that
// VISUAL or EDITOR names. As for git, the name may come with arguments.
func Command(path string, line int) *exec.Cmd {
	editor := cmp.Or(strings.TrimSpace(os.Getenv("VISUAL")), strings.TrimSpace(os.Getenv("EDITOR")))
	if runtime.GOOS == "windows" {
		program, rest := firstWord(cmp.Or(editor, "notepad"))
		return exec.Command(program, append(strings.Fields(rest), arguments(program, path, line)...)...)
	}
	editor = cmp.Or(editor, "vi")
	program, _ := firstWord(editor)
	return exec.Command("sh", append([]string{"-c", editor + ` "$@"`, editor}, arguments(program, path, line)...)...)
}

// firstWord splits off a program's name, which may be in quotes.
func firstWord(command string) (word, rest string) {
	end := " "
	if quote := command[:1]; quote == `"` || quote == "'" {
		command, end = command[1:], quote
	}
	word, rest, _ = strings.Cut(command, end)
	return word, rest
}

// arguments names a place as the editor wants it. Most take vi's form.
func arguments(program, path string, line int) []string {
	number := strconv.Itoa(line)
	switch strings.TrimSuffix(strings.ToLower(filepath.Base(program)), ".exe") {
	case "code", "code-insiders", "codium", "cursor":
		return []string{"--goto", path + ":" + number}
	case "subl", "zed", "hx", "helix":
		return []string{path + ":" + number}
	case "kate", "mate":
		return []string{"--line", number, path}
	case "notepad++":
		return []string{"-n" + number, path}
	case "notepad", "open", "xdg-open":
		return []string{path}
	}
	return []string{"+" + number, path}
}
