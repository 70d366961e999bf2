// Package gaussnewton models an objective rᵀr by the Jacobian J of its residuals. 2JᵀJ is
// nearly its Hessian wherever the fit is good, and is convex everywhere.
package gaussnewton

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Model is the linearisation of the residuals at one point.
type Model struct {
	n, m      int
	evaluator *nlp.Evaluator

	residuals, jacobian     []float64
	triangle                []float64 // T by rows, with TᵀT = 2JᵀJ
	factor                  []float64 // R by rows, with RᵀR = TᵀT + the damping
	basis                   []float64 // orthonormal columns with the span of J
	change, squares         float64   // of the residuals at the last correction
	other, row, next, tried []float64
}

// New returns a model of m residuals in n variables.
func New(n, m int, evaluator *nlp.Evaluator) *Model {
	pool := make(dense.Pool, 2*(n+1)*m+2*n*n+n+64)
	return &Model{
		n: n, m: m, evaluator: evaluator, residuals: pool.Take(m), jacobian: pool.Take(n * m), basis: pool.Take(n * m),
		triangle: pool.Take(n * n), factor: pool.Take(n * n), other: pool.Take(m), row: pool.Take(n), next: pool.Take(n), tried: pool.Take(n),
	}
}

func (g *Model) column(matrix []float64, j int) []float64 { return matrix[j*g.m:][:g.m] }

// longestMemory is how far a variable's norm may stay above its present one. Keeping the
// largest stops a parameter from running off to where it has no effect (Moré, 1978).
const longestMemory = 1e6

// Linearise takes J at x, and reports whether it is finite. It raises each of norms to the
// root of that variable's curvature.
//
// It factors J itself, by modified Gram-Schmidt, since JᵀJ would lose half the digits.
func (g *Model) Linearise(x, norms []float64) bool {
	if !g.evaluator.Residuals(x, g.residuals, g.jacobian) {
		return false
	}
	copy(g.basis, g.jacobian)
	for j := range g.n {
		q := g.column(g.basis, j)
		if norm := math.Sqrt2 * dense.Norm(g.column(g.jacobian, j)); norm > 0 {
			norms[j] = nlp.Clamp(norms[j], norm, longestMemory*norm)
		}
		length := dense.Norm(q)
		if g.triangle[j*g.n+j] = math.Sqrt2 * length; nlp.Finite(1 / length) {
			dense.Scale(1/length, q)
		}
		for k := j + 1; k < g.n; k++ {
			later := g.column(g.basis, k)
			along := dense.Dot(q, later)
			g.triangle[j*g.n+k] = math.Sqrt2 * along
			dense.Axpy(-along, q, later)
		}
	}
	return nlp.FirstUndefined(g.triangle) < 0
}

// Squares returns rᵀr at the point of the linearisation.
func (g *Model) Squares() float64 { return dense.Dot(g.residuals, g.residuals) }

// Factor returns the upper triangular R, by rows, with RᵀR = 2JᵀJ + damping·diag(weights)².
// The variables that are held, if any, are damped so that they cannot move. The next call
// overwrites R.
func (g *Model) Factor(damping float64, weights []float64, held nlp.WorkingSet) []float64 {
	copy(g.factor, g.triangle)
	for j, weight := range weights {
		clear(g.row)
		if g.row[j] = math.Sqrt(damping) * weight; held != nil && held[j] != nlp.Inactive {
			g.row[j] = weight / nlp.Epsilon
		}
		for k := j; k < g.n; k++ {
			row := g.factor[k*g.n:][:g.n]
			if g.row[k] == 0 {
				continue
			}
			length := math.Hypot(row[k], g.row[k])
			cos, sin := row[k]/length, g.row[k]/length
			for l := k; l < g.n; l++ {
				row[l], g.row[l] = cos*row[l]+sin*g.row[l], cos*g.row[l]-sin*row[l]
			}
		}
	}
	return g.factor
}

// probeLength is the share of the step at which the residuals' curvature is sampled.
const probeLength = 0.1

// Bend stores the c for which the residuals stay nearest to their linear model along
// x + σd + σ²c, by the last Factor. It returns the weighted length of c over d's, or +Inf.
// The arc follows a curved valley: see Transtrum and Sethna, "Improvements to the Levenberg-Marquardt
// algorithm for nonlinear least-squares minimization" (2012).
func (g *Model) Bend(c, x, d, weights []float64) float64 {
	if clear(c); g.correct(c, x, d, probeLength) < 0 {
		return math.Inf(1)
	}
	bend, length := 0.0, math.SmallestNonzeroFloat64
	for j, weight := range weights {
		bend, length = bend+nlp.Square(weight*c[j]), length+nlp.Square(weight*d[j])
	}
	return math.Sqrt(bend / length)
}

// Refine corrects c at the arc's end, for as long as that brings the residuals nearer to
// the model. It returns rᵀr there, or +Inf.
func (g *Model) Refine(c, x, d []float64) (squares float64) {
	const rounds = 5
	squares = math.Inf(1)
	copy(g.next, c)
	for round, last := 0, math.Inf(1); round < rounds && last > nearEnough*g.change; round++ {
		copy(g.tried, g.next)
		miss := g.correct(g.next, x, d, 1)
		if !(miss >= 0 && miss < last) {
			break
		}
		last, squares = miss, g.squares
		copy(c, g.tried)
	}
	return squares
}

// nearEnough is the share of a step's change of the residuals that it may miss them by.
const nearEnough = 0.1

// correct improves c by the residuals at σ = length. It returns how far they were from
// their linear model, or -1 if they are undefined.
func (g *Model) correct(bend, x, d []float64, length float64) (miss float64) {
	c := g.row
	copy(c, x)
	dense.Axpy(length, d, c)
	if dense.Axpy(length*length, bend, c); !g.evaluator.Residuals(c, g.other, nil) {
		return -1
	}
	g.squares = dense.Dot(g.other, g.other)
	dense.Axpy(-1, g.residuals, g.other)
	g.change = dense.Norm(g.other)
	for j := range g.n {
		dense.Axpy(length*length*bend[j]-(c[j]-x[j]), g.column(g.jacobian, j), g.other)
	}
	for j := range g.n {
		c[j] = -2 * dense.Dot(g.column(g.jacobian, j), g.other) / nlp.Square(length)
	}
	for j := range g.n {
		row := g.factor[j*g.n:][:g.n]
		c[j] /= row[j]
		dense.Axpy(-c[j], row[j+1:], c[j+1:])
	}
	for j := g.n - 1; j >= 0; j-- {
		row := g.factor[j*g.n:][:g.n]
		c[j] = (c[j] - dense.Dot(row[j+1:], c[j+1:])) / row[j]
	}
	if dense.Axpy(1, c, bend); nlp.FirstUndefined(bend) >= 0 {
		return -1
	}
	return dense.Norm(g.other)
}
