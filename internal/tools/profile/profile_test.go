package main

import (
	"encoding/xml"
	"fmt"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

const table = "model\tsolver\tverdict\tseconds\n" +
	"one\ta\tsolved\t2\n" + "one\t<b>\tsolved\t0.5\n" +
	"two\ta\tsolved\t3\n" + "two\t<b>\tfalse\t0.1\n" +
	"three\ta\tfailed\tnan\n" + "three\t<b>\trough\t1\n"

func TestOnlySolvedModelsCount(t *testing.T) {
	p, err := readProfile(table)
	testkit.NoError(t, err)
	testkit.Equal(t, p.models, 3)
	testkit.Equal(t, fmt.Sprint(p.ratios["a"], p.ratios["<b>"]), "[1 4] [1]")

	var picture struct {
		Texts []string `xml:"text"`
	}
	testkit.NoError(t, xml.Unmarshal([]byte(draw([]profile{p})), &picture))
	testkit.Equal(t, picture.Texts[1], "<b>")
}

func TestAnotherTableIsRefused(t *testing.T) {
	_, err := readProfile("model\tsolver\nx\ty\n")
	testkit.ErrorContains(t, err, "verdict")
}
