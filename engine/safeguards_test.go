package engine_test

import (
	"github.com/minconnlp/minconnlp-tui/engine"
)

var safeguardCases = []struct {
	name, goal, variables string
	constraints           []string
	options               []engine.Option
}{}
