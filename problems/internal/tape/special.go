package tape

import "math"

func normalDensity(a float64) float64 { return math.Exp(-a*a/2) / (math.Sqrt2 * math.SqrtPi) }

// log1p has no value at its pole, like log.
func log1p(a float64) float64 { return withoutPole(math.Log1p(a), 1+a) }

// hypot has no value where an operand has none, even beside an infinite one.
func hypot(a, b float64) float64 {
	if math.IsNaN(a) || math.IsNaN(b) {
		return math.NaN()
	}
	return math.Hypot(a, b)
}

// logGamma returns log |Γ(a)|, which has no value at the poles 0, -1, -2 and so on.
func logGamma(a float64) float64 {
	if a <= 0 && a == math.Floor(a) {
		return math.NaN()
	}
	y, _ := math.Lgamma(a)
	return y
}

// asymptotic is the argument from which the series below are exact to rounding.
const asymptotic = 12

// bernoulli holds the Bernoulli numbers B₂, B₄, …, B₁₄.
var bernoulli = [...]float64{1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6}

// digamma returns ψ(a), the slope of log Γ, by reflection, the recurrence
// ψ(a) = ψ(a+1) - 1/a and the series ψ(a) ≈ log a - 1/2a - Σ B₂ₖ/(2k a²ᵏ).
func digamma(a float64) (psi float64) {
	if a < 0 {
		return digamma(1-a) - math.Pi/math.Tan(math.Pi*(a-math.Round(a)))
	}
	for ; a < asymptotic; a++ {
		psi -= 1 / a
	}
	series := 0.0
	for k := len(bernoulli); k > 0; k-- {
		series = (series + bernoulli[k-1]/float64(2*k)) / (a * a)
	}
	return psi + math.Log(a) - 0.5/a - series
}

// trigamma returns ψ′(a), by the derivatives of the formulas of [digamma].
func trigamma(a float64) (slope float64) {
	if a < 0 {
		return integerPower(math.Pi/math.Sin(math.Pi*(a-math.Round(a))), 2) - trigamma(1-a)
	}
	for ; a < asymptotic; a++ {
		slope += 1 / (a * a)
	}
	series := 0.0
	for k := len(bernoulli); k > 0; k-- {
		series = (series + bernoulli[k-1]) / (a * a)
	}
	return slope + (1+0.5/a+series)/a
}
