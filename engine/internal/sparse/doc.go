// Package sparse factors symmetric indefinite matrices, such as the KKT matrices of
// large models, as LDLᵀ with 1×1 and 2×2 pivots.
//
// [Analyse] orders a [Pattern] by approximate minimum degree and plans its fronts.
// The [Analysis] never changes, so any number of factorisations can share it. An
// [LDL] holds the numbers: it equilibrates, factors by the multifrontal method with
// threshold pivoting, reports the inertia, and refines its solutions.
//
// A result depends only on the arguments of the last factorisation, and never on
// earlier ones or on the number of threads.
//
// See Duff and Reid, "The multifrontal solution of indefinite sparse symmetric
// linear equations", ACM TOMS 9 (1983).
package sparse
