package dialogs

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/logfile"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// Choice is a row of the picker.
type Choice struct {
	Ref string // a path, or the name of a gallery entry
	Log bool   // it is a session log

	group, name, title, about string
	bytes                     int64
}

// choices lists the sessions that were cut short, the current folder's files, the gallery, and the other sessions that were kept.
func choices() []Choice {
	var list []Choice
	addFile := func(group, path string) {
		suffix := strings.ToLower(filepath.Ext(path))
		if suffix != ".toml" && suffix != ".nl" && suffix != session.LogSuffix {
			return
		}
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			list = append(list, Choice{Ref: path, Log: suffix == session.LogSuffix, group: group, name: filepath.Base(path), bytes: info.Size()})
		}
	}
	kept := session.Kept()
	for _, k := range kept {
		if k.CutShort {
			addFile("Cut short", k.Path)
		}
	}
	entries, _ := os.ReadDir(".") // an unreadable folder leaves the gallery
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			addFile("This folder", entry.Name())
		}
	}
	for _, entry := range problems.Gallery() {
		list = append(list, Choice{Ref: entry.Name, group: entry.Topic, name: entry.Name, title: entry.Title, about: entry.About})
	}
	for _, k := range kept {
		if !k.CutShort && !k.Open {
			addFile("Recent sessions", k.Path)
		}
	}
	return list
}

// subject compiles the choice for its preview. It is nil for the log of a problem written in Go.
func (c Choice) subject() (*session.Subject, error) {
	if !c.Log {
		return session.Load(c.Ref)
	}
	file, err := os.Open(c.Ref)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	reader, err := logging.NewReader(file)
	if err != nil || reader.Header().Source == nil {
		return nil, err
	}
	return session.FromSource(logfile.RestoreSource(*reader.Header().Source))
}
