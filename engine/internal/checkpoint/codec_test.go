package checkpoint

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// sample has a field of each type that the codec knows.
type sample struct {
	count   int
	flag    bool
	numbers []float64
	sides   nlp.WorkingSet
	texts   []string
}

func (s *sample) fields() []savedField {
	return []savedField{bind("Count", &s.count), bind("Flag", &s.flag), bind("Numbers", &s.numbers), bind("Sides", &s.sides), bind("Texts", &s.texts)}
}

func (s *sample) encode(t *testing.T) string {
	t.Helper()
	var text strings.Builder
	p := sphereProblem()
	w := newStateWriter(&text, p.N, p.M)
	for _, field := range s.fields() {
		w.write(field)
	}
	testkit.NoError(t, w.finish())
	return text.String()
}

func (s *sample) decode(text string) error {
	file, err := readState(strings.NewReader(text), sphereProblem())
	if err != nil {
		return err
	}
	return file.require(s.fields())
}

// The checksum is from Python's zlib.crc32.
const sampleText = `minconnlp-state 2 3 1
Count -1
Flag true
Numbers 0.1 -0 1e+300 -Inf NaN
Sides
Texts "a \"b\"\n" ""
end 45cc237a
`

func TestTheTextIsAsDocumented(t *testing.T) {
	s := sample{count: -1, flag: true, numbers: []float64{0.1, math.Copysign(0, -1), 1e300, math.Inf(-1), math.NaN()}, texts: []string{"a \"b\"\n", ""}}
	testkit.Equal(t, s.encode(t), sampleText)
	var read sample
	testkit.NoError(t, read.decode(sampleText))
	testkit.Equal(t, fmt.Sprintf("%#v", read), fmt.Sprintf("%#v", s))
}

func TestAnyValuesComeBackBitForBit(t *testing.T) {
	nlptest.Seeds(t, 50, func(t *testing.T, random *rand.Rand) {
		s := sample{count: random.IntN(1 << 30), texts: []string{"\r\nend 00000000\r\n"}}
		for range random.IntN(20) {
			s.numbers = append(s.numbers, math.Float64frombits(random.Uint64()>>random.IntN(20)))
			s.sides = append(s.sides, nlp.Side(random.IntN(3)-1))
			s.texts = append(s.texts, string([]byte{byte(random.Uint32()), ' ', byte(random.Uint32())}))
		}
		var read sample
		testkit.NoError(t, read.decode(s.encode(t)))
		testkit.Equal(t, fmt.Sprintf("%#v", read), fmt.Sprintf("%#v", s))
	})
}

func TestAValueThatDoesNotFitItsFieldIsNamed(t *testing.T) {
	for line, want := range map[string]string{
		"Count":                     "Count has too few values",
		"Count 1 2":                 "Count has too many values",
		"Count -2":                  `Count cannot be "-2"`,
		"Count 9223372036854775807": "Count cannot be",
		"Flag maybe":                `Flag cannot be "maybe"`,
		"Numbers 1 2 3 4":           "Numbers has too few values",
		"Numbers 1 2 3 4 5 6":       "Numbers has too many values",
		"Numbers 1,5":               `Numbers cannot be "1,5"`,
		"Sides 257":                 `Sides cannot be "257"`,
		`Texts "open`:               "Texts cannot be",
		"Flag true\nFlag true":      `"Flag" twice`,
	} {
		s := sample{numbers: make([]float64, 5)}
		testkit.ErrorContains(t, s.decode(edit(t, sampleText, strings.Fields(line)[0], line)), "damaged", want)
	}
}

func TestAFileThatIsNoWholeStateIsCalledWhatItIs(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "empty",
		"minimize = \"x\"\n":        "not a saved solver state",
		"minconnlp-state 99 3 1\n":  "version 99",
		"minconnlp-state one 3 1\n": "first line is wrong",
		sampleText + "more\n":       "checksum is wrong",
		strings.Replace(sampleText, "0.1", "0.2", 1): "checksum is wrong",
	} {
		testkit.ErrorContains(t, new(sample).decode(text), want)
	}
	for length := 1; length < len(sampleText)-1; length++ {
		testkit.ErrorContains(t, new(sample).decode(sampleText[:length]), "cut short")
	}
}
