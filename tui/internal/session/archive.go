package session

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// archiveBudget is how many bytes of large events a session keeps in memory.
const archiveBudget = 48 << 20

// bulk is a large event: one of its fields is set.
type bulk struct {
	Detail   *engine.Detail
	Matrices *engine.Matrices
}

func (b bulk) bytes() int {
	if d := b.Detail; d != nil {
		return 24*len(d.X) + 16*len(d.Values) + 64*(len(d.WorkingSet)+len(d.Trials))
	}
	size := 4*len(b.Matrices.Matrix)*(len(b.Matrices.Matrix)+7) + 16*len(b.Matrices.Step)
	for _, gradient := range b.Matrices.Gradients {
		size += 56 + 16*len(gradient.Values)
	}
	return size
}

// slot is the place of a large event, in memory or in the archive's file. It may be empty.
type slot struct {
	held         bulk
	offset, size int64
}

// archive keeps large events, and spills them to a temporary file once its
// budget is spent. It is safe for concurrent use.
type archive struct {
	mu     sync.Mutex
	room   int
	file   *os.File
	end    int64
	closed bool
	// The views ask for the same few events in every frame.
	recent [4]struct {
		slot *slot
		bulk bulk
	}
	turn int
}

func (a *archive) put(s *slot, b bulk) {
	a.mu.Lock()
	defer a.mu.Unlock()
	// If the disk is full, memory is the lesser evil.
	if size := b.bytes(); size <= a.room || a.spill(s, b) != nil {
		s.held, a.room = b, a.room-size
		return
	}
	a.remember(s, b)
}

func (a *archive) spill(s *slot, b bulk) (err error) {
	if a.closed {
		return os.ErrClosed
	}
	if a.file == nil {
		if a.file, err = os.CreateTemp("", "minconnlp-tui-*.spill"); err != nil {
			return err
		}
		_ = os.Remove(a.file.Name()) // where an open file can go, not even a crash leaves it behind
	}
	w := io.NewOffsetWriter(a.file, a.end)
	if err := gob.NewEncoder(w).Encode(b); err != nil {
		return err
	}
	size, err := w.Seek(0, io.SeekCurrent)
	s.offset, s.size = a.end, size
	a.end += size
	return err
}

func (a *archive) remember(s *slot, b bulk) {
	a.turn = (a.turn + 1) % len(a.recent)
	a.recent[a.turn].slot, a.recent[a.turn].bulk = s, b
}

func (a *archive) get(s *slot) (bulk, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if s.size == 0 {
		return s.held, nil
	}
	for _, r := range a.recent {
		if r.slot == s {
			return r.bulk, nil
		}
	}
	var b bulk
	if err := gob.NewDecoder(io.NewSectionReader(a.file, s.offset, s.size)).Decode(&b); err != nil {
		return bulk{}, fmt.Errorf("reading the session's temporary file: %w", err)
	}
	a.remember(s, b)
	return b, nil
}

func (a *archive) close() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.closed = true; a.file == nil {
		return nil
	}
	err := a.file.Close()
	if removeErr := os.Remove(a.file.Name()); !errors.Is(removeErr, os.ErrNotExist) {
		err = errors.Join(err, removeErr)
	}
	return err
}
