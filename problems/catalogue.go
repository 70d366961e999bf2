package problems

// catalogue orders the gallery, and holds what only compiling would tell. A test keeps it true.
var catalogue = []Entry{
	{Name: "hs071", Topic: "Classics", Variables: 4, Constraints: 2},
	{Name: "rosenbrock-disc", Topic: "Classics", Variables: 2, Constraints: 1},
	{Name: "himmelblau", Topic: "Classics", Variables: 2, Constraints: 1},
	{Name: "hs043", Topic: "Classics", Variables: 4, Constraints: 3},
	{Name: "hs100", Topic: "Classics", Variables: 7, Constraints: 4},

	{Name: "can", Topic: "Engineering design", Variables: 2, Constraints: 1},
	{Name: "truss", Topic: "Engineering design", Variables: 2, Constraints: 3},
	{Name: "spring", Topic: "Engineering design", Variables: 3, Constraints: 4},
	{Name: "vessel", Topic: "Engineering design", Variables: 4, Constraints: 3},
	{Name: "cantilever", Topic: "Engineering design", Variables: 5, Constraints: 1},
	{Name: "robot-arm", Topic: "Engineering design", Variables: 3, Constraints: 2},

	{Name: "portfolio", Topic: "Money and resources", Variables: 5, Constraints: 2},
	{Name: "rebalance", Topic: "Money and resources", Variables: 6, Constraints: 9},
	{Name: "dispatch", Topic: "Money and resources", Variables: 3, Constraints: 1},
	{Name: "shopper", Topic: "Money and resources", Variables: 3, Constraints: 1},

	{Name: "reformer", Topic: "Science and data", Variables: 5, Constraints: 3},
	{Name: "curve-fit", Topic: "Science and data", Variables: 3, Constraints: 1},
	{Name: "cooling", Topic: "Science and data", Variables: 3, Constraints: 0},
	{Name: "loaded-die", Topic: "Science and data", Variables: 6, Constraints: 2},
	{Name: "charges", Topic: "Science and data", Variables: 18, Constraints: 6},

	{Name: "cart", Topic: "Control, and any size", Variables: 62, Constraints: 44},
	{Name: "oscillator", Topic: "Control, and any size", Variables: 92, Constraints: 62},
	{Name: "cable", Topic: "Control, and any size", Variables: 40, Constraints: 22},
	{Name: "taut-string", Topic: "Control, and any size", Variables: 30, Constraints: 0},

	{Name: "far-start", Topic: "The method at work", Variables: 2, Constraints: 2},
	{Name: "corners", Topic: "The method at work", Variables: 2, Constraints: 4},
	{Name: "dependent", Topic: "The method at work", Variables: 3, Constraints: 3},
	{Name: "maratos", Topic: "The method at work", Variables: 2, Constraints: 1},
	{Name: "domain-error", Topic: "The method at work", Variables: 2, Constraints: 1},
	{Name: "saddle", Topic: "The method at work", Variables: 2, Constraints: 1},

	{Name: "conflict", Topic: "When a model is at fault", Variables: 2, Constraints: 4},
	{Name: "runaway", Topic: "When a model is at fault", Variables: 2, Constraints: 1},
	{Name: "bad-start", Topic: "When a model is at fault", Variables: 2, Constraints: 1},
	{Name: "mixed-units", Topic: "When a model is at fault", Variables: 2, Constraints: 1},
}
