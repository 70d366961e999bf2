package logging

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

type jsonSample struct {
	Name string      `json:"name"`
	One  float64     `json:"one"`
	Rows [][]float64 `json:"rows"`
}

func TestEveryNumberComesBackBitForBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	numbers := []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), math.MaxFloat64, math.SmallestNonzeroFloat64}
	for range 5000 {
		numbers = append(numbers, math.Float64frombits(random.Uint64()))
	}
	data, err := appendJSON(nil, jsonSample{Rows: [][]float64{{1}, numbers}})
	testkit.NoError(t, err)
	testkit.Equal(t, json.Valid(data), true)
	back, err := decodeJSON[jsonSample](data)
	testkit.NoError(t, err)
	for k, want := range numbers {
		if got := back.Rows[1][k]; math.Float64bits(got) != math.Float64bits(want) && (!math.IsNaN(got) || !math.IsNaN(want)) {
			t.Errorf("%v came back as %v", want, got)
		}
	}
}

func TestTheWordNaNStaysAWordInAString(t *testing.T) {
	data, err := appendJSON(nil, jsonSample{Name: "NaN", One: math.Inf(-1)})
	testkit.NoError(t, err)
	testkit.Equal(t, string(data), `{"name":"NaN","one":"-Inf","rows":null}`)
	back, err := decodeJSON[jsonSample](data)
	testkit.NoError(t, err)
	testkit.Equal(t, back.Name, "NaN")
}

func TestAWrongValueIsNamed(t *testing.T) {
	for data, want := range map[string]string{
		`{"one":"many"}`:         `one: "many"`,
		`{"one":1e999}`:          "one: 1e999",
		`{"one":"NaN","name":3}`: "name: 3",
		`{"rows":[[1],2]}`:       "rows: 2",
	} {
		_, err := decodeJSON[jsonSample]([]byte(data))
		testkit.ErrorContains(t, err, want)
	}
}
