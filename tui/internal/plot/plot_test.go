package plot

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

func drawn(width, height int, draw func(screen.Area)) []string {
	var c screen.Canvas
	draw(c.Reset(width, height, screen.NewTheme(termenv.Ascii, true)))
	return strings.Split(ansi.Strip(c.String()), "\n")
}

func TestALogChartPutsAValueBesideItsLabel(t *testing.T) {
	for k, label := range []string{"   1┤", "1e-2┤", "1e-4┤"} {
		chart := Chart{Log: true, Counted: true, Cursor: k, Series: []Series{{Points: []Point{{0, 1}, {1, 1e-2}, {2, 1e-4}}, Glyph: "●"}}}
		for _, row := range drawn(30, 13, chart.Draw) {
			testkit.Equal(t, strings.Contains(row, "●"), strings.HasPrefix(row, label))
		}
	}
}

func TestTicksAreRoundAndDistinct(t *testing.T) {
	for r, want := range map[Range]string{
		{0, 1}: "0 0.2 0.4 0.6 0.8 1", {-0.3, 0.25}: "-0.2 0 0.2", {17.01401, 17.01405}: "17.01401 17.01402 17.01403 17.01404 17.01405",
		{0, 3e-9}: "0 1e-9 2e-9 3e-9", {0, 2000}: "0 500 1000 1500 2000",
	} {
		var labels []string
		for _, tick := range r.ticks(5, 0) {
			labels = append(labels, tick.label)
		}
		testkit.Equal(t, strings.Join(labels, " "), want)
	}
}

func TestPlotsTakeAnyNumbersAtAnySize(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	odd := []float64{0, 1, -1, 1 + 1e-16, 5e-324, math.MaxFloat64, -math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN(), 1e-200, 3}
	number := func() float64 { return odd[random.IntN(len(odd))] }
	for range 2000 {
		points := []Point{{number(), number()}, {number(), number()}, {number(), number()}}
		width, height := random.IntN(40), 1+random.IntN(12)
		window := Window{Range{number(), number()}.Drawable(), Range{number(), number()}.Drawable()}
		rows := drawn(width, height, func(a screen.Area) {
			Chart{Log: random.IntN(2) == 0, Series: []Series{{Name: "s", Points: points, Glyph: "●"}}}.Draw(a)
			HeatMap{[][]float64{{number()}, {number(), number()}}, func(int) string { return "x" }}.Draw(a)
			Map{Window: window, Path: points, Selected: 1}.Draw(a)
			Gauge(a.Row(0), number(), Range{number(), number()}, Range{number(), number()})
			Timeline{3, 1}.Sparkline(a.Row(0), screen.Good, func(k int) float64 { return points[k].Y })
		})
		testkit.Equal(t, len(rows), height)
		testkit.Equal(t, ansi.StringWidth(rows[0]), width)
	}
}

func TestTerrainTracesAndShadesADisc(t *testing.T) {
	const columns, rows = 40, 20
	disc := Grid{Columns: 41, Rows: 41}
	for node := range 41 * 41 {
		disc.Values = append(disc.Values, 1-math.Hypot(float64(node%41)/10-2, float64(node/41)/10-2))
	}
	terrain := NewTerrain(Window{Range{-2, 2}, Range{-2, 2}}, columns, rows, disc, []Boundary{{Name: "disc", Margin: disc}})
	fenced := 0
	for cell, g := range terrain.ground {
		radius := math.Hypot((float64(cell%columns)+0.5)/10-2, (float64(cell/columns)+0.5)/5-2)
		if math.Abs(radius-1) > 0.02 {
			testkit.Equal(t, g == infeasible, radius > 1)
		}
		if terrain.boundaries.bits[cell] != 0 {
			fenced++
			testkit.Equal(t, math.Abs(radius-1) < 0.2, true)
		}
	}
	testkit.Equal(t, fenced > 40, true)
}

func TestAHeatMapBlockShowsItsLargestEntry(t *testing.T) {
	blocks, scale := HeatMap{Lower: [][]float64{{1}, {0, 2}, {-7, 0, 1}, {3, 0, 0, 1}}}.blocks(2)
	testkit.Equal(t, [4]float64(blocks), [4]float64{2, -7, -7, 1})
	testkit.Equal(t, scale.largest, 7)
}

func TestGaugeShowsThePlaceBetweenTheBounds(t *testing.T) {
	for value, want := range map[float64]string{0: "◆─────┤", 5: "├──●──┤", 10: "├─────◆"} {
		testkit.Equal(t, drawn(7, 1, func(a screen.Area) { Gauge(a, value, Range{0, 10}, EmptyRange()) })[0], want)
	}
}
