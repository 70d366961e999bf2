// Package keys is the explorer's key map. The footer, the help and the table in
// the manual all come from it.
package keys

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"
)

// Binding gives one or more keys a meaning.
type Binding struct {
	// Keys are named as bubbletea names them. Back, if there is one, does the opposite.
	Keys, Back []string
	Label      string // the keys, for the help
	Hint       string // the first key and a word, for the footer
	Word       string
	Help       string
}

// Is reports whether the key is one of the binding's.
func (b Binding) Is(key tea.KeyMsg) bool { return b.Sign(key) != 0 }

// Sign returns 1 for one of Keys, -1 for one of Back, and 0 for any other key.
func (b Binding) Sign(key tea.KeyMsg) int {
	switch name := key.String(); {
	case slices.Contains(b.Keys, name):
		return 1
	case slices.Contains(b.Back, name):
		return -1
	}
	return 0
}

// Saying returns the binding with another word for the footer.
func (b Binding) Saying(word string) Binding {
	b.Word = word
	return b
}

func key(name, word, help string) Binding {
	return Binding{Keys: []string{name}, Label: name, Hint: name, Word: word, Help: help}
}

func pair(forward, back []string, label, hint, word, help string) Binding {
	return Binding{forward, back, label, hint, word, help}
}

func of(names ...string) []string { return names }

// The bindings.
var (
	Run     = pair(of(" "), nil, "space", "space", "run", "Run slowly enough to watch, or pause")
	Finish  = key("c", "to the end", "Run at full speed, to the end or a breakpoint")
	Step    = key("n", "step", "Take one iteration")
	Pace    = pair(of(">"), of("<"), "< >", "<>", "pace", "Run slower, faster")
	Stop    = key("S", "stop", "Stop, even within a long iteration")
	Rerun   = key("r", "rerun", "Rerun from the start with the current options")
	Fork    = key("f", "fork", "Fork a new run from the selected iteration")
	Restart = key("R", "restart", "Restart, with the selected point as the start")
	Best    = key("B", "best", "Restart from the run's best point")

	Starts   = key("N", "starts", "Solve from many starts, and list the minima")
	Sweep    = key("W", "sweep", "Sweep a parameter or a bound, and plot the answers")
	Remedies = key("t", "try remedies", "Try remedies for a run that failed")
	Studies  = key("u", "studies", "Show the last study, then the others")
	Quantity = pair(of("v"), of("V"), "v V", "v", "quantity", "Studies: plot the next, previous quantity of a sweep")

	History = pair(of("right", "l"), of("left", "h"), "← → h l", "←→", "history", "Previous, next iteration")
	Leap    = pair(of("shift+right", "L"), of("shift+left", "H"), "H L", "HL", "leap", "Ten iterations back, forward")
	Ends    = pair(of("end", "$"), of("home", "0"), "home end 0 $", "end", "latest", "First, latest iteration")
	Change  = pair(of("]"), of("["), "[ ]", "[]", "changes", "Previous, next change of the working set")

	Options = key("o", "options", "Edit options, parameters, start and bounds")
	Break   = key("b", "break", "Set breakpoints")
	Export  = key("e", "export", "Export the session, a report or the problem")
	Compare = key("D", "difference", "Show the difference between two runs")
	Editor  = key("E", "editor", "Open the file in $EDITOR, at the selected item")
	Copy    = key("y", "copy", "Copy the selected value, or the objective")
	CopyAll = key("Y", "copy all", "Copy the solution, or the selected point")
	Pick    = key("p", "problems", "Open another problem")
	Theme   = key("T", "theme", "Colours for a light or a dark background")
	Redraw  = key("ctrl+l", "redraw", "Redraw the screen")
	Suspend = key("ctrl+z", "suspend", "Suspend, and go back to the shell")
	Palette = pair(of(":", "ctrl+p"), nil, ": ctrl+p", ":", "more", "Find a command, an option or a word of the help")
	Help    = key("?", "help", "Show the keys and symbols")
	Quit    = pair(of("q", "ctrl+c"), nil, "q ctrl+c", "q", "quit", "Quit; the session is kept")

	View   = pair(of("1", "2", "3", "4", "5", "6", "7", "8", "9"), nil, "1 to 9", "1-9", "view", "Choose a view")
	Cycle  = pair(of("tab"), of("shift+tab"), "tab shift+tab", "tab", "view", "Next, previous view")
	Move   = pair(of("down", "j"), of("up", "k"), "↑ ↓ k j", "↑↓", "select", "Up, down a row")
	Page   = pair(of("pgdown", "ctrl+d"), of("pgup", "ctrl+u"), "pgup pgdown", "pgdown", "page", "Up, down a page")
	Edge   = pair(of("G"), of("g"), "g G", "gG", "ends", "First, last row")
	Enter  = key("enter", "open", "Open or apply what is selected; unfold a family")
	Close  = key("esc", "close", "Close a dialog; clear a filter")
	Filter = key("/", "filter", "Filter a list; search the log")
	Sort   = key("s", "sort", "Sort a list another way")

	Axis    = pair(of("x"), of("y"), "x y", "x y", "axis", "Map: put the selected variable on that axis")
	Zoom    = pair(of("+", "="), of("-"), "+ -", "+-", "zoom", "Map: zoom in, out")
	Pan     = pair(of("w", "a", "s", "d"), nil, "w a s d", "wasd", "pan", "Map: pan up, left, down, right")
	Fit     = key("z", "fit", "Map: fit the whole path")
	Level   = pair(of("v"), of("V"), "v V", "v", "level", "Log: more, less detail")
	Match   = pair(of("m"), of("M"), "m M", "m", "next match", "Log: next, previous match")
	Curve   = key("v", "curve", "Runs: compare another quantity")
	Against = key("x", "against", "Plot: put the selected vector on the horizontal axis")
	Depth   = pair(of("tab"), of("shift+tab"), "tab", "tab", "level", "Export: another level")
	Reset   = key("d", "default", "Options: back to the default; Breakpoints: delete")
)

// Group is a heading of the help.
type Group struct {
	Title    string
	Bindings []Binding
}

// Groups returns every binding.
func Groups() []Group {
	return []Group{
		{"Solve", []Binding{Run, Finish, Step, Pace, Stop, Rerun, Restart, Best, Fork}},
		{"Study", []Binding{Starts, Sweep, Remedies, Studies}},
		{"History", []Binding{History, Leap, Ends, Change}},
		{"Session", []Binding{Options, Break, Export, Compare, Editor, Copy, CopyAll, Pick, Theme, Redraw, Suspend, Palette, Help, Quit}},
		{"Views and lists", []Binding{View, Cycle, Move, Page, Edge, Enter, Close, Filter, Sort}},
		{"In one view or dialog", []Binding{Axis, Zoom, Pan, Fit, Level, Match, Curve, Against, Quantity, Depth, Reset}},
	}
}

// Rows returns how far a key moves in a list that shows page rows, or 0 if it is no such key.
func Rows(key tea.KeyMsg, page int) int {
	const far = 1 << 30
	return Move.Sign(key) + page*Page.Sign(key) + far*Edge.Sign(key)
}
