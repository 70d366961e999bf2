package problems

import (
	"embed"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
)

var (
	//go:embed gallery/*.toml
	galleryFiles embed.FS
	//go:embed starter.toml
	starter string
)

// Entry describes a problem of the gallery.
type Entry struct {
	Name                   string // what [Open] takes
	Title                  string
	About                  string // what it is, and what to watch for
	Topic                  string // such as "Classics" or "Engineering design"
	Variables, Constraints int
}

// Gallery lists the built-in problems, topic by topic. It compiles none of them.
func Gallery() []Entry {
	entries := slices.Clone(catalogue)
	for k := range entries {
		s, _ := gallerySource(entries[k].Name)
		// A checkout on Windows may have given the files other line ends.
		text := strings.ReplaceAll(string(s.Data), "\r", "")
		top := document.Parse(text, mistake.NewList(s.Name, text)).Root
		entries[k].Title = top.Find(model.Means("name")).Value.Text
		entries[k].About = top.Find(model.Means("about")).Value.Text
	}
	return entries
}

func gallerySource(name string) (Source, bool) {
	name = strings.ToLower(name)
	data, err := galleryFiles.ReadFile("gallery/" + name + ".toml")
	return Source{Format: TOML, Name: name, Data: data, inGallery: true}, err == nil
}

// Starter returns a commented problem file to begin from.
func Starter() []byte { return []byte(starter) }
