package session

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"math"
	"os"
	"sync"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// What a session keeps of its large events, in bytes. What it lets go can be
// recomputed, or read again from the log that was opened.
const (
	eventBudget = 48 << 20 // of whole events in memory
	pointBudget = 32 << 20 // of later events' points, which every history column reads
	spillBudget = 1 << 30  // in the temporary file, where the newest replace the oldest
)

// bulk is a large event: at most one of its fields is set.
type bulk struct {
	Detail   *engine.Detail
	Matrices *engine.Matrices
}

func bulkOf(event engine.Event) bulk {
	switch e := event.(type) {
	case engine.Detail:
		return bulk{Detail: &e}
	case engine.Matrices:
		return bulk{Matrices: &e}
	}
	return bulk{}
}

func (b bulk) event() engine.Event {
	switch {
	case b.Detail != nil:
		return *b.Detail
	case b.Matrices != nil:
		return *b.Matrices
	}
	return nil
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

// encode puts a detail's point first and as it is, so that one coordinate can be read alone.
func (b bulk) encode() (data []byte, variables int, err error) {
	if b.Detail != nil {
		rest := *b.Detail
		data, variables = make([]byte, 0, b.bytes()), len(rest.X)
		for _, x := range rest.X {
			data = binary.NativeEndian.AppendUint64(data, math.Float64bits(x))
		}
		rest.X, b.Detail = nil, &rest
	}
	buffer := bytes.NewBuffer(data)
	err = gob.NewEncoder(buffer).Encode(b)
	return buffer.Bytes(), variables, err
}

func decodeBulk(data []byte, variables int) (b bulk, err error) {
	if err := gob.NewDecoder(bytes.NewReader(data[8*variables:])).Decode(&b); err != nil || b.Detail == nil {
		return b, err
	}
	b.Detail.X = make([]float64, variables)
	for j := range b.Detail.X {
		b.Detail.X[j] = math.Float64frombits(binary.NativeEndian.Uint64(data[8*j:]))
	}
	return b, nil
}

// slot is the place of a large event. Only the archive looks inside, but for load.
type slot struct {
	load func() (engine.Event, error) // from the log that was opened, or nil

	held  bulk
	point []float64
	// The event's stretch of all that has been spilled, if size is not 0.
	offset, size int64
	variables    int
}

// archive keeps large events within its budgets. It is safe for concurrent use.
type archive struct {
	mu                   sync.Mutex
	eventRoom, pointRoom int
	fileSize             int64
	file                 *os.File
	spilled              int64 // bytes so far; the file holds the last fileSize of them
	closed               bool
	// The views ask for the same few events in every frame.
	recent [4]struct {
		slot *slot
		bulk bulk
	}
}

func newArchive() *archive {
	return &archive{eventRoom: eventBudget, pointRoom: pointBudget, fileSize: spillBudget}
}

func (a *archive) put(s *slot, b bulk) {
	a.mu.Lock()
	defer a.mu.Unlock()
	switch size := b.bytes(); {
	case s.held != bulk{} || a.inFile(s):
		return
	case size <= a.eventRoom:
		s.held, a.eventRoom = b, a.eventRoom-size
		if b.Detail != nil {
			s.point = b.Detail.X
		}
		return
	case b.Detail != nil && s.point == nil && 8*len(b.Detail.X) <= a.pointRoom:
		s.point, a.pointRoom = b.Detail.X, a.pointRoom-8*len(b.Detail.X)
	}
	if s.load == nil || b.Detail != nil { // matrices are looked at too seldom to keep twice
		_ = a.spill(s, b) // on a full disk, the event is recomputed when it is wanted
	}
	a.remember(s, b)
}

func (a *archive) spill(s *slot, b bulk) error {
	data, variables, err := b.encode()
	if err != nil || a.closed {
		return errors.Join(err, os.ErrClosed)
	}
	if a.file == nil {
		if a.file, err = os.CreateTemp("", "minconnlp-tui-*.spill"); err != nil {
			return err
		}
		_ = os.Remove(a.file.Name()) // where an open file can go, not even a crash leaves it behind
	}
	size := int64(len(data))
	if room := a.fileSize - a.spilled%a.fileSize; size > room {
		a.spilled += room
	}
	offset := a.spilled
	a.spilled += size
	if _, err := a.file.WriteAt(data, offset%a.fileSize); err != nil {
		return err
	}
	s.offset, s.size, s.variables = offset, size, variables
	return nil
}

func (a *archive) inFile(s *slot) bool { return s.size > 0 && a.spilled-s.offset <= a.fileSize }

// remember makes an event the most recent.
func (a *archive) remember(s *slot, b bulk) {
	leaving := len(a.recent) - 1
	for k, r := range a.recent {
		if r.slot == s {
			leaving = k
		}
	}
	copy(a.recent[1:], a.recent[:leaving])
	a.recent[0].slot, a.recent[0].bulk = s, b
}

// get returns the event if it is at hand, and otherwise the zero bulk.
func (a *archive) get(s *slot) bulk {
	a.mu.Lock()
	defer a.mu.Unlock()
	if s.held != (bulk{}) {
		return s.held
	}
	for _, r := range a.recent {
		if r.slot == s {
			a.remember(s, r.bulk)
			return r.bulk
		}
	}
	if !a.inFile(s) {
		return bulk{}
	}
	data := make([]byte, s.size)
	if _, err := a.file.ReadAt(data, s.offset%a.fileSize); err == nil {
		if b, err := decodeBulk(data, s.variables); err == nil {
			a.remember(s, b)
			return b
		}
	}
	s.size = 0
	return bulk{}
}

// has reports whether get would find the event for some time to come.
func (a *archive) has(s *slot) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return s.held != bulk{} || a.inFile(s)
}

// coordinate returns variable j of a detail's point, or NaN if that is not at hand.
func (a *archive) coordinate(s *slot, j int) float64 {
	a.mu.Lock()
	defer a.mu.Unlock()
	if s.point != nil {
		return s.point[j]
	}
	var bits [8]byte
	if a.inFile(s) {
		if _, err := a.file.ReadAt(bits[:], s.offset%a.fileSize+8*int64(j)); err == nil {
			return math.Float64frombits(binary.NativeEndian.Uint64(bits[:]))
		}
	}
	return math.NaN()
}

// filling reports whether the file is so full that more would soon replace what is there.
func (a *archive) filling() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.spilled > a.fileSize/2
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
