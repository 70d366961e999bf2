package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// read returns the named columns as text, or the matrix if none is named.
func read(file string, options Options, names ...string) (string, error) {
	t, err := Open("f", []byte(file), options)
	if err != nil {
		return "", err
	}
	if names == nil {
		rows, err := t.Matrix()
		return fmt.Sprint(rows) + strings.Join(t.Notes(), ""), err
	}
	var columns [][]float64
	for _, name := range names {
		numbers, err := t.Column(name)
		if err != nil {
			return "", err
		}
		columns = append(columns, numbers)
	}
	return fmt.Sprint(columns) + strings.Join(t.Notes(), ""), nil
}

// gives checks a result, or with a leading "!" a part of the error.
func gives(t *testing.T, want, file string, options Options, names ...string) {
	t.Helper()
	got, err := read(file, options, names...)
	if message, fails := strings.CutPrefix(want, "!"); fails && (err == nil || !strings.Contains(err.Error(), message)) || !fails && (err != nil || got != want) {
		t.Errorf("%.200q gives %s, %v; want %s", file, got, err, want)
	}
}

const (
	cleanTable = "time,größe\n0.5,1250.25\n2,-3\n"
	cleanValue = "[[0.5 2] [1250.25 -3]]"
)

func savedTables(t testing.TB) []string {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(cleanTable, ",", "\t"))
	testkit.NoError(t, err)
	windows, err := charmap.Windows1252.NewEncoder().String(cleanTable)
	testkit.NoError(t, err)
	return []string{
		cleanTable, utf16, windows, "\ufeff" + cleanTable, strings.TrimSpace(cleanTable),
		strings.ReplaceAll(cleanTable, "\n", "\r\n"), strings.ReplaceAll(cleanTable, "\n", "\r"), strings.ReplaceAll(cleanTable, ",", "|"),
		"time;größe\n0,5;1.250,25\n2;-3\n",
		"sep=;\ntime;größe\n0,5;1\u00a0250,25\n2;−3\n",
		"time\tgröße\n0,5\t1250,25\n2\t3-\n",
		"\"time\",\"größe\"\n\"0,5\",\"1250,25\"\n\"2\",\"-3\"\n",
		"time,größe\n50%,\"$1,250.25\"\n200%,($3.00)\n",
		" TIME , Gro\u0308ße \n .5 , +1.25025E3 \n 2. , -3 \n",
		"# time größe\n5.0D-01   1250.25\n  2\t-3\n",
		"time  sample name  größe\n0.5   a b          1250.25\n2     c            -3\n",
		"Run 7, by the lab\ntime, 12:30\n\ntime,größe\n\n0.5,1250.25\n,\n2,-3\n\n\n",
		",größe,remark,time,\n0,1250.25,\"two\nlines, \"\"quoted\"\"\",0.5,\n1,-3,5\" pipe,2,\n",
		"time,größe,remark\n0.5,1250.25\n2,-3,#N/A\n",
	}
}

func TestTablesAsPeopleSaveThemGiveTheSameNumbers(t *testing.T) {
	for _, file := range savedTables(t) {
		gives(t, cleanValue, file, Options{}, "time", "größe")
	}
}

var doubtfulTables = map[string]string{
	"x,y\n1,2\n2,\n3,4":              "!f, row 3, column B (y): the cell is empty",
	"x,y\n1,2\n\n2\n":                "!f, row 4, column B (y): the cell is empty",
	"x,y\n1,NaN":                     `!row 2, column B (y): "NaN" is not a number`,
	"x,y\ns,V\n1,2":                  "!skip = [2]",
	"x,y\n1,2 V":                     "!is not a number",
	"x,y\n1,0x10":                    "!is not a number",
	"x,y\n1,1e999":                   "!is too large",
	"x,y\n1,5%\n2,6":                 "!row 3, column B (y): \"6\" is not in the unit of row 2",
	"x,y\n1,2,5\n2,3,5":              "!row 2: it has 3 cells, and the table 2",
	"x y z\n1 2 3\n4 6":              "!row 3: it has 2 cells",
	"x;y\n1;1,5\n2;2.5":              "!has a decimal comma, and row 3 a decimal point",
	"x;y\n1;1,234":                   "!may have a decimal mark, or a thousands separator",
	"x;y\n1;1.234":                   "!may have a decimal mark",
	"x;y\n0,5;1.234":                 "[[1234]]",
	"x;y\n0,5;1,234":                 "[[1.234]]",
	"x,y\n0.5,\"1,234\"":             "[[1234]]",
	"x,y\n1,1.234":                   "[[1.234]]",
	"y\n1,5\n2,25":                   "[[1.5 2.25]]",
	"x,y\na,2\nb,3\nTotal,5":         `!row 4: "Total" marks this as a summary`,
	"x,y\n1,2\nx,y\n3,4":             "!row 3",
	"1,2\nx,y\n3,4":                  "!row 1: these numbers come before row 2",
	"y,y\n1,2":                       "!columns A and B are both called y",
	"Y,y\n1,2":                       "[[2]]",
	"x,y (V)\n1,2":                   "!did you mean ['y (V)']?",
	"1,2\n3,4":                       "!it has no row of names",
	"x,y\n":                          "!there is nothing under this header",
	"y,n\n1,\"open\n2,b\n3,c":        "!row 2, column B: this quotation mark is never closed",
	"y,n\n1,\"\n2,b\n3,\"\n4,d":      "!never closed",
	"x,y\n1,\x002\x00\x00":           "!neither a text file nor",
	"\xd0\xcf\x11\xe0":               "!old .xls",
	"y\n2024-03-01\n2024-02-28":      "[[172800 0]]",
	"y\n31.01.2024 23:59\n1.2.2024":  "[[0 60]]",
	"y\n01/02/2024\n01/13/2024":      "[[0 950400]]",
	"y\n01/02/2024\n01/03/2024":      "!it may have the day first, or the month",
	"y\n13/02/2024\n02/13/2024":      "!is not a date in the order day-first",
	"y\n31-Jan-24\n\"Feb 1, 2024\"":  "[[0 86400]]",
	"y\n11:59:59.5 am\n12:00:01 PM":  "[[0 1.5]]",
	"y\n1:30.5\n1:31":                "!may be in hours or in minutes",
	"y\n59:30\n1:00:10":              "!may be in hours or in minutes",
	"y\n23:59\n00:01":                "!may be on the day after",
	"y\n2024-02-28\n2024-02-30":      "!is not a date",
	"y\n2024-02-28\n45000":           "!is not a date",
	"y\n2024-01-01T01:00Z\n01:00 pm": "!do not both have a date",

	"y\n2024-03-31T01:30+01:00\n2024-03-31T03:30+02:00": "[[0 3600]]",
}

func TestWhatIsDoubtfulIsSettledByTheTableOrRefused(t *testing.T) {
	for file, want := range doubtfulTables {
		gives(t, want, file, Options{}, "y")
	}
}

func TestWhatMayBeMeantOtherwiseIsReadWithANote(t *testing.T) {
	for file, want := range map[string]string{
		"n,date\na,1\nSubtotal,1\n" + strings.Repeat("b,2\n", 9): `row 3 is read as data, but "Subtotal" looks like the label of a summary`,
		"n,date\na,1\nb,2\nEast Total,3":                         "skip = [4]",
		"n,date\na,1\nb,2\nTotal sales:,3":                       "skip = [4]",
		"n,date\na,1\n#b,2\nc,3":                                 `row 3 is read as data, but "#b" looks like the start of a comment`,
		"date\n0.1\n0.2\n0.3\n0.7\n1.3":                          "row 6 is read as data, but in column A (date) it is the sum of the rows above",
		"date\n0:00\n1:30":                                       "are read as hours and minutes",
		"date\n20240131\n20240201":                               "seems to hold dates as YYYYMMDD",
		"Date\n45306\n45307.5":                                   "seems to hold dates as a spreadsheet's count of days",
	} {
		got, err := read(file, Options{}, "date")
		testkit.NoError(t, err)
		testkit.Contains(t, got, want)
	}
	gives(t, "[[1 2 3]]", "n,y\n#1,1\n#2,2\n#3 summit,3", Options{}, "y")
	gives(t, "[[45306 45307]]", "y\n45306\n45307", Options{}, "y")
	got, _ := read("Time\n45306.5\n45306.75", Options{}, "time")
	testkit.Contains(t, got, "count of days")
}

func TestOptionsSettleTheRest(t *testing.T) {
	gives(t, "[[1.234]]", "x;y\n1;1,234", Options{Decimal: Comma}, "y")
	gives(t, "[[1234]]", "x;y\n1;1,234", Options{Decimal: Point}, "y")
	gives(t, `!is not a number with decimal = "."`, "x;y\n1;1,5", Options{Decimal: Point}, "y")
	gives(t, "[[0 86400]]", "y\n01/02/2024\n01/03/2024", Options{Dates: MonthFirst}, "y")
	gives(t, "[[2 3]]", "x,y\ns,V\n1,2\n\n2,3\nTotal,5", Options{Skip: []int{6, 2}}, "y")
}

func TestMatrices(t *testing.T) {
	const labels = "In f, column A is read as row labels, and left out of the matrix."
	bare := Options{Header: new(false)}
	for _, file := range []string{"0.5,2\n3,4", "0,5;2\n3;4", " 0.5  2\n 3\t4\n", "Covariance\n\n0.5,2,\n3,4,\n", "0,5 2,0\n3,0 4,0"} {
		gives(t, "[[0.5 2] [3 4]]", file, bare)
	}
	gives(t, "[[10 20] [30 40]]", "Asset 1,Asset 2\n10,20\n30,40", Options{})
	gives(t, "[[10] [30]]"+labels, "name,yield\nAsset 1,10\nAsset 2,30", Options{})
	gives(t, "[[1 2] [3 4]]"+labels, ",0,1\n0,1,2\n1,3,4", Options{}) // as pandas writes it
	gives(t, "!row 1: this may be a header", "1,2\n3,4", Options{})
	gives(t, `[[1 5] [2 5]]In f, each comma is read as a separator of two columns. If they are decimal commas, add decimal = ",".`, "1,5\n2,5", bare)
	gives(t, "[[1.5] [2.5]]", "1,5\n2,5", Options{Header: new(false), Decimal: Comma})
	gives(t, "!row 2, column C: the cell is empty", "1,2,3\n4,5\n6,7,8", bare)
	gives(t, "!row 1: these numbers come before row 3", "1\n2,3\n4,5,6", bare)
	gives(t, "!only the first column may have words", "a,b,c\n1,x,2\n3,y,4", Options{})
	gives(t, "!row 1: these numbers come before row 2", "1.5;2.5\n3.5,4\n5.5,6\n7.5,8", bare)
	gives(t, "!it is empty", "\n", bare)
}

func TestEveryNumberComesBackExactlyInEveryDialect(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		separator, mark := []string{",", ";", "\t", " ", "   "}[random.IntN(5)], []string{".", ","}[random.IntN(2)]
		file, want := "a"+separator+"b\n", [][]float64{nil, nil}
		for k := range 2 * (1 + random.IntN(5)) {
			v := random.NormFloat64() * math.Pow(10, float64(random.IntN(30)-15))
			cell := strings.ReplaceAll(strconv.FormatFloat(v, "efg"[random.IntN(3)], -1, 64), ".", mark)
			if separator == mark || random.IntN(4) == 0 {
				cell = `"` + cell + `"`
			}
			file, want[k%2] = file+cell+[]string{separator, "\n"}[k%2], append(want[k%2], v)
		}
		gives(t, fmt.Sprint(want), file, Options{}, "a", "b")
	}
}

// readsOrRefuses checks what must hold for any file: a message that names it, or finite numbers in lists of one length.
func readsOrRefuses(t *testing.T, file []byte) {
	t.Helper()
	check := func(err error, lists ...[]float64) {
		t.Helper()
		if err != nil && !strings.HasPrefix(err.Error(), "f") || err == nil && (len(lists) == 0 || slices.ContainsFunc(lists, func(list []float64) bool {
			return len(list) == 0 || len(list) != len(lists[0]) || slices.ContainsFunc(list, func(v float64) bool { return v-v != 0 })
		})) {
			t.Fatalf("%v, %v", lists, err)
		}
	}
	for _, options := range []Options{{}, {Header: new(false)}, {Header: new(true), Skip: []int{2}, Decimal: Comma, Dates: MonthFirst}} {
		table, err := Open("f", file, options)
		if err != nil {
			check(err)
			return
		}
		rows, err := table.Matrix()
		check(err, rows...)
		for _, name := range []string{"y", "time", "x"} {
			numbers, err := table.Column(name)
			check(err, numbers)
		}
	}
}

func FuzzText(f *testing.F) {
	for _, file := range savedTables(f) {
		f.Add([]byte(file))
	}
	for file := range doubtfulTables {
		f.Add([]byte(file))
	}
	f.Fuzz(readsOrRefuses)
}

func BenchmarkRefusal(b *testing.B) {
	for name, file := range map[string]string{
		"cells":    "x,y\n" + strings.Repeat(",,,,,,,,,1\n", MaxCells/10),
		"unpacked": workbookOf(b, strings.Repeat(" ", 100<<20)),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := read(file, Options{}, "y")
				testkit.ErrorContains(b, err, "maximum")
			}
		})
	}
}
