package sqp

import "reflect"

// Clone returns an independent loop without an observer, which continues bit for bit
// as l would.
func (l *Loop) Clone() *Loop {
	c := New(l.At.Problem, l.Options, l.backEnd)
	copyExported(reflect.ValueOf(&c.State).Elem(), reflect.ValueOf(&l.State).Elem())
	c.Evaluator.Counts, c.Evaluator.Order = l.Evaluator.Counts, l.Evaluator.Order
	c.Evaluator.SharePatterns(&l.Evaluator)
	if c.Subproblem.Restore(l.Subproblem.Snapshot(false), &c.Direction) != nil {
		c.Subproblem.Invalidate() // only an internal fault leaves the back end inconsistent
		c.Replan()
	}
	return c
}

// copyExported copies all exported fields into memory that dst already has, so that a
// field added to the state cannot be forgotten here.
func copyExported(dst, src reflect.Value) {
	switch src.Kind() {
	case reflect.Struct:
		for k := range src.NumField() {
			if dst.Field(k).CanSet() {
				copyExported(dst.Field(k), src.Field(k))
			}
		}
	case reflect.Slice:
		dst.Set(reflect.AppendSlice(dst.Slice(0, 0), src))
	default:
		dst.Set(src)
	}
}
