package model

import (
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// variadic is the arity of the functions that gather any number of values.
const variadic = -1

// function is a built-in function: an operation of the tape, or one of lists.
type function struct {
	name    string
	op      tape.Op
	arity   int
	ofLists bool
	usage   string // for a call with the wrong number of arguments
}

var functions = []function{
	{name: "sum", op: tape.Add, arity: variadic}, {name: "prod", op: tape.Mul, arity: variadic},
	{name: "min", op: tape.Min, arity: variadic}, {name: "max", op: tape.Max, arity: variadic},
	{name: "sqrt", op: tape.Sqrt, arity: 1}, {name: "exp", op: tape.Exp, arity: 1}, {name: "expm1", op: tape.Expm1, arity: 1},
	{name: "log", op: tape.Log, arity: 1, usage: "log is the natural logarithm; write log(x)/log(b) for base b"},
	{name: "ln", op: tape.Log, arity: 1}, {name: "log10", op: tape.Log10, arity: 1}, {name: "log2", op: tape.Log2, arity: 1},
	{name: "log1p", op: tape.Log1p, arity: 1}, {name: "pow", op: tape.Pow, arity: 2},
	{name: "hypot", op: tape.Hypot, arity: 2, usage: "write norm([x, y, z]) for more than two"},
	{name: "sin", op: tape.Sin, arity: 1}, {name: "cos", op: tape.Cos, arity: 1}, {name: "tan", op: tape.Tan, arity: 1},
	{name: "asin", op: tape.Asin, arity: 1}, {name: "acos", op: tape.Acos, arity: 1}, {name: "atan", op: tape.Atan, arity: 1},
	{name: "atan2", op: tape.Atan2, arity: 2},
	{name: "sinh", op: tape.Sinh, arity: 1}, {name: "cosh", op: tape.Cosh, arity: 1}, {name: "tanh", op: tape.Tanh, arity: 1},
	{name: "asinh", op: tape.Asinh, arity: 1}, {name: "acosh", op: tape.Acosh, arity: 1}, {name: "atanh", op: tape.Atanh, arity: 1},
	{name: "erf", op: tape.Erf, arity: 1}, {name: "erfc", op: tape.Erfc, arity: 1},
	{name: "normcdf", op: tape.NormCDF, arity: 1, usage: "write normcdf((x - mu)/sigma)"},
	{name: "normpdf", op: tape.NormPDF, arity: 1, usage: "write normpdf((x - mu)/sigma)/sigma"},
	{name: "gamma", op: tape.Gamma, arity: 1}, {name: "lgamma", op: tape.Lgamma, arity: 1},
	{name: "abs", op: tape.Abs, arity: 1}, {name: "sign", op: tape.Sign, arity: 1},
	{name: "floor", op: tape.Floor, arity: 1}, {name: "ceil", op: tape.Ceil, arity: 1},

	{name: "len", arity: 1, ofLists: true},
	{name: "dot", arity: 2, ofLists: true},
	{name: "norm", arity: 1, ofLists: true, usage: "write norm(x), or norm(x, p) for the p-norm"},
	{name: "mean", arity: 1, ofLists: true, usage: "it takes one list, as in mean([a, b, c])"},
	{name: "std", arity: 1, ofLists: true, usage: "it takes one list, as in std([a, b, c])"},
	{name: "transpose", arity: 1, ofLists: true},
	{name: "linspace", arity: 3, ofLists: true, usage: "write linspace(first, last, count)"},
	{name: "interp", arity: 3, ofLists: true, usage: "write interp(x, xs, ys)"},
	{name: "spline", arity: 3, ofLists: true, usage: "write spline(x, xs, ys)"},
}

// functionNamed returns the zero function if there is none. Letter case does
// not matter, and the Greek capitals stand for sum, prod and gamma.
func functionNamed(name string) *function {
	switch name = strings.ToLower(name); name {
	case "σ":
		name = "sum"
	case "π":
		name = "prod"
	case "γ":
		name = "gamma"
	}
	for k := range functions {
		if functions[k].name == name {
			return &functions[k]
		}
	}
	return &function{}
}

// FunctionNames lists the functions that formulas may call.
func FunctionNames() []string {
	names := make([]string, len(functions))
	for k, f := range functions {
		names[k] = f.name
	}
	return names
}

// equivalentOf says what to write for a function of a spreadsheet or of another language, or returns "".
func equivalentOf(name string) string {
	for _, advice := range [][2]string{
		{"arcsin", "asin"}, {"arccos", "acos"}, {"arctan", "atan"}, {"arctan2", "atan2"}, {"lg", "log10"}, {"fabs", "abs"}, {"sgn", "sign"},
		{"arcsinh", "asinh"}, {"arccosh", "acosh"}, {"arctanh", "atanh"},
		{"power", "pow(a, b) or a^b"}, {"sqr", "x^2 or sqrt(x)"}, {"square", "x^2"}, {"cbrt", "x^(1/3)"}, {"mod rem", "a % b"},
		{"cot", "1/tan(x)"}, {"sec", "1/cos(x)"}, {"csc", "1/sin(x)"}, {"round", "floor(x + 0.5)"}, {"int", "floor(x)"}, {"ceiling", "ceil(x)"},
		{"radians deg2rad", "x*pi/180"}, {"degrees rad2deg", "x*180/pi"}, {"pi", "pi, without brackets"},
		{"sind cosd tand", "the angle in radians, as in sin(x*pi/180)"}, {"sigmoid logistic expit", "1/(1 + exp(-x))"},
		{"range arange seq", "a..b, which includes both ends"}, {"size length count numel", "len"},
		{"if ifs iif ifelse where", "condition ? a : b"}, {"and", "a and b"}, {"or", "a or b"}, {"not", "not (condition)"},
		{"sumproduct inner", "dot(a, b), or sum(a*b*c) for more lists"}, {"sumsq sum_squares", "sum(x^2)"}, {"sumxmy2", "sum((x - y)^2)"},
		{"sumif sumifs", "sum(condition ? x : 0)"}, {"countif countifs", "sum(condition ? 1 : 0)"}, {"product", "prod"}, {"quicksum", "sum"},
		{"mmult matmul", "A @ B"}, {"quad_form", "x @ A @ x"}, {"average avg", "mean"}, {"stdev sd", "std"}, {"var", "std(x)^2"},
		{"maximum pmax fmax", "max"}, {"minimum pmin fmin", "min"}, {"clip clamp", "min(max(x, low), high)"},
		{"diff", "x[2..n] - x[1..n-1]"}, {"zeros", "linspace(0, 0, n)"}, {"ones", "linspace(1, 1, n)"},
		{"cumsum", `a family in [define]: total = { for = "k in 1..n", is = "k == 1 ? x[1] : total[k-1] + x[k]" }`},
		{"gammaln loggamma", "lgamma"}, {"fact factorial", "gamma(n + 1)"}, {"tgamma", "gamma"},
		{"normsdist pnorm", "normcdf"}, {"dnorm", "normpdf"}, {"normdist", "normcdf((x - mu)/sigma) or normpdf((x - mu)/sigma)/sigma"},
		{"index", "x[i] or A[i, j]"}, {"vlookup hlookup xlookup lookup interp1 interpolate", "interp(x, xs, ys) to interpolate in a table"},
		{"read_csv readtable loadtxt csvread", "the file's name under [data]"},
	} {
		if slices.Contains(strings.Fields(advice[0]), strings.ToLower(name)) {
			return advice[1]
		}
	}
	return ""
}
