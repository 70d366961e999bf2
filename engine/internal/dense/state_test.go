package dense

import (
	"bytes"
	"encoding/gob"
	"reflect"
	"testing"
)

// outcome holds everything that the O(n³) routines compute.
type outcome struct {
	b, r, q, y [][]float64
	order      []int
}

// factorLarge runs each O(n³) routine, with room for spare more coordinates and vectors.
func factorLarge(n, spare int, ctl Control) outcome {
	r, c, q := seeded(n), NewCholesky(n), NewQR(n+spare, n+spare)
	fill(&c, definite(r, "full", n))
	c.Factor(n, ctl)
	order := make([]int, n)
	load(&q, n, inputs(r, "nearly dependent", n, n))
	q.Factor(&c, n-3, make([]int, n), 1e-12, order, ctl)
	return outcome{c.Product(ctl), columnsOf(&c), basisOf(&q), vectorsOf(&q), order}
}

func TestThreadsAndCapacityChangeNoResult(t *testing.T) {
	const n = 560
	if !reflect.DeepEqual(factorLarge(n, 0, Control{}), factorLarge(n, 29, Control{Threads: 3})) {
		t.Error("the results differ")
	}
}

func TestStopEndsEachLongRoutine(t *testing.T) {
	const n = 600
	r, q := seeded(1), NewQR(n, n)
	c, vectors := r.cholesky(n, false), inputs(r, "dense", n, n)
	for _, threads := range []int{1, 2} {
		polls := 0
		ctl := Control{Threads: threads, Stop: func() bool { polls++; return true }}
		load(&q, n, vectors)
		if q.Factor(c, n, make([]int, n), 1e-12, make([]int, n), ctl); polls != 1 || q.Count == n {
			t.Errorf("QR.Factor polled %d times and reached rank %d", polls, q.Count)
		}
	}
	polls := 0
	ctl := Control{Stop: func() bool { polls++; return true }}
	if c.Product(ctl); polls != 1 {
		t.Errorf("Product polled %d times", polls)
	}
	fill(c, definite(r, "full", n))
	if size := c.Factor(n, ctl); polls != 2 || size == n {
		t.Errorf("Cholesky.Factor polled %d times and reached row %d", polls-1, size)
	}
}

func reloaded[T any](t *testing.T, value *T) *T {
	t.Helper()
	var file bytes.Buffer
	if err := gob.NewEncoder(&file).Encode(value); err != nil {
		t.Fatal(err)
	}
	loaded := new(T)
	if err := gob.NewDecoder(&file).Decode(loaded); err != nil {
		t.Fatal(err)
	}
	return loaded
}

func TestSavingAndGrowingChangeNoResult(t *testing.T) {
	for seed, n := range []int{3, 3, 30, 30} {
		kept, saved := newActiveSet(t, seed, n, NewQR(n+40, n+9)), newActiveSet(t, seed, n, QR{})
		for step := range 300 {
			if step%7 == 0 {
				saved.c, saved.q = reloaded(t, saved.c), reloaded(t, saved.q)
			}
			kept.step()
			saved.step()
		}
		saved.check()
		allNear(t, "R", columnsOf(saved.c), columnsOf(kept.c), 0)
		allNear(t, "Y", vectorsOf(saved.q), vectorsOf(kept.q), 0)
	}
}

func TestValidRefusesDamage(t *testing.T) {
	for name, damage := range map[string]func(c *Cholesky, q *QR){
		"order":          func(c *Cholesky, _ *QR) { c.N++ },
		"repeated":       func(c *Cholesky, _ *QR) { c.Order[0] = c.Order[1] },
		"out of range":   func(c *Cholesky, _ *QR) { c.Order[0] = -1 },
		"short diagonal": func(c *Cholesky, _ *QR) { c.D = nil },
		"no rows":        func(c *Cholesky, _ *QR) { c.Rows = nil },
		"stride":         func(c *Cholesky, _ *QR) { c.Stride-- },
		"negative count": func(_ *Cholesky, q *QR) { q.Count = -1 },
		"count":          func(_ *Cholesky, q *QR) { q.Count = q.Dim + 1 },
		"dimension":      func(_ *Cholesky, q *QR) { q.Dim = q.QStride },
		"short Q":        func(_ *Cholesky, q *QR) { q.Q = q.Q[:q.QStride] },
		"short T":        func(_ *Cholesky, q *QR) { q.T = q.T[:q.TStride] },
		"huge stride":    func(_ *Cholesky, q *QR) { q.QStride = 1 << 30 },
		"no stride":      func(_ *Cholesky, q *QR) { q.QStride = 0 },
	} {
		s := newActiveSet(t, 1, 5, NewQR(5, 5))
		s.addGradient()
		s.check()
		if damage(s.c, s.q); s.c.Valid(5) && s.q.Valid() {
			t.Errorf("%s went unnoticed", name)
		}
	}
}

func TestSteadyUseDoesNotAllocate(t *testing.T) {
	for _, n := range []int{4, 100} {
		r, c, q := seeded(n), NewCholesky(n), NewQR(n, n)
		b, vectors, x := definite(r, "full", n), inputs(r, "dense", n, n/2), r.vector(n)
		tiers, order, y, z := make([]int, n), make([]int, n), make([]float64, n), make([]float64, n)
		allocations := testing.AllocsPerRun(3, func() {
			fill(&c, b)
			c.Factor(n, Control{})
			load(&q, n, vectors)
			q.Factor(&c, n, tiers, 1e-14, order, Control{})
			c.Mul(y, x)
			c.MulT(z, y)
			c.Solve(z)
			q.Append(y, z, q.Project(y, z))
			q.Solve(z)
			q.Remove(0)
			c.Move(0, n-1, &q)
			q.AppendCoordinate(z)
			q.RemoveCoordinate(n)
			copy(y, x)
			copy(z, x)
			c.Update(y, z, &q)
		})
		if allocations != 0 {
			t.Errorf("order %d: %g allocations", n, allocations)
		}
	}
}
