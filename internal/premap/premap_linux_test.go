package premap

import (
	"os"
	"reflect"
	"testing"
)

func TestTheRangeHoldsTheCode(t *testing.T) {
	stat, err := os.ReadFile("/proc/self/stat")
	if err != nil {
		t.Skip(err)
	}
	here := reflect.ValueOf(codeRange).Pointer()
	if start, end := codeRange(stat); here < start || here >= end {
		t.Errorf("%#x is not between %#x and %#x", here, start, end)
	}
	if start, end := codeRange([]byte("1 (cut) R 2")); start != 0 || end != 0 {
		t.Errorf("a short line gave %#x and %#x", start, end)
	}
}
