package tape

import (
	"math"
	"strconv"
)

// value returns op(a, b), for every operation but opSum and If. An operation of
// one operand ignores b.
func value(op Op, a, b float64) float64 {
	if f := functions[op].value; f != nil {
		return f(a)
	}
	switch op {
	case Mul:
		return a * b
	case Div, opDivConstant:
		return a / b
	case opPowInteger:
		return integerPower(a, int(b))
	case Pow, opPowConstant:
		return power(a, b)
	case Atan2:
		return math.Atan2(a, b)
	case Hypot:
		return hypot(a, b)
	case SignPow:
		return sign(a) * power(math.Abs(a), b)
	case Min:
		return min(a, b)
	case Max:
		return max(a, b)
	case Rem:
		return math.Mod(a, b)
	default:
		return stepValue(op, a, b)
	}
}

func stepValue(op Op, a, b float64) float64 {
	switch {
	case op == And && a == 0:
		return 0
	case op == Or && math.Abs(a) > 0:
		return 1
	case math.IsNaN(a) || math.IsNaN(b):
		return math.NaN()
	}
	switch op {
	case Quotient:
		return math.Trunc(a / b)
	case Precision:
		return significant(a, b)
	case Round:
		return toDecimals(a, b, math.Round)
	case Trunc:
		return toDecimals(a, b, math.Trunc)
	case Less:
		return truth(a < b)
	case LessEqual:
		return truth(a <= b)
	case Equal:
		return truth(a == b)
	case NotEqual:
		return truth(a != b)
	case GreaterEqual:
		return truth(a >= b)
	case Greater:
		return truth(a > b)
	case Iff:
		return truth((a != 0) == (b != 0))
	default: // And and Or, which a has left open
		return truth(b != 0)
	}
}

// slopes returns the first derivatives of y = op(a, b), for the operations that
// have no loop of their own in the evaluator. At a kink, abs takes the slope 1,
// and min and max follow their first operand.
func slopes(op Op, a, b, y float64) (da, db float64) {
	if math.IsNaN(y) {
		return y, y
	}
	if f := functions[op].slope; f != nil {
		return f(a, y), 0
	}
	switch op {
	case Pow:
		return powerSlope(a, b, y), product(y, math.Log(a))
	case SignPow:
		return powerSlope(math.Abs(a), b, math.Abs(y)), product(y, math.Log(math.Abs(a)))
	case Atan2:
		r := math.Hypot(a, b)
		return b / r / r, -a / r / r
	case Hypot:
		return a / y, b / y
	case Rem:
		return 1, -math.Round((a - y) / b)
	default: // Min and Max
		return truth(y == a), truth(y != a)
	}
}

// curvatures returns the second derivatives of y = op(a, b), for a curved op.
func curvatures(op Op, a, b, y float64) (aa, ab, bb float64) {
	if math.IsNaN(y) {
		return y, y, y
	}
	if f := functions[op].curvature; f != nil {
		return f(a, y), 0, 0
	}
	switch op {
	case Mul:
		return 0, 1, 0
	case Div:
		return 0, -1 / (b * b), 2 * y / (b * b)
	case opPowInteger:
		return b * (b - 1) * integerPower(a, int(b)-2), 0, 0
	case opPowConstant:
		return b * (b - 1) * power(a, b-2), 0, 0
	case Pow:
		return powerCurvatures(a, b, y)
	case SignPow:
		aa, ab, bb = powerCurvatures(math.Abs(a), b, math.Abs(y))
		return sign(a) * aa, ab, sign(a) * bb
	case Hypot:
		cos, sin := a/y, b/y
		return sin * sin / y, -cos * sin / y, cos * cos / y
	default: // Atan2
		r2 := a*a + b*b
		aa = -2 * (a / r2) * (b / r2)
		return aa, (a - b) / r2 * (a + b) / r2, -aa
	}
}

// maxIntegerPower is the largest exponent taken by repeated squaring.
const maxIntegerPower = 1024

func integerPower(a float64, k int) float64 {
	if k < 0 {
		a, k = 1/a, -k
	}
	y := 1.0
	for ; k > 1; k >>= 1 {
		if k&1 == 1 {
			y *= a
		}
		a *= a
	}
	if k == 1 {
		y *= a
	}
	return y
}

// power is math.Pow without its care for overflow where none is near. An
// undefined operand always gives an undefined result.
func power(a, b float64) float64 {
	if a > 1e-15 && a < 1e15 && math.Abs(b) <= 16 {
		whole := math.RoundToEven(b)
		return integerPower(a, int(whole)) * math.Exp((b-whole)*math.Log(a))
	}
	if math.IsNaN(a) || math.IsNaN(b) {
		return math.NaN()
	}
	return math.Pow(a, b)
}

func powerSlope(a, b, y float64) float64 {
	if Ordinary(y) && Ordinary(a) {
		return b * y / a
	}
	if a == 0 && b > 1 {
		return 0
	}
	return product(b, power(a, b-1))
}

func powerCurvatures(a, b, y float64) (aa, ab, bb float64) {
	log := math.Log(a)
	return product(b*(b-1), power(a, b-2)), product(power(a, b-1), 1+b*log), product(y, log*log)
}

// Ordinary reports whether v is far from both overflow and underflow.
func Ordinary(v float64) bool { return math.Abs(v) > 1e-150 && math.Abs(v) < 1e150 }

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// product returns a·b, with 0 winning over an infinite or undefined factor.
func product(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

func sign(a float64) float64 { return truth(a > 0) - truth(a < 0) }

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func choose(condition, then, otherwise float64) float64 {
	switch {
	case condition == 0:
		return otherwise
	case math.IsNaN(condition):
		return condition
	}
	return then
}

func toDecimals(a, decimals float64, whole func(float64) float64) float64 {
	scale := math.Pow10(int(min(math.Abs(decimals), 308)))
	if decimals < 0 {
		return whole(a/scale) * scale
	}
	if math.Abs(a*scale) >= 1<<53 {
		return a
	}
	// 0.29·100 falls just short of 29, yet 0.29 has only two decimals.
	if math.Round(a*scale)/scale == a {
		return a
	}
	return whole(a*scale) / scale
}

func significant(a, digits float64) float64 {
	if digits < 1 || digits > 17 {
		return a
	}
	var buffer [32]byte
	rounded, err := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], a, 'e', int(digits)-1, 64)), 64)
	if err != nil {
		return a
	}
	return rounded
}
