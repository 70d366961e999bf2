package engine

import (
	"os"
	"strconv"
	"strings"
)

var tuned = func() map[string]float64 {
	m := map[string]float64{}
	for _, pair := range strings.Fields(os.Getenv("TUNE")) {
		name, value, _ := strings.Cut(pair, "=")
		m[name], _ = strconv.ParseFloat(value, 64)
	}
	return m
}()

func tune(name string, value float64) float64 {
	if len(tuned) > 0 {
		if v, ok := tuned[name]; ok {
			return v
		}
	}
	return value
}
