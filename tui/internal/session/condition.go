package session

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// ConditionNames lists the figures that a condition can use, besides the problem's own names.
var ConditionNames = []string{"iteration", "objective", "violation", "stationarity", "step_length", "working_set", "cuts", "step"}

// conditionScope is what a condition sees. The functions take a name of the problem.
type conditionScope struct {
	Iteration    int                  `expr:"iteration"`
	Objective    float64              `expr:"objective"`
	Violation    float64              `expr:"violation"`
	Stationarity float64              `expr:"stationarity"`
	StepLength   float64              `expr:"step_length"`
	WorkingSet   int                  `expr:"working_set"`
	Cuts         int                  `expr:"cuts"`
	Step         string               `expr:"step"`
	Value        func(string) float64 `expr:"value"`
	Multiplier   func(string) float64 `expr:"multiplier"`
	Binding      func(string) bool    `expr:"binding"`
}

// nameBinder rewrites each of the problem's names, such as x[2], as value("x[2]").
type nameBinder struct {
	refs    map[string]engine.Ref
	unknown string
}

// subscripts spells x[1, 2] as expr does, x[1][2].
var subscripts = strings.NewReplacer(", ", "][", ",", "][").Replace

func (b *nameBinder) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.IdentifierNode, *ast.MemberNode:
		name := n.String()
		if _, known := b.refs[name]; known && !slices.Contains(ConditionNames, name) {
			ast.Patch(node, &ast.CallNode{Callee: &ast.IdentifierNode{Value: "value"}, Arguments: []ast.Node{&ast.StringNode{Value: name}}})
			b.unknown = strings.TrimPrefix(b.unknown, name[:max(strings.LastIndex(name, "["), 0)])
		} else if _, member := n.(*ast.MemberNode); member {
			b.unknown = name
		}
	case *ast.CallNode:
		if len(n.Arguments) != 1 {
			return
		}
		// binding(roof) means binding("roof").
		if inner, ok := n.Arguments[0].(*ast.CallNode); ok && inner.Callee.String() == "value" {
			n.Arguments = inner.Arguments
		} else if name, ok := n.Arguments[0].(*ast.StringNode); ok {
			if _, known := b.refs[subscripts(name.Value)]; !known {
				b.unknown = name.Value
			}
			name.Value = subscripts(name.Value)
		}
	}
}

func compileCondition(text string, problem engine.Outline) (func(Moment) bool, error) {
	binder := &nameBinder{refs: map[string]engine.Ref{}}
	for i, c := range problem.Constraints {
		binder.refs[subscripts(c.Name)] = engine.Ref{Index: i}
	}
	for j, v := range problem.Variables {
		binder.refs[subscripts(v.Name)] = engine.Ref{Bound: true, Index: j}
	}
	program, err := expr.Compile(text, expr.Env(conditionScope{}), expr.Patch(binder), expr.AsBool())
	if binder.unknown != "" {
		return nil, fmt.Errorf("the problem has no variable or constraint %s", binder.unknown)
	}
	if located, ok := errors.AsType[*file.Error](err); ok {
		return nil, fmt.Errorf("column %d: %s", located.Column+1, located.Message)
	}
	if err != nil {
		return nil, fmt.Errorf("a condition must be true or false, as violation < 1e-6 is: %w", err)
	}
	return func(m Moment) bool {
		// A condition that cannot be evaluated does not hold.
		result, _ := expr.Run(program, scopeOf(m, binder.refs))
		holds, _ := result.(bool)
		return holds
	}, nil
}

func scopeOf(m Moment, refs map[string]engine.Ref) conditionScope {
	var d engine.Detail
	if m.Detail != nil {
		d = *m.Detail
	}
	pick := func(ofVariables, ofConstraints []float64) func(string) float64 {
		return func(name string) float64 {
			switch ref, known := refs[name]; {
			case !known || m.Detail == nil:
				return math.NaN()
			case ref.Bound:
				return ofVariables[ref.Index]
			default:
				return ofConstraints[ref.Index]
			}
		}
	}
	return conditionScope{
		Iteration: m.Number, Objective: m.Objective, Violation: m.Violation, Stationarity: m.Stationarity,
		StepLength: m.StepLength, WorkingSet: m.WorkingSet, Cuts: m.Figures.Cuts, Step: string(m.Step),
		Value: pick(d.X, d.Values), Multiplier: pick(d.BoundMultipliers, d.Multipliers),
		Binding: func(name string) bool {
			ref, known := refs[name]
			return known && slices.ContainsFunc(d.WorkingSet, func(member engine.Member) bool {
				return member.Ref.Bound == ref.Bound && member.Ref.Index == ref.Index
			})
		},
	}
}
