package tape

// Op is an operation for [Builder.Apply]. Truth values are 1 and 0, and any
// operand other than 0 is true.
type Op uint8

// The operations. Add, Mul, Min, Max, And and Or take one operand or more; the
// others take [Op.Arity].
const (
	opConstant Op = iota
	opVariable
	opSum // Σ coefficient·operand, which Add, Sub, Neg and constant factors all become

	Neg
	opSquare
	Sqrt
	Exp
	Log
	Log10
	Log2
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Tanh
	Asinh
	Acosh
	Atanh
	Erf
	Erfc
	Log1p
	Expm1
	NormCDF
	NormPDF
	Gamma
	Lgamma // log |Γ(a)|
	Logistic
	Abs
	Floor
	Ceil
	Sign
	Not

	Add
	Sub
	Mul
	Div
	opDivConstant
	Pow
	opPowInteger
	opPowConstant
	Atan2 // the angle of the point (b, a)
	Hypot
	SignPow // sign(a)·|a|^b
	Min
	Max
	Rem       // the remainder of a/b, with the sign of a
	Quotient  // a/b truncated towards 0
	Precision // a to b significant digits
	Round     // a rounded to b decimals
	Trunc     // a truncated to b decimals
	Interp    // a coefficient of a piecewise linear function; see [Builder.Lookup]
	Spline    // the same of a cubic spline, whose pieces join smoothly
	Less
	LessEqual
	Equal
	NotEqual
	GreaterEqual
	Greater
	And // false if its first operand is, even where the second is undefined
	Or  // true if its first operand is, even where the second is undefined
	Iff

	If // condition, then, else; only the chosen branch needs to be defined

	opCount
)

var opNames = [opCount]string{
	opSum: "sum", Neg: "-", opSquare: "^", Sqrt: "sqrt", Exp: "exp", Log: "log", Log10: "log10", Log2: "log2",
	Sin: "sin", Cos: "cos", Tan: "tan", Asin: "asin", Acos: "acos", Atan: "atan",
	Sinh: "sinh", Cosh: "cosh", Tanh: "tanh", Asinh: "asinh", Acosh: "acosh", Atanh: "atanh",
	Erf: "erf", Logistic: "logistic", Abs: "abs", Floor: "floor", Ceil: "ceil", Not: "not",
	Erfc: "erfc", Log1p: "log1p", Expm1: "expm1", NormCDF: "normcdf", NormPDF: "normpdf", Gamma: "gamma", Lgamma: "lgamma",
	Sign: "sign", Hypot: "hypot", Interp: "interp", Spline: "spline",
	Add: "+", Sub: "-", Mul: "*", Div: "/", opDivConstant: "/", Pow: "^", opPowInteger: "^", opPowConstant: "^",
	Atan2: "atan2", SignPow: "signpow", Min: "min", Max: "max", Rem: "mod", Quotient: "div",
	Precision: "precision", Round: "round", Trunc: "trunc",
	Less: "<", LessEqual: "<=", Equal: "==", NotEqual: "!=", GreaterEqual: ">=", Greater: ">",
	And: "and", Or: "or", Iff: "iff", If: "if",
}

// String returns the operation's name or symbol in a formula.
func (op Op) String() string { return opNames[op] }

// Arity returns the usual number of operands.
func (op Op) Arity() int {
	switch {
	case op < Neg:
		return 0
	case op < Add:
		return 1
	case op < If:
		return 2
	}
	return 3
}

// stepwise reports whether the operation is constant between its jumps.
func (op Op) stepwise() bool { return op >= Floor && op <= Not || op >= Quotient && op <= Iff }

func (op Op) smooth() bool { return op < Abs || op >= Add && op < Min || op == Spline }

// curved reports whether the operation has second derivatives other than 0.
func (op Op) curved() bool { return op > Neg && op.smooth() && !op.stepwise() && op != opDivConstant }

// slopes returns the number of operands in which the operation has a slope.
func (op Op) slopes() int {
	switch {
	case op.stepwise():
		return 0
	case op == opDivConstant || op == opPowInteger || op == opPowConstant:
		return 1
	}
	return min(op.Arity(), 2)
}
