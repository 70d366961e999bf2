package dense

import (
	"math"
	"slices"
	"testing"
)

// kernelCase holds the operands of any kernel, in one buffer so that a stray write shows.
type kernelCase struct {
	all     []float64
	a, b    matrix
	x, y, t []float64
	turns   []rotation
	rows    int
}

// newKernelCase fills everything but the operands with NaN, which a stray read would spread.
// The values depend on n alone, and their addresses on shift.
func newKernelCase(n, shift int) *kernelCase {
	r, stride := seeded(n), n+1+shift
	k := &kernelCase{all: slices.Repeat([]float64{math.NaN()}, 20*stride+32), rows: 1 + n%sweepRows}
	rest := k.all[shift:]
	take := func(n int) []float64 {
		part := rest[:n]
		copy(part, r.vector(n))
		rest = rest[n+1+shift:]
		return part
	}
	for _, m := range []*matrix{&k.a, &k.b} {
		*m = matrix{rest, stride}
		for range 8 {
			take(n)
		}
	}
	k.x, k.y, k.t = take(n), take(n), take(8)
	for range n - 1 {
		g, _ := givens(r.NormFloat64(), r.NormFloat64())
		k.turns = append(k.turns, g)
	}
	return k
}

func (k *kernelCase) operands() []float64 {
	return slices.DeleteFunc(slices.Clone(k.all), math.IsNaN)
}

func (k *kernelCase) four() *[4]float64 { return (*[4]float64)(k.t) }

func pick[F any](portable bool, ours, twin F) F {
	if portable {
		return twin
	}
	return ours
}

var kernels = map[string]func(k *kernelCase, portable bool){
	"dot":        func(k *kernelCase, p bool) { k.t[0] = pick(p, dot, dotPortable)(k.x, k.y) },
	"axpy":       func(k *kernelCase, p bool) { pick(p, axpy, axpyPortable)(0.3, k.x, k.y) },
	"scale":      func(k *kernelCase, p bool) { pick(p, scale, scalePortable)(0.3, k.x) },
	"addSquares": func(k *kernelCase, p bool) { pick(p, addSquares, addSquaresPortable)(k.x, k.y) },
	"rotate":     func(k *kernelCase, p bool) { pick(p, rotate, rotatePortable)(k.turns[0], k.x, k.y) },
	"dot4":       func(k *kernelCase, p bool) { pick(p, dot4, dot4Portable)(k.a, k.x, k.four()) },
	"axpy4":      func(k *kernelCase, p bool) { pick(p, axpy4, axpy4Portable)(0.1, -2, 3, 0.7, k.a, k.y) },
	"subtract4Dot4": func(k *kernelCase, p bool) {
		pick(p, subtract4Dot4, subtract4Dot4Portable)(k.a, k.y, (*[8]float64)(k.t))
	},
	"subtractOuter4": func(k *kernelCase, p bool) { pick(p, subtractOuter4, subtractOuter4Portable)(k.a, k.four(), k.x) },
	"sweepRising":    func(k *kernelCase, p bool) { pick(p, sweepRising, sweepRisingPortable)(k.a, k.rows, k.turns) },
	"sweepFalling":   func(k *kernelCase, p bool) { pick(p, sweepFalling, sweepFallingPortable)(k.a, k.rows, k.turns) },
	"solveLines": func(k *kernelCase, p bool) {
		if len(k.x) >= lineWidth {
			var u lineSolver
			u.prepare(k.b)
			pick(p, solveLines, solveLinesPortable)(k.a, k.rows, &u)
		}
	},
	"subtractStrip": func(k *kernelCase, p bool) {
		if n := len(k.x); n >= lineWidth {
			a := pick(n%5 < 2, k.b.plain(), k.b.transposed())
			pick(p, subtractStrip, subtractStripPortable)(k.a, a, k.b, 1+n%stripRows, n-n%lineWidth, 1+n%7)
		}
	},
}

func TestKernelsMatchTheirPortableTwinsAtEveryAlignment(t *testing.T) {
	for name, kernel := range kernels {
		for n := 4; n <= 80; n++ {
			twin, first := newKernelCase(n, 0), newKernelCase(n, 0)
			kernel(twin, true)
			kernel(first, false)
			near(t, name, first.operands(), twin.operands(), 1e-13)
			for shift := 1; shift < 4; shift++ {
				shifted := newKernelCase(n, shift)
				kernel(shifted, false)
				near(t, name+", shifted", shifted.operands(), first.operands(), 0)
			}
		}
	}
}

func TestNormIsSafeAtBothEndsOfTheRange(t *testing.T) {
	for _, n := range []int{1, 3, 8, 45} {
		x := seeded(n).vector(n)
		for _, power := range []int{-1000, -540, -450, 0, 450, 520, 1015} {
			got := math.Ldexp(Norm(scaled(math.Ldexp(1, power), x)), -power)
			near(t, "Norm", []float64{got}, []float64{plainNorm(x)}, 1e-15)
		}
		if got := Norm(make([]float64, n)); got != 0 {
			t.Errorf("the norm of zero is %g", got)
		}
		if x[n/2] = math.Inf(-1); !math.IsInf(Norm(x), 1) {
			t.Errorf("the norm with an infinite entry is %g", Norm(x))
		}
		if x[n/2] = math.NaN(); !math.IsNaN(Norm(x)) {
			t.Errorf("the norm with a NaN is %g", Norm(x))
		}
	}
}

func TestGivensIsOrthogonalAtBothEndsOfTheRange(t *testing.T) {
	for _, unit := range []float64{math.SmallestNonzeroFloat64, 1e-170, 1, 1e170, 1e307} {
		g, length := givens(3*unit, -4*unit)
		near(t, "givens", []float64{g.cos, g.sin, length / unit}, []float64{0.6, -0.8, 5}, 1e-15)
	}
}
