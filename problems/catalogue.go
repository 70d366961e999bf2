package problems

// catalogue orders the gallery, and holds what only compiling would tell. A test keeps it true.
var catalogue = []Entry{
	{Name: "hs071", Topic: "Classics", Variables: 4, Constraints: 2},
	{Name: "rosenbrock-disc", Topic: "Classics", Variables: 2, Constraints: 1},
	{Name: "conflict", Topic: "When a model is at fault", Variables: 2, Constraints: 4},
}
