package limits

// Outputs is the limit on the numbers in one answer of a simulator.
const Outputs = 100_000

// CheckOutputs refuses a simulator with too many outputs.
func CheckOutputs(count int) error {
	return reached(count, Outputs, "number", " in a simulator's outputs", "")
}
