package app

import (
	"math"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

// TerminalTheme returns the theme for standard output, as far as the environment tells.
func TerminalTheme() *screen.Theme {
	colors := strings.Split(os.Getenv("COLORFGBG"), ";")
	light := slices.Contains([]string{"7", "15"}, colors[len(colors)-1])
	return screen.NewTheme(termenv.NewOutput(os.Stdout).EnvColorProfile(), !light)
}

// backgroundQuestion asks the terminal for its background, if it can take the
// question. The answer arrives among the keys, so a terminal that gives none delays nothing.
func backgroundQuestion() string {
	if runtime.GOOS == "windows" || os.Getenv("TERM") == "linux" {
		return ""
	}
	return ansi.RequestBackgroundColor
}

// backgroundReply picks the terminal's answer about its background out of the
// keys, which is how bubbletea delivers it: ESC ] 11;rgb:1e1e/1e1e/2e2e and BEL or ESC \.
type backgroundReply struct {
	reading bool
	text    string
}

// read reports whether the key is part of the answer and, with its last part, what that says.
func (b *backgroundReply) read(key tea.KeyMsg) (dark, answered, taken bool) {
	const prefix, longest = "11;rgb", 40
	name, text := key.String(), b.text+string(key.Runes)
	switch {
	case name == "alt+]":
		*b = backgroundReply{reading: true}
		return false, false, true
	case !b.reading:
		return false, false, false
	case name == "ctrl+g", name == `alt+\`:
		dark, answered = isDark(b.text)
		*b = backgroundReply{}
		return dark, answered, true
	case key.Type == tea.KeyRunes && len(text) <= longest && (strings.HasPrefix(text, prefix) || strings.HasPrefix(prefix, text)):
		b.text = text
		return false, false, true
	}
	*b = backgroundReply{}
	return false, false, false
}

func isDark(reply string) (dark, ok bool) {
	_, color, _ := strings.Cut(reply, ":")
	channels, luma := strings.Split(color, "/"), 0.0
	if len(channels) < 3 {
		return false, false
	}
	for k, weight := range []float64{0.299, 0.587, 0.114} {
		value, err := strconv.ParseUint(channels[k], 16, 16)
		if err != nil {
			return false, false
		}
		luma += weight * float64(value) / (math.Pow(16, float64(len(channels[k]))) - 1)
	}
	return luma < 0.5, true
}
