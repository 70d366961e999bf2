package wording

import (
	"runtime"
	"testing"
)

func TestShellWord(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("its shells quote otherwise")
	}
	for text, want := range map[string]string{"runs/a-1.jsonl": "runs/a-1.jsonl", "x[2].start=1": "'x[2].start=1'", "it's $5": `'it'\''s $5'`, "it's": `"it's"`, "$a": "'$a'", "": "''"} {
		if got := ShellWord(text); got != want {
			t.Errorf("%q became %s, want %s", text, got, want)
		}
	}
}
