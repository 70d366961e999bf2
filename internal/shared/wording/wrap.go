package wording

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Hang returns lead and then text in lines of width columns, the later ones
// indented as far as lead reaches. A word that is too long stays whole. It
// breaks at spaces only: the usual wrappers would split 1e-08 and max-iterations.
func Hang(lead, text string, width int) []string {
	hang := ansi.StringWidth(lead)
	var lines []string
	flush := func(words []string) {
		lines = append(lines, lead+strings.Join(words, " "))
		lead = strings.Repeat(" ", hang)
	}
	for paragraph := range strings.SplitSeq(text, "\n") {
		words, first, column := strings.Split(paragraph, " "), 0, hang
		for k, word := range words {
			size := ansi.StringWidth(word)
			if k > first && column+size > width {
				flush(words[first:k])
				first, column = k, hang
			}
			column += size + 1
		}
		flush(words[first:])
	}
	return lines
}
