// Package survey evaluates a problem over a slice of its space, for the map.
package survey

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
)

const (
	// patience is about how long a survey may take. Slower functions get a coarser grid.
	patience       = 300 * time.Millisecond
	leastSide      = 7
	mostBoundaries = 48
	// CostlySide is the side of the grid where every evaluation counts.
	CostlySide = 10
)

// Evaluate returns the objective and the constraints' values, NaN where undefined.
type Evaluate func(x []float64) (objective float64, values []float64)

// WithinBounds returns the function that is undefined outside the variables' bounds, and is not called there.
func (evaluate Evaluate) WithinBounds(problem engine.Outline) Evaluate {
	return func(x []float64) (float64, []float64) {
		for j, v := range problem.Variables {
			if x[j] < v.Min || x[j] > v.Max {
				return math.NaN(), slices.Repeat([]float64{math.NaN()}, len(problem.Constraints))
			}
		}
		return evaluate(x)
	}
}

// Plane is the window over two variables through a point.
type Plane struct {
	Problem engine.Outline
	At      []float64
	Axes    [2]int
	Window  plot.Window
	Costly  bool // so that the grid has CostlySide nodes each way, however quick the first ones are
}

// point stores in x the point at fractions of the window's width and height, from the top left.
func (p Plane) point(x []float64, across, down float64) []float64 {
	x[p.Axes[0]], x[p.Axes[1]] = p.Window.X.At(across), p.Window.Y.At(1-down)
	return x
}

// Terrain evaluates the plane for a field of columns×rows cells. Constraints
// that do not vary over it are left out: one that the held variables violate
// would shade everything.
func (p Plane) Terrain(ctx context.Context, evaluate Evaluate, columns, rows int) (*plot.Terrain, error) {
	x := slices.Clone(p.At)
	varying, cost, err := p.scout(ctx, evaluate, x)
	if err != nil {
		return nil, err
	}
	fineness := min(math.Sqrt(float64(patience)/float64(cost+1)/float64(2*columns*rows)), 1)
	grid := func() plot.Grid {
		if p.Costly {
			return plot.Grid{Columns: CostlySide, Rows: CostlySide}
		}
		return plot.Grid{Columns: max(int(fineness*float64(columns)), leastSide), Rows: max(int(fineness*float64(2*rows)), leastSide)}
	}
	objective, values := grid(), make([]plot.Grid, len(varying))
	for k := range values {
		values[k] = grid()
	}
	for node := range objective.Columns * objective.Rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		across, down := float64(node%objective.Columns)/float64(objective.Columns-1), float64(node/objective.Columns)/float64(objective.Rows-1)
		f, constraints := evaluate(p.point(x, across, down))
		if p.Problem.Maximize {
			f = -f
		}
		objective.Values = append(objective.Values, f)
		for k, i := range varying {
			values[k].Values = append(values[k].Values, constraints[i])
		}
	}
	return plot.NewTerrain(p.Window, columns, rows, objective, p.boundaries(varying, values)), nil
}

// scout finds the constraints that vary over the plane, the nearest to their
// bounds first, and the least time that an evaluation takes.
func (p Plane) scout(ctx context.Context, evaluate Evaluate, x []float64) (varying []int, cost time.Duration, err error) {
	seen := slices.Repeat([]plot.Range{plot.EmptyRange()}, len(p.Problem.Constraints))
	cost = math.MaxInt32
	for _, at := range []plot.Point{{X: 0.47, Y: 0.56}, {X: 0, Y: 0.03}, {X: 1, Y: 0.11}, {X: 0.07, Y: 1}, {X: 0.96, Y: 0.93}} {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		began := time.Now()
		_, values := evaluate(p.point(x, at.X, at.Y))
		cost = min(cost, time.Since(began))
		for i, v := range values {
			seen[i] = seen[i].With(v)
		}
	}
	distance := make([]float64, len(seen))
	for i, r := range seen {
		if c := p.Problem.Constraints[i]; r.Span() > 0 || len(x) == 2 {
			varying = append(varying, i)
			distance[i] = min(r.Min-c.Min, c.Max-r.Max) / r.Span()
		}
	}
	slices.SortStableFunc(varying, func(i, j int) int { return cmp.Compare(distance[i], distance[j]) })
	return varying[:min(len(varying), mostBoundaries)], cost, nil
}

func (p Plane) boundaries(varying []int, values []plot.Grid) []plot.Boundary {
	var boundaries []plot.Boundary
	add := func(name func(engine.Side) string, values plot.Grid, lower, upper float64) {
		side := func(side engine.Side, bound, sign float64) {
			margin := plot.Grid{Columns: values.Columns, Rows: values.Rows, Values: make([]float64, len(values.Values))}
			for k, v := range values.Values {
				margin.Values[k] = sign * (v - bound)
			}
			boundaries = append(boundaries, plot.Boundary{Name: name(side), Margin: margin, Equality: side == engine.Equal})
		}
		if lower == upper {
			side(engine.Equal, lower, 1)
			return
		}
		if !math.IsInf(lower, 0) {
			side(engine.Lower, lower, 1)
		}
		if !math.IsInf(upper, 0) {
			side(engine.Upper, upper, -1)
		}
	}
	for k, i := range varying {
		c := p.Problem.Constraints[i]
		add(func(engine.Side) string { return c.Name }, values[k], c.Min, c.Max)
	}
	xs, ys := p.Window.X, p.Window.Y
	for axis, corners := range [2][]float64{{xs.Min, xs.Max, xs.Min, xs.Max}, {ys.Max, ys.Max, ys.Min, ys.Min}} {
		j := p.Axes[axis]
		label := func(side engine.Side) string { return p.Problem.Label(engine.Ref{Bound: true, Index: j, Side: side}) }
		add(label, plot.Grid{Columns: 2, Rows: 2, Values: corners}, p.Problem.Variables[j].Min, p.Problem.Variables[j].Max)
	}
	return boundaries
}

// Profile is the objective of a problem with one variable. Each curve is NaN where the other holds.
type Profile struct{ Feasible, Infeasible []plot.Point }

// Line evaluates a problem with one variable at count points of a range.
func Line(ctx context.Context, evaluate Evaluate, problem engine.Outline, over plot.Range, count int) (Profile, error) {
	var profile Profile
	for k := 0; k < count && ctx.Err() == nil; k++ {
		x := over.At(float64(k) / float64(count-1))
		f, values := evaluate([]float64{x})
		allowed := problem.Variables[0].Min <= x && x <= problem.Variables[0].Max
		for i, v := range values {
			allowed = allowed && problem.Constraints[i].Min <= v && v <= problem.Constraints[i].Max
		}
		here, gap := plot.Point{X: x, Y: f}, plot.Point{X: x, Y: math.NaN()}
		if !allowed {
			here, gap = gap, here
		}
		profile.Feasible, profile.Infeasible = append(profile.Feasible, here), append(profile.Infeasible, gap)
	}
	return profile, ctx.Err()
}
