package engine

import (
	"reflect"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// Clone returns an independent solver with the same logger, which continues bit
// for bit as s would. It takes O(n²) time and memory.
func (s *Solver) Clone() *Solver {
	c := &Solver{problem: s.problem, n: s.n, m: s.m, lower: s.lower, upper: s.upper, options: s.options, opt: s.opt, handler: s.handler}
	c.work.allocate(s.n, s.m, len(s.st.Jacobian), new(make(dense.Pool, workspaceRoom(s.n, s.m, len(s.st.Jacobian)))))
	c.functions = functions{problem: &c.problem, structure: s.functions.structure, complete: s.functions.complete}
	if s.problem.Model != nil {
		c.functions.model = s.problem.Model.NewEvaluator()
		c.functions.second, _ = c.functions.model.(HessianEvaluator)
	}
	copyExported(reflect.ValueOf(&c.st).Elem(), reflect.ValueOf(&s.st).Elem())
	c.st.QP.Attach(s.n, s.m)
	c.connect()
	return c
}

// copyExported makes a deep copy of what Save would write, so that a field added
// to the state cannot be forgotten here.
func copyExported(dst, src reflect.Value) {
	switch {
	case src.Kind() == reflect.Struct:
		for k := range src.NumField() {
			if dst.Field(k).CanSet() {
				copyExported(dst.Field(k), src.Field(k))
			}
		}
	case src.Kind() == reflect.Slice && !src.IsNil():
		dst.Set(reflect.MakeSlice(src.Type(), src.Len(), src.Len()))
		reflect.Copy(dst, src)
	default:
		dst.Set(src)
	}
}
