package session

import (
	"bufio"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/logging"
)

// journalSizes are the sizes of a kept session at which it goes on without its
// large events, which a replay recomputes; then without its figures; and at which it stops.
type journalSizes struct{ large, figures, whole int64 }

var usualSizes = journalSizes{large: 32 << 20, figures: 128 << 20, whole: 256 << 20}

// journal writes a session to a kept file as it goes, behind the user's work.
type journal struct {
	sizes   journalSizes
	waiting atomic.Pointer[Record] // the latest that is not written yet
	failure atomic.Pointer[error]

	mu     sync.Mutex
	log    *journalLog // nil until there is something to keep
	sealed bool
}

// Keep has the session's new work added to its kept file, without waiting for
// that. It returns the error that stopped the keeping, if one has.
func (s *Session) Keep() error {
	j := s.journal
	if failure := j.failure.Load(); failure != nil {
		return *failure
	}
	if s.Unsaved() && s.kept != s.changes {
		s.kept = s.changes
		if j.waiting.Swap(new(s.Record())) == nil {
			go func() { _ = j.catchUp() }() // the next call reports an error
		}
	}
	return nil
}

// KeepNow is [Session.Keep] that waits, and that tries again after an error.
func (s *Session) KeepNow() error {
	s.journal.waiting.Store(new(s.Record()))
	return s.journal.catchUp()
}

// Seal ends the keeping. The function that it returns, for any goroutine, waits
// for the file and gives its path. If nothing is unsaved, the file goes instead.
func (s *Session) Seal() func() (path string, err error) {
	j, unsaved, record := s.journal, s.Unsaved(), s.Record()
	return func() (string, error) {
		j.mu.Lock()
		defer j.mu.Unlock()
		if j.sealed = true; !unsaved {
			j.log.discard()
			return "", nil
		}
		if err := j.write(record); err != nil {
			j.log.abandon()
			return "", err
		}
		return j.log.file.Name(), j.log.seal(record)
	}
}

func (j *journal) catchUp() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if record := j.waiting.Swap(nil); record != nil && !j.sealed {
		j.failure.Store(nil)
		if err := j.write(*record); err != nil {
			j.failure.Store(&err)
		}
	}
	if failure := j.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// write adds to the file. Where it cannot, it writes another, in the first folder that takes it.
func (j *journal) write(record Record) error {
	var err error
	if j.log != nil && j.log.leadsTo(record) {
		if err = j.log.add(record); err == nil || errors.Is(err, errTooLarge) {
			return notKept(err)
		}
	}
	for _, folder := range keptFolders() {
		fresh, freshErr := newJournalLog(folder, record, j.sizes)
		if fresh != nil && (freshErr == nil || j.log == nil) { // a part is better than nothing
			j.log.discard()
			j.log = fresh
		} else {
			fresh.discard()
		}
		if freshErr == nil {
			return nil
		}
		if err == nil {
			err = freshErr
		}
	}
	return notKept(err)
}

func notKept(err error) error {
	if err != nil {
		err = fmt.Errorf("the session could not be kept: %w", err)
	}
	return err
}

var errTooLarge = errors.New("it has reached the maximum size of a kept session")

// journalLog is a session log that grows in a kept file.
type journalLog struct {
	file   *keptFile
	buffer *bufio.Writer
	writer *logging.Writer
	sizes  journalSizes
	size   int64
	runs   []writtenRun // in the session's order
}

// writtenRun says how much of a run a log has.
type writtenRun struct {
	track   *track // tells the run from another of the same number
	entries int
	detail  int // the latest iteration that has its detail
}

func newJournalLog(folder keptFolder, record Record, sizes journalSizes) (*journalLog, error) {
	file, err := folder.create(record.shown.Subject.Stem())
	if err != nil {
		return nil, err
	}
	l := &journalLog{file: file, buffer: bufio.NewWriterSize(file, 64<<10), sizes: sizes}
	l.writer = logging.NewWriter(l, loggedSource(record.runs[0].Subject))
	return l, l.add(record)
}

// Write takes a whole line, or none of it.
func (l *journalLog) Write(line []byte) (int, error) {
	if l.size+int64(len(line)) > l.sizes.whole {
		return 0, errTooLarge
	}
	l.size += int64(len(line))
	return l.buffer.Write(line)
}

// leadsTo reports whether the record still has all the runs that are written.
func (l *journalLog) leadsTo(record Record) bool {
	for k, written := range l.runs {
		if k >= len(record.runs) || record.runs[k].track != written.track {
			return false
		}
	}
	return true
}

// add writes what is new in the record. The writer keeps its first error.
func (l *journalLog) add(record Record) error {
	for k, run := range record.runs {
		if k == len(l.runs) {
			_ = l.writer.WriteRun(record.headOf(run))
			l.runs = append(l.runs, writtenRun{run.track, run.inherited, -1})
		}
		for written := &l.runs[k]; written.entries < len(run.Entries); written.entries++ {
			entry := run.Entries[written.entries]
			if _, finished := entry.event.(engine.Finished); finished {
				l.addLatestDetail(run, written, entry.Number)
			}
			if entry.Level >= l.level() {
				l.addEntry(run, written, entry)
			}
		}
	}
	if err := l.buffer.Flush(); err != nil {
		return err
	}
	return l.writer.Err()
}

// level returns the fullest level that there is still room for.
func (l *journalLog) level() slog.Level {
	switch {
	case l.size < l.sizes.large:
		return engine.LevelFinest
	case l.size < l.sizes.figures:
		return engine.LevelFine
	}
	return engine.LevelConfig
}

// addEntry writes an event, unless it is one that would have to be recomputed, or matrices that were not kept.
func (l *journalLog) addEntry(run *Run, written *writtenRun, entry Entry) {
	event := run.Event(entry)
	if event == nil && entry.Level == engine.LevelFiner {
		b, _ := run.archive.fetch(run.slotOf(entry)) // a damaged one is left out
		event = b.event()
	}
	if event == nil {
		return
	}
	if _ = l.writer.WriteEvent(run.Number, event); entry.Level == engine.LevelFiner {
		written.detail = entry.Number
	}
}

// addLatestDetail writes the detail that a replay shows first, and that would take longest to recompute.
func (l *journalLog) addLatestDetail(run *Run, written *writtenRun, k int) {
	own := run.inherited == 0 || k > run.Fork.Iteration
	if own && written.detail < k && k <= run.Last() && l.level() <= engine.LevelFine {
		l.addEntry(run, written, Entry{Number: k, Level: engine.LevelFiner})
	}
}

func (l *journalLog) seal(record Record) error {
	for k, run := range record.runs {
		l.addLatestDetail(run, &l.runs[k], run.Last())
	}
	return notKept(errors.Join(l.writer.End(), l.buffer.Flush(), l.file.finish()))
}

func (l *journalLog) discard() {
	if l != nil {
		l.file.discard()
	}
}

// abandon leaves what has been written, to be offered as cut short.
func (l *journalLog) abandon() {
	if l != nil {
		l.file.abandon()
	}
}
