// Package study solves many variants of one problem, to answer the questions
// that a single local solve leaves open:
//
//   - Is there a better minimum? [Multistart] solves from many starts.
//   - How does the answer move with a parameter? [Sweep] solves for each value.
//   - What would make a failed solve work? [Remedies] tries the usual changes.
//
// All three work through a [Runner]. Their results do not depend on the number of
// jobs or on the order in which the runs finish, unless a time limit or a cancelled
// context cuts them short. A run that fails or panics costs only its own result.
package study
