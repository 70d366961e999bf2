// Package dense holds the updatable factorisations under the solver: the
// [Cholesky] factor R of the quasi-Newton matrix, and the thin [QR]
// factorisation of the working set's gradients in the metric of R.
//
// All state is in exported fields, so that it can be copied and saved.
// Unexported fields are scratch: they are rebuilt on demand and never affect a
// result. Nor do alignment, spare capacity or the number of threads.
//
// From order 96 on, on amd64, denormal numbers count as zero inside the methods.
//
// The inner loops are assembly on amd64 processors with AVX2 and FMA, and
// gonum's BLAS elsewhere. The two agree to rounding, not to the bit. The
// build tag purego leaves the assembly out.
package dense
