package engine

// SparseHessianEvaluator is an [Evaluator] whose second derivatives have a fixed
// pattern. For a large model that is the quickest way to give them.
type SparseHessianEvaluator interface {
	Evaluator
	// HessianPattern returns the entries on and below the diagonal that can be nonzero, in
	// compressed rows: those of row i are in columns[rowStart[i]:rowStart[i+1]], in ascending
	// order. The solver does not change them. A nil rowStart says that the entries are too
	// many to list, and the sparse method then does without second derivatives.
	HessianPattern() (rowStart, columns []int)
	// HessianValues stores the entries of the Hessian of weight·objective +
	// Σ multipliers[k]·constraint k, in the order of the pattern. It overwrites all of them.
	HessianValues(x []float64, weight float64, multipliers, values []float64)
}
