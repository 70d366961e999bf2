package app

import (
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"
)

// watcher waits for files to change, however an editor, a version control system or a script goes about it.
type watcher struct {
	events *fsnotify.Watcher
	files  []string // absolute, since the working folder may be replaced too
	paths  []string // whose change can change a file: itself, its target if it is a link, and their folders
	lost   bool     // a file's folder is missing for now
}

func watch(files ...string) (*watcher, error) {
	events, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, err
	}
	w := &watcher{events: events, files: files}
	if err := w.renew(); err != nil {
		w.close()
		return nil, err
	}
	return w, nil
}

// renew watches the folders that the paths lead to now. A watch stays with its
// folder when that is moved or deleted, and many editors replace the file.
func (w *watcher) renew() (err error) {
	for _, folder := range w.events.WatchList() {
		_ = w.events.Remove(folder) // it may have gone with its folder
	}
	w.paths = nil
	for _, file := range w.files {
		paths := []string{file}
		if target, err := filepath.EvalSymlinks(file); err == nil {
			paths = append(paths, target)
		}
		for _, path := range paths {
			if failed := w.events.Add(filepath.Dir(path)); failed != nil {
				err = failed
			}
			for ; path != filepath.Dir(path); path = filepath.Dir(path) {
				// Elsewhere a watch opens all the files of its folder, so only the nearest is watched.
				if w.paths = append(w.paths, path); runtime.GOOS == "linux" {
					_ = w.events.Add(filepath.Dir(path)) // it need not be readable
				}
			}
		}
	}
	w.lost = err != nil
	return err
}

func (w *watcher) close() {
	if w != nil {
		_ = w.events.Close() // nothing is lost with it
	}
}

// next waits until a file may have changed, and reports false once the watcher is closed.
func (w *watcher) next() bool {
	const settling, retry = 120 * time.Millisecond, time.Second // a save is several events
	var due <-chan time.Time
	if w.lost {
		due = time.After(retry)
	}
	for {
		select {
		case event, open := <-w.events.Events:
			if !open {
				return false
			}
			if slices.Contains(w.paths, filepath.Clean(event.Name)) {
				due = time.After(settling)
			}
		case _, open := <-w.events.Errors: // events may have been lost
			if !open {
				return false
			}
			due = time.After(settling)
		case <-due:
			_ = w.renew() // lost says so
			return true
		}
	}
}
