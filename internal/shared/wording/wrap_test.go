package wording_test

import (
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestHang(t *testing.T) {
	for text, want := range map[string]string{
		"":                     "> ",
		"aaa bbbb cc":          "> aaa bbbb|  cc",
		"try 1e-08":            "> try|  1e-08",
		"a max-iterations b":   "> a|  max-iterations|  b",
		"温度温度 a":               "> 温度温度|  a",
		"first\n second  part": "> first|   second |  part",
	} {
		testkit.Equal(t, strings.Join(wording.Hang("> ", text, 10), "|"), want)
	}
}
