//go:build !purego

package dense

import (
	"reflect"
	"runtime"
	"testing"
)

func TestTileWidthChangesNoResult(t *testing.T) {
	if !useAVX512 {
		t.Skip("the processor has one width only")
	}
	wide := factorLarge(150, 0, Control{})
	useAVX512 = false
	defer func() { useAVX512 = true }()
	if !reflect.DeepEqual(wide, factorLarge(150, 0, Control{})) {
		t.Error("the results differ")
	}
}

func TestProcessorsWithoutAVX2(t *testing.T) {
	defer func(had bool) { useAVX2 = had }(useAVX2)
	useAVX2 = false
	TestFactorMeetsItsDefinition(t)
	TestCholeskyFactor(t)
	TestCholeskyProductsAndSolves(t)
	TestLongSequencesOfUpdatesKeepBothFactorisations(t)
}

func TestDenormalsAreFlushedOnlyInside(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	const n = 400
	c, x := NewCholesky(n), make([]float64, n)
	c.Clear()
	for p := range n - 1 {
		c.Add(p, p, 1)
		c.Add(p, p+1, -0.125)
	}
	c.Add(n-1, n-1, 1)
	x[0] = 1
	c.SolveT(x)
	if x[340] != 0x1p-1020 || x[341] != 0 {
		t.Errorf("the decay ends with %g", x[340:342])
	}
	if x[340]/8 == 0 {
		t.Error("the caller lost its denormals")
	}
}
