package main

import (
	"encoding/xml"
	"path/filepath"
	"testing"

	uv "github.com/charmbracelet/ultraviolet"

	"github.com/minconnlp/minconnlp-tui/internal/tools/terminal"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestLettersAreTextAndDotsAreShapes(t *testing.T) {
	var row []uv.Cell
	for _, glyph := range "a<b ⠁" {
		row = append(row, uv.Cell{Content: string(glyph), Width: 1})
	}
	drawn := svg([][]uv.Cell{row}, terminal.Dark(len(row), 1), "x & y")
	var parsed struct {
		Title string   `xml:"title"`
		Texts []string `xml:"g>text"`
	}
	testkit.NoError(t, xml.Unmarshal([]byte(drawn), &parsed))
	testkit.Equal(t, parsed.Title, "x & y")
	testkit.Equal(t, [1]string(parsed.Texts), [1]string{"a<b"})
	testkit.Contains(t, drawn, `d="M67 19h.1"`)
}

func TestEveryPictureHasBeenMadeAndIsInTheManual(t *testing.T) {
	docs := filepath.Join("..", "..", "..", "docs")
	pages := testkit.ReadFile(t, docs, "explorer.md") + testkit.ReadFile(t, docs, "tutorial.md")
	for _, p := range pictures {
		testkit.Contains(t, testkit.ReadFile(t, p.path(docs)), "<title>"+p.title)
		testkit.Contains(t, pages, "(images/"+p.name+".svg)")
	}
}
