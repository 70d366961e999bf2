package tape

import "math"

// function is an operation of one operand. Its derivatives are given the
// operand a and the value y.
type function struct {
	value            func(a float64) float64
	slope, curvature func(a, y float64) float64
}

var functions = [opCount]function{
	opSquare: {
		func(a float64) float64 { return a * a },
		func(a, _ float64) float64 { return 2 * a },
		func(_, _ float64) float64 { return 2 },
	},
	Sqrt: {
		math.Sqrt,
		func(_, y float64) float64 { return 0.5 / math.Abs(y) }, // the root of -0 is -0
		func(a, y float64) float64 { return -0.25 / (a * y) },
	},
	Exp: {
		math.Exp,
		func(_, y float64) float64 { return y },
		func(_, y float64) float64 { return y },
	},
	Log:   logarithm(math.Log, 1),
	Log10: logarithm(math.Log10, math.Log10E),
	Log2:  logarithm(math.Log2, math.Log2E),
	Sin: {
		math.Sin,
		func(a, _ float64) float64 { return math.Cos(a) },
		func(_, y float64) float64 { return -y },
	},
	Cos: {
		math.Cos,
		func(a, _ float64) float64 { return -math.Sin(a) },
		func(_, y float64) float64 { return -y },
	},
	Tan: {
		math.Tan,
		func(_, y float64) float64 { return 1 + y*y },
		func(_, y float64) float64 { return 2 * y * (1 + y*y) },
	},
	Asin: {
		math.Asin,
		func(a, _ float64) float64 { return 1 / math.Sqrt((1-a)*(1+a)) },
		func(a, _ float64) float64 { return a / rootCubed((1-a)*(1+a)) },
	},
	Acos: {
		math.Acos,
		func(a, _ float64) float64 { return -1 / math.Sqrt((1-a)*(1+a)) },
		func(a, _ float64) float64 { return -a / rootCubed((1-a)*(1+a)) },
	},
	Atan: {
		math.Atan,
		func(a, _ float64) float64 { return 1 / (1 + a*a) },
		func(a, _ float64) float64 { return -2 * a / (1 + a*a) / (1 + a*a) },
	},
	Sinh: {
		math.Sinh,
		func(a, _ float64) float64 { return math.Cosh(a) },
		func(_, y float64) float64 { return y },
	},
	Cosh: {
		math.Cosh,
		func(a, _ float64) float64 { return math.Sinh(a) },
		func(_, y float64) float64 { return y },
	},
	Tanh: {
		math.Tanh,
		func(a, _ float64) float64 { return sechSquared(a) },
		func(a, y float64) float64 { return -2 * y * sechSquared(a) },
	},
	Asinh: {
		math.Asinh,
		func(a, _ float64) float64 { return 1 / math.Hypot(1, a) },
		func(a, _ float64) float64 { return -a / rootCubed(1+a*a) },
	},
	Acosh: {
		math.Acosh,
		func(a, _ float64) float64 { return 1 / math.Sqrt((a-1)*(a+1)) },
		func(a, _ float64) float64 { return -a / rootCubed((a-1)*(a+1)) },
	},
	Atanh: {
		math.Atanh,
		func(a, _ float64) float64 { return 1 / ((1 - a) * (1 + a)) },
		func(a, _ float64) float64 { return 2 * a / integerPower((1-a)*(1+a), 2) },
	},
	Erf: {
		math.Erf,
		func(a, _ float64) float64 { return 2 / math.SqrtPi * math.Exp(-a*a) },
		func(a, _ float64) float64 { return -4 / math.SqrtPi * a * math.Exp(-a*a) },
	},
	Erfc: {
		math.Erfc,
		func(a, _ float64) float64 { return -2 / math.SqrtPi * math.Exp(-a*a) },
		func(a, _ float64) float64 { return 4 / math.SqrtPi * a * math.Exp(-a*a) },
	},
	Log1p: {
		log1p,
		func(a, _ float64) float64 { return 1 / (1 + a) },
		func(a, _ float64) float64 { return -1 / (1 + a) / (1 + a) },
	},
	Expm1: {
		math.Expm1,
		func(a, _ float64) float64 { return math.Exp(a) }, // y + 1 would cancel in the left tail
		func(a, _ float64) float64 { return math.Exp(a) },
	},
	NormCDF: {
		func(a float64) float64 { return math.Erfc(-a/math.Sqrt2) / 2 },
		func(a, _ float64) float64 { return normalDensity(a) },
		func(a, _ float64) float64 { return -a * normalDensity(a) },
	},
	NormPDF: {
		normalDensity,
		func(a, y float64) float64 { return -a * y },
		func(a, y float64) float64 { return product(a*a-1, y) },
	},
	Gamma: {
		math.Gamma,
		func(a, y float64) float64 { return y * digamma(a) },
		func(a, y float64) float64 { return y * (integerPower(digamma(a), 2) + trigamma(a)) },
	},
	Lgamma: {
		logGamma,
		func(a, _ float64) float64 { return digamma(a) },
		func(a, _ float64) float64 { return trigamma(a) },
	},
	Logistic: {
		func(a float64) float64 { return 1 / (1 + math.Exp(-a)) },
		func(a, _ float64) float64 { return sechSquared(a/2) / 4 },
		func(a, _ float64) float64 { return -math.Tanh(a/2) * sechSquared(a/2) / 4 },
	},
	Abs:   {value: math.Abs, slope: func(a, _ float64) float64 { return 1 - 2*truth(a < 0) }},
	Floor: {value: math.Floor},
	Ceil:  {value: math.Ceil},
	Sign:  {value: func(a float64) float64 { return choose(a, sign(a), 0) }},
	Not:   {value: func(a float64) float64 { return choose(a, 0, 1) }},
}

func logarithm(log func(float64) float64, ofE float64) function {
	return function{
		log,
		func(a, _ float64) float64 { return ofE / math.Abs(a) }, // a may be -0
		func(a, _ float64) float64 { return -ofE / (a * a) },
	}
}

func rootCubed(a float64) float64 { return a * math.Sqrt(a) }

// sechSquared is 1 - tanh², which would cancel to 0 in the tails.
func sechSquared(a float64) float64 { return integerPower(1/math.Cosh(a), 2) }
