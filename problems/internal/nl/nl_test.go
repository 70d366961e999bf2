package nl

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func kiln(t testing.TB) string {
	return strings.ReplaceAll(testkit.ReadFile(t, "testdata/kiln.nl"), "\r", "")
}

// binaryKiln is testdata/kiln.nl, field by field.
func binaryKiln(t testing.TB, order binary.ByteOrder) []byte { return encodeKiln(t, "b", order) }

func encodeKiln(t testing.TB, letter string, order binary.ByteOrder) []byte {
	header := letter + strings.Join(strings.SplitAfter(kiln(t), "\n")[:10], "")[1:]
	if order == binary.BigEndian {
		header = strings.Replace(header, " 0 0 1 1", " 0 0 2 1", 1)
	}
	data := []byte(header)
	short := false
	for _, field := range []any{
		"S", 0, 1, 8, "priority", 1, 7, "S", 5, 1, 6, "weight", 2, 0.25,
		"V", 3, 2, 0, 0, 1.0, 1, 3.0, "n", 0.0, "V", 4, 0, 0, "o", 5, "v", 3, "s", int16(2),
		"C", 0, "o", 1, "v", 4, "o", 11, 3, "v", 0, "v", 1, "l", 70000,
		"C", 1, "o", 35, "o", 29, "v", 0, "s", int16(0), "o", 43, "v", 0, "o", 16, "v", 1,
		"C", 2, "s", int16(0), "O", 0, 1, "o", 1, "o", 2, "v", 3, "v", 4, "s", int16(-1),
		"d", 1, 0, 0.5, "x", 2, 0, -1.0, 1, 1.5, "r0", 1.0, 20.0, "1", 4.0, "4", 2.5, "b32", 0.5, "4", 2.0,
		"k", 2, 3, 5, "J", 0, 2, 0, 0.0, 1, 0.0, "J", 1, 2, 0, 0.0, 1, 0.0, "J", 2, 2, 0, 0.5, 2, -1.25,
		"G", 0, 2, 0, 0.0, 1, 2.0,
	} {
		switch v := field.(type) {
		case string:
			field, short = []byte(v), v == "o" && letter == "z"
		case int:
			if field = int32(v); short {
				field, short = int16(v), false
			}
		}
		var err error
		data, err = binary.Append(data, order, field)
		testkit.NoError(t, err)
	}
	return data
}

func read(text string) (*Model, error) { return Read(Files{Name: "m.nl", Model: []byte(text)}) }

// summary is all that a problem says, and its functions at the start.
func summary(p engine.Problem) string {
	var text strings.Builder
	x, s := make([]float64, len(p.Variables)), p.Model.Structure()
	for j, v := range p.Variables {
		x[j] = v.Start
		fmt.Fprintf(&text, "%s=%g in [%g %g]; ", v.Name, v.Start, v.Bounds.Min(), v.Bounds.Max())
	}
	values, gradient, jacobian := make([]float64, len(p.Constraints)), make([]float64, len(x)), make([]float64, len(s.Columns))
	e := p.Model.NewEvaluator()
	e.Gradients(x, gradient, jacobian)
	fmt.Fprintf(&text, "f=%g %g maximize=%t", e.Values(x, values), gradient, p.Maximize)
	for i, c := range p.Constraints {
		from, to := s.RowStart[i], s.RowStart[i+1]
		fmt.Fprintf(&text, "; %s=%g in [%g %g] %d%g", c.Name, values[i], c.Limits.Min(), c.Limits.Max(), s.Columns[from:to], jacobian[from:to])
	}
	return text.String()
}

// At the start u is 3.5, so u³ has the slope 36.75 and u² has 7.
const kilnSummary = "x[1]=-1 in [-Inf +Inf]; x[2]=1.5 in [0.5 +Inf]; x[3]=0 in [2 2]; f=46.875 [36.75 112.25 0] maximize=true; " +
	"c[1]=13.25 in [1 20] [0 1][6 21]; c[2]=-1.5 in [-Inf 4] [0 1][0 -1]; c[3]=-0.5 in [2.5 2.5] [0 2][0.5 -1.25]"

func TestEveryFormGivesTheSameProblem(t *testing.T) {
	text := kiln(t)
	formulas, bounds, counts := strings.Index(text, "S0 1"), strings.Index(text, "x2\n"), strings.Index(text, "k2\n")
	for form, data := range map[string]string{
		"text":           text,
		"little-endian":  string(binaryKiln(t, binary.LittleEndian)),
		"big-endian":     string(binaryKiln(t, binary.BigEndian)),
		"variant z":      string(encodeKiln(t, "z", binary.LittleEndian)),
		"capital G":      "G" + text[1:],
		"capital B":      string(encodeKiln(t, "B", binary.LittleEndian)),
		"no last break":  strings.TrimSpace(text),
		"Fortran":        strings.NewReplacer("0 1 20", "0 1d0 .2D+2", "1 1.5", "1 15D-1").Replace(text),
		"NaN not taken":  strings.Replace(text, "o43\nv0", "o2\nnNaN\nv0", 1),
		"Windows":        "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n"),
		"blank lines":    strings.Replace(text, "C2\n", "\n# a comment\n  C2 \n", 1) + "\n\n",
		"bounds first":   text[:formulas] + text[bounds:counts] + text[formulas:bounds] + text[counts:],
		"no k segment":   strings.Replace(text, "k2\n3\n5\n", "", 1),
		"ends in a note": strings.TrimSpace(text) + "\t#y",
		"nine options":   strings.Replace(text, "g3 1 1 0", "g9 0 3 0 0 20200101 0 4 0 240 1e-7", 1),
		"two objectives": strings.Replace(text, " 3 3 1 1 1", " 3 3 2 1 1", 1) + "O1 0\nv2\nG1 0\n",
	} {
		t.Run(form, func(t *testing.T) {
			model, err := read(data)
			testkit.NoError(t, err)
			testkit.Equal(t, summary(model.Problem), kilnSummary)
		})
	}
}

func TestNames(t *testing.T) {
	model, err := Read(Files{Model: []byte(kiln(t)), Columns: "flow[a b,1]\r\n\r\nθ", Rows: "heat\nsmoke\nmix\nprofit\n"})
	testkit.NoError(t, err)
	testkit.Contains(t, summary(model.Problem), "flow[a b,1]=-1", "x[2]=1.5", "θ=0", "heat=13.25", "mix=-0.5")
}

// objectiveOnly is a model of two variables, which start at 0.5 and 3.
func objectiveOnly(expression string) string {
	return "g3 1 1 0\n2 0 1\n0 1\n0 0\n0 2 0\n0 0\n0 0\n0 0\n0 0\n0 0 0 0 0\nb\n3\n3\nx2\n0 0.5\n1 3\nO0 0\n" +
		strings.ReplaceAll(expression, " ", "\n") + "\n"
}

func TestOperators(t *testing.T) {
	const a, b = 0.5, 3
	for expression, want := range map[string]float64{
		"o3 v0 v1": a / b, "o4 n-7 v1": -1, "o5 v1 v0": math.Sqrt(b), "o6 v1 v0": 2.5, "o6 v0 v1": 0,
		"o12 2 v0 v1": b, "o13 v0": 0, "o14 v0": 1, "o15 o16 v0": a, "o20 n0 v0": 1, "o21 v0 n0": 0,
		"o22 v1 n3": 0, "o22 v0 v1": 1, "o23 v1 n3": 1, "o23 v1 v0": 0, "o24 v1 n3": 1, "o28 v0 v1": 0, "o28 v1 n3": 1,
		"o29 v1 n3": 0, "o30 v0 v1": 1, "o34 v0": 0, "o37 v0": math.Tanh(a), "o38 v0": math.Tan(a), "o39 v0": math.Sqrt(a),
		"o40 v0": math.Sinh(a), "o41 v0": math.Sin(a), "o42 v0": math.Log10(a), "o44 v0": math.Exp(a),
		"o45 v0": math.Cosh(a), "o46 v0": math.Cos(a), "o47 v0": math.Atanh(a), "o48 v0 v1": math.Atan2(a, b),
		"o49 v0": math.Atan(a), "o50 v0": math.Asinh(a), "o51 v0": math.Asin(a), "o52 v1": math.Acosh(b), "o53 v0": math.Acos(a),
		"o54 0": 0, "o54 1 v0": a, "o54 3 v0 v1 v0": 4, "o55 n-7 v1": -2, "o56 n12.345 v1": 12.3,
		"o57 n1.23456 v1": 1.235, "o58 n1.23456 v1": 1.234, "o64 2 n1 n2 n10 v1": 12, "o64 1 n4 v0": 2,
		"o70 3 v0 v1 n0": 0, "o70 1 v1": 1, "o70 0": 1, "o71 3 n0 n0 v0": 1, "o73 v0 v1": 1,
		"o72 v0 o22 v0 v1 n0": 1, "o72 n0 n1 o29 v0 v1": 0, "o35 v0 v1 n-nan": b,
		"o76 v0 n3": 0.125, "o77 v1": 9, "o78 n2 v1": 8, "o79 v0": 1 / (1 + math.Exp(-a)), "o80 o16 v1 n2": -9,
	} {
		model, err := read(objectiveOnly(expression))
		testkit.NoError(t, err)
		if got := model.Tape.NewEvaluator().Values([]float64{a, b}, nil); !(math.Abs(got-want) <= 1e-15) {
			t.Errorf("%s is %g, want %g", expression, got, want)
		}
	}
}

func TestEveryTruncationIsNoticed(t *testing.T) {
	for _, data := range []string{kiln(t), string(binaryKiln(t, binary.LittleEndian))} {
		for length := range len(data) {
			// Only a cut in the very last number leaves a whole model.
			if model, err := read(data[:length]); err != nil || !model.OpenEnded || strings.Count(data[length:], "\n") > 1 {
				testkit.ErrorContains(t, err, "m.nl:")
			}
		}
	}
}

type edit struct{ old, changed, message string }

func checkEdits(t *testing.T, unsupported bool, edits []edit) {
	for _, e := range edits {
		t.Run(e.message, func(t *testing.T) {
			_, err := read(strings.Replace(kiln(t), e.old, e.changed, 1))
			testkit.ErrorContains(t, err, e.message)
			testkit.Equal(t, errors.Is(err, errors.ErrUnsupported), unsupported)
		})
	}
}

func TestMistakesAreNamedWithTheirLine(t *testing.T) {
	checkEdits(t, false, []edit{
		{"g3", "name =", "m.nl:1: this is not a .nl file"},
		{"g3", "h3", "m.nl:1: the binary variant h"},
		{"g3", "g5", "m.nl:1: the line promises 5 options and has 3"},
		{" 3 3 1", " 3 -3 1", `m.nl:2: expected a count in the header, found "-3"`},
		{" 2 2 2\n", " 2\n", "m.nl:5: this line of the header needs 2 counts"},
		{" 0 0 0 0 0", " 9 0 0 0 0", "m.nl:7: the header counts more integer variables"},
		{" 2 0 0 0 0", " 2000000000 0 0 0 0", "m.nl:10: the file has no room"},
		{" 3 3 1", " 3 3 2000000000", "segment O1) is missing"},
		{" 3 3 1", " 3 2 1", "m.nl:14: 2 is out of range"},
		{" 3 3 1", " 3 4 1", "m.nl:57: expected a kind of bound"},
		{" 6 2", " 7 2", "promises 7 entries in the J segments, and they hold 6"},
		{"V3 2 0", "V2 2 0", "m.nl:15: variable 2 is an ordinary one"},
		{"o5\nv3", "o5\nv4", "m.nl:21: variable 4 is used before"},
		{"o11\n3", "o11\n2000000000", "m.nl:27: the rest of the file has no room"},
		{"o11\n3", "o11\n2", `m.nl:30: expected a segment, found "l"`},
		{"o11\n3", "o11\n4", `m.nl:31: expected an expression, found "C"`},
		{"o11\n3", "o11\n0", "m.nl:27: the min of an empty list"},
		{"o43", "o7", "m.nl:36: there is no operator with the code 7"},
		{"o43", "o64\n3\nn1\nn5\nn1\nn4\nn1", "must ascend"},
		{"o43", "o64\n1\nv0", "must be finite constants"},
		{"C2\n", "C1\n", "m.nl:40: this C segment repeats"},
		{"C2\nn0\n", "", "constraint c[3] (segment C2) is missing"},
		{"O0 1", "O0 2", "m.nl:42: the objective's sense"},
		{"1 1.5", "1 1,5", `m.nl:52: expected a number as a starting value, found "1,5"`},
		{"1 1.5", "1 1 5", `m.nl:52: expected the end of the line, found "5"`},
		{"1 1.5", "1 nan", "m.nl:52: a starting value is NaN"},
		{"0 1 20", "0 1", "m.nl:54: the line ends where an upper bound should be"},
		{"b\n3\n2 0.5\n4 2\n", "", "(segment b) are missing"},
		{"k2", "k1", "m.nl:61: this segment counts the entries of 2 variables"},
		{"2 -1.25", "0 -1.25", "m.nl:72: variable x[1] has two coefficients"},
		{"2 -1.25", "2 1e999", "m.nl:72: a coefficient is infinite"},
	})
	data := binaryKiln(t, binary.LittleEndian)
	at := bytes.Index(data, []byte("b32"))
	data[at+1] = 3
	_, err := read(string(data))
	testkit.ErrorContains(t, err, fmt.Sprintf("m.nl: byte %d: expected a kind of bound", at+2))
}

func TestRefusalsNameTheFeature(t *testing.T) {
	checkEdits(t, true, []edit{
		{" 0 0 0 0 0", " 1 0 1 0 0", "m.nl:7: integer or binary variables (x[2], x[3]) are not supported; the option relax_integrality=1"},
		{" 2 1\n", " 2 1 1 0\n", "m.nl:3: complementarity constraints"},
		{"4 2.5", "5 1 1", "m.nl:56: complementarity constraints"},
		{" 3 3 1 1 1", " 3 3 1 1 1 2", "m.nl:2: logical constraints"},
		{"C2\n", "L0\n", "m.nl:40: logical constraints"},
		{"S0 1 priority", "F0 1 -1 gamma", `m.nl:11: imported functions ("gamma")`},
		{"o43", "f0 1", "m.nl:36: imported functions"},
		{"o43", "h3:abc", "m.nl:36: strings"},
		{"priority", "sosno", "m.nl:11: special ordered sets"},
		{"o11", "o74", "m.nl:26: counting and logic operators (alldiff)"},
		{" 3 3 1", " 0 3 1", "m.nl:2: the model has no variables"},
		{" 3 3 1", " 2000000000 3 1", "2,000,000,000 variables are more than the maximum of 2,000,000 variables; a Go program"},
		{" 3 3 1", " 3 2000001 1", "2,000,001 constraints are more than the maximum of 2,000,000"},
		{"o16\n", strings.Repeat("o16\n", 10_000), "maximum of 10,000 levels of nesting"},
	})
}

// ring is a model whose row i is x[i]·x[i+1] + sin((i+½)·x[i]) + x[i+2] ≥ 1, around a ring of variables.
func ring(variables, rows int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "g3 1 1 0\n%d %d 0\n%[2]d 0\n0 0\n%[1]d 0 0\n0 0\n0 0\n%[3]d 0\n0 0\n0 0 0 0 0\n", variables, rows, 3*rows)
	for i := range rows {
		fmt.Fprintf(&text, "C%d\no0\no2\nv%d\nv%d\no41\no2\nn%d.5\nv%[2]d\n", i, i%variables, (i+1)%variables, i)
	}
	text.WriteString("b\n" + strings.Repeat("3\n", variables) + "r\n" + strings.Repeat("2 1\n", rows))
	for i := range rows {
		fmt.Fprintf(&text, "J%d 3\n%d 0\n%d 0\n%d 1\n", i, i%variables, (i+1)%variables, (i+2)%variables)
	}
	return text.String()
}

func TestLargeModelIsAccepted(t *testing.T) {
	model, err := read(ring(2000, 10_000))
	testkit.NoError(t, err)
	values := make([]float64, 10_000)
	model.Tape.NewEvaluator().Values(slices.Repeat([]float64{2}, 2000), values)
	testkit.Equal(t, values[9999], 2+(4+math.Sin(19999)))
}

func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{500, 5000, 50_000} {
		b.Run(fmt.Sprint(rows, "-rows"), func(b *testing.B) {
			files := Files{Model: []byte(ring(rows/10, rows))}
			b.SetBytes(int64(len(files.Model)))
			b.ReportAllocs()
			for b.Loop() {
				_, err := Read(files)
				testkit.NoError(b, err)
			}
		})
	}
}
