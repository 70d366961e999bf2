package problems

func compileNL(Source) (*Problem, error) { return nil, errPending }
