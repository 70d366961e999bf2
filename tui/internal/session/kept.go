package session

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
)

// LogSuffix ends the name of a session log.
const LogSuffix = ".jsonl"

// markerSuffix ends the name of the empty file that stands beside a kept session
// until it is whole. Its explorer holds it, so one that is free was cut short.
const markerSuffix = ".open"

// When a session begins to be kept, the older ones are cut down to these.
const (
	earlierSessions = 9
	earlierBytes    = 256 << 20
)

// keptFolder is a place for the sessions that were not exported.
type keptFolder struct {
	path   string
	shared bool // its parent is, so that someone else may have made it
}

// keptFolders returns the user's state folder, if there is one, and a fallback among the temporary files.
func keptFolders() (folders []keptFolder) {
	var err error
	state := os.Getenv("XDG_STATE_HOME")
	switch {
	case filepath.IsAbs(state):
	case runtime.GOOS == "windows":
		state, err = os.UserCacheDir()
	case runtime.GOOS == "darwin":
		state, err = os.UserConfigDir()
	default:
		state, err = os.UserHomeDir()
		state = filepath.Join(state, ".local", "state")
	}
	if err == nil {
		folders = append(folders, keptFolder{path: filepath.Join(state, version.Program, "sessions")})
	}
	return append(folders, keptFolder{filepath.Join(os.TempDir(), version.Program+"-sessions-"+strconv.Itoa(max(os.Geteuid(), 0))), true})
}

func (f keptFolder) check() error {
	if !f.shared {
		return nil
	}
	info, err := os.Lstat(f.path)
	if err == nil && (!info.IsDir() || !private(info)) {
		err = fmt.Errorf("%s is not a folder of yours alone", f.path)
	}
	return err
}

// KeptSession is a session in one of the kept folders.
type KeptSession struct {
	Path string
	// CutShort says that its explorer did not get to close it, and that the user has yet to be told.
	CutShort bool
	Open     bool // in an explorer that is running

	bytes int64
}

// Kept returns the kept sessions, the latest first.
func Kept() (sessions []KeptSession) {
	for _, folder := range keptFolders() {
		if folder.check() != nil {
			continue
		}
		entries, _ := os.ReadDir(folder.path) // there may be none yet
		for _, entry := range entries {
			name, path := entry.Name(), filepath.Join(folder.path, entry.Name())
			if info, err := entry.Info(); err == nil && strings.HasSuffix(name, LogSuffix) && unicode.IsDigit(rune(name[0])) {
				_, err := os.Lstat(path + markerSuffix)
				open := err == nil && held(path+markerSuffix)
				sessions = append(sessions, KeptSession{path, err == nil && !open && info.Size() > 0, open, info.Size()})
			}
		}
	}
	slices.SortFunc(sessions, func(a, b KeptSession) int { return cmp.Compare(filepath.Base(b.Path), filepath.Base(a.Path)) })
	return sessions
}

// Acknowledge notes that the user has been told of a session that was cut short.
func (k KeptSession) Acknowledge() { _ = os.Remove(k.Path + markerSuffix) } // else it is offered once more

// prune removes the oldest sessions beyond the maximum count and size, but none that is open.
func prune() {
	count, bytes := 0, int64(0)
	for _, old := range Kept() {
		if old.Open {
			continue
		}
		if count, bytes = count+1, bytes+old.bytes; count > earlierSessions || bytes > earlierBytes && count > 1 {
			old.Acknowledge()
			_ = os.Remove(old.Path) // one too many does no harm
		}
	}
}

// keptFile is a kept session that is being written.
type keptFile struct {
	*os.File
	marker *os.File
}

// create begins a kept session, which only its owner can read.
func (f keptFolder) create(stem string) (*keptFile, error) {
	if err := cmp.Or(os.MkdirAll(f.path, 0o700), f.check()); err != nil {
		return nil, err
	}
	prune()
	stem = filepath.Join(f.path, time.Now().Format("2006-01-02-150405-")+stem)
	for {
		file, err := os.OpenFile(FreshName(stem, LogSuffix), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if errors.Is(err, fs.ErrExist) {
			continue // another explorer was quicker
		} else if err != nil {
			return nil, err
		}
		marker, err := os.OpenFile(file.Name()+markerSuffix, os.O_WRONLY|os.O_CREATE, 0o600)
		if err != nil {
			return nil, errors.Join(err, file.Close(), os.Remove(file.Name()))
		}
		hold(marker)
		return &keptFile{file, marker}, nil
	}
}

// finish closes a session that is whole.
func (k *keptFile) finish() error {
	err := errors.Join(k.Sync(), k.Close(), k.marker.Close())
	_ = os.Remove(k.marker.Name()) // another explorer may have just done so
	return err
}

func (k *keptFile) abandon() { _, _ = k.Close(), k.marker.Close() } // it has failed already

func (k *keptFile) discard() {
	k.abandon()
	_, _ = os.Remove(k.Name()), os.Remove(k.marker.Name()) // what stays is pruned in time
}
