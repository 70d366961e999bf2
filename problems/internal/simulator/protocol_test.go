package simulator

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

var testFields = []Field{{"a", nil}, {"b", []int{2}}, {"c", []int{2, 1}}}

func TestQuestionsHoldEveryDigit(t *testing.T) {
	request, _ := encode(testFields, []float64{math.Copysign(0, -1), 5, 1e-300, 1.0 / 3, -1e21})
	testkit.Equal(t, string(request), `{"a": 0.0, "b": [5.0, 1e-300], "c": [[0.3333333333333333], [-1e+21]]}`)
	if _, ok := encode(testFields[:1], []float64{math.NaN()}); ok {
		t.Error("a point that is not finite was asked for")
	}
}

// answers gives for each line its refusal, its error after "!", or "" if it holds the numbers 1 to 5.
var answers = map[string]string{
	`{"a": 1, "b": [2, 3], "c": [[4], [5]]}`:                               "",
	`{"c": [4, 5], "b": [2e0, 3.0], "a": [1], "note": "NaN", "more": NaN}`: "",
	`{"a": 1, "b": [2, 3], "c": [[4], [5]], "error": null}`:                "",
	`null`:                     "it answered null",
	`{"error": "mesh failed"}`: "mesh failed",
	`{"error": true}`:          "true",
	`{"a": NaN, "b": [2, 3], "c": [[4], [5]]}`:       "a has no finite value",
	`{"a": 1, "b": [2, -Infinity], "c": [[4], [5]]}`: "b has no finite value",
	`{"a": 1e999, "b": [2, 3], "c": [[4], [5]]}`:     "a has no finite value",
	`{"a": 1, "b": [2, 3]}`:                          "!gave no c",
	`{"a": 1, "b": [2], "c": [[4], [5]]}`:            "!where the problem file has a list of 2 numbers",
	`{"a": "1", "b": [2, 3], "c": [[4], [5]]}`:       "!where the problem file has one number",
	`{"a": 1, "b": [2, 3], "c": [[4, 5]]}`:           "!2 lists of 1 number",
	`{'a': 1}`:                                       "!not a JSON object",
	`[1, 2, 3, 4, 5]`:                                "!not a JSON object",
	`nan`:                                            "it answered null",
}

func TestAnswersAreReadRefusedOrReported(t *testing.T) {
	for line, want := range answers {
		y := make([]float64, 5)
		refusal, err := decode([]byte(line), testFields, y)
		if message, fails := strings.CutPrefix(want, "!"); fails {
			testkit.ErrorContains(t, err, message)
		} else if err != nil || !strings.Contains(refusal, want) || want == "" && (refusal != "" || !slices.Equal(y, []float64{1, 2, 3, 4, 5})) {
			t.Errorf("%s: %v, %q, %v", line, y, refusal, err)
		}
	}
}

func FuzzAnswer(f *testing.F) {
	for line := range answers {
		f.Add([]byte(line))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		y := slices.Repeat([]float64{math.NaN()}, 5)
		said, err := decode(line, testFields, y)
		if err != nil {
			said = err.Error()
		}
		if said != mistake.Printable(said) || said == "" && slices.ContainsFunc(y, func(v float64) bool { return v-v != 0 }) {
			t.Errorf("%v, %q", y, said)
		}
	})
}

func TestACommandIsSplitWithoutAShell(t *testing.T) {
	words, err := splitWords(` C:\py\python  "my beam.py" --name='a "b"' '' $HOME;ls > *`)
	testkit.NoError(t, err)
	testkit.Equal(t, strings.Join(words, "|"), `C:\py\python|my beam.py|--name=a "b"||$HOME;ls|>|*`)
}
