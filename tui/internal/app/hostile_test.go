package app

import (
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

func hostileSubject(t *testing.T) *session.Subject {
	t.Helper()
	sum := func(x []float64) float64 { return x[0] + x[1] + x[2] }
	subject, err := session.FromGo(engine.Problem{
		Name:      "\x1b]0;title\a<script>&",
		Variables: []engine.Variable{{Name: "\x1b[2J", Bounds: engine.AtLeast(0)}, {Name: "変数👩‍🔬"}, {Name: "=1+1"}},
		Objective: func(x []float64) float64 { return x[0]*x[0] + 2*x[1]*x[1] + x[2]*x[2]*x[2]*x[2] },
		Constraints: []engine.Constraint{
			{Name: "a\nb\u009b\u202e\xff", Func: sum, Limits: engine.AtLeast(3)},
			{Name: strings.Repeat("<長い>", 40), Func: sum, Limits: engine.AtMost(9)},
		},
	})
	testkit.NoError(t, err)
	return subject
}

func TestHostileNamesStayTextOnScreen(t *testing.T) {
	u := explore(t, hostileSubject(t))
	u.resize(140, 40)
	u.types("c")
	for view, want := range map[int][]string{
		1: {`\x1b]0;title\a<script>&`}, 2: {`a\nb\u009b\u202e\xff`, "<長い>"}, 3: {`\x1b[2J`, "変数👩‍🔬", "=1+1"}, 6: {`\x1b[2J`},
	} {
		u.types(strconv.Itoa(view))
		u.sees(want...)
		u.checkFrame()
	}
	testkit.Lacks(t, u.quit(), "\x1b")
}

func TestHostileNamesStayTextInExports(t *testing.T) {
	u := explore(t, hostileSubject(t))
	u.types("c", "e", "out", "down", "enter", "e", "out", "down", "down", "enter", "e", "out", "down", "down", "down", "enter")
	for _, file := range []string{"out.txt", "out.csv", "out.svg"} {
		testkit.Lacks(t, testkit.ReadFile(t, file), "\x1b", "\u009b", "\u202e")
	}

	table, err := csv.NewReader(strings.NewReader(testkit.ReadFile(t, "out.csv"))).ReadAll()
	testkit.NoError(t, err)
	testkit.Contains(t, strings.Join(table[0], "\n"), "=1+1")
	for _, title := range table[0] {
		testkit.Equal(t, strings.HasPrefix(title, "="), false)
	}

	var text string
	for picture := xml.NewDecoder(strings.NewReader(testkit.ReadFile(t, "out.svg"))); ; {
		token, err := picture.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		testkit.NoError(t, err)
		if data, ok := token.(xml.CharData); ok {
			text += string(data)
		}
	}
	testkit.Contains(t, text, "<script>&")
}
