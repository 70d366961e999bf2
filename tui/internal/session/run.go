package session

import (
	"cmp"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/logging"
)

// Frame is what stays in memory of every iteration. Forks share their parent's.
type Frame struct {
	engine.Iteration
	Figures    *engine.Figures // nil in a log written at CONFIG
	Safeguards []engine.Safeguard

	detail, matrices slot
}

// Moment is a frame with its detail, which is nil if that is not at hand.
// [Session.Detail] gets it then.
type Moment struct {
	*Frame
	Detail *engine.Detail
}

// Entry is a record of a run's log. [Run.Event] returns its event.
type Entry struct {
	Number int // of the iteration that it belongs to, or follows
	Level  slog.Level
	event  engine.Event // nil for a large one, which is in the frame
}

// move is something that happened to the solver between two iterations. With
// the problem and the first options, a run's moves determine it.
type move struct {
	after   int
	setting engine.Setting // or, if it has no name, the solve ended
}

// Run is one solve and its history. Its slices only grow, so a copy of it is a
// snapshot that another goroutine may read.
type Run struct {
	Number  int
	Note    string        // what was changed for it
	Fork    *logging.Fork // nil unless it continues another
	Subject *Subject
	Frames  []*Frame
	Entries []Entry
	// Finished is nil until the run ends, and again if an edit reopens it.
	Finished *engine.Finished
	// CutShort says that the log that was opened broke off in this run, which has not gone on since.
	CutShort bool

	settings  []engine.Setting // what the user chose before it began, over the file's
	moves     []move
	pending   []engine.Setting // edits that the solver has yet to get
	sent      []engine.Setting // edits on their way to it
	script    []move           // the parent's later moves, which a fork repeats until it is edited
	inherited int              // how many entries are the parent's
	resumed   bool             // its log begins after iteration 0, so it has no frames
	spent     time.Duration    // by the engine, on the orders that are done
	early     []engine.Safeguard
	history   map[refKey][]Transition
	archive   *archive
	track     *track
}

// Last returns the number of the latest iteration, or -1 before the first.
func (r *Run) Last() int { return len(r.Frames) - 1 }

// Snapshot returns the run as it is now, for another goroutine.
func (r *Run) Snapshot() *Run {
	snapshot := *r
	snapshot.history = nil
	return &snapshot
}

// Moment returns iteration k.
func (r *Run) Moment(k int) Moment {
	return Moment{r.Frames[k], r.archive.get(&r.Frames[k].detail).Detail}
}

// InLog reports whether some of the run's details were left in the log that was opened.
func (r *Run) InLog() bool {
	return slices.ContainsFunc(r.Frames, func(f *Frame) bool { return f.detail.load != nil })
}

// Value returns variable j at iteration k, or NaN if that is not at hand.
func (r *Run) Value(k, j int) float64 { return r.archive.coordinate(&r.Frames[k].detail, j) }

// KeptMatrices returns the matrices of iteration k, if they are at hand.
func (r *Run) KeptMatrices(k int) (engine.Matrices, bool) {
	if b := r.archive.get(&r.Frames[k].matrices); b.Matrices != nil {
		return *b.Matrices, true
	}
	return engine.Matrices{}, false
}

// Event returns an entry's event. It is nil for a large one that is not at hand,
// which [Session.Large] gets.
func (r *Run) Event(entry Entry) engine.Event {
	if entry.event != nil {
		return entry.event
	}
	return r.archive.get(r.slotOf(entry)).event()
}

func (r *Run) slotOf(entry Entry) *slot {
	if entry.Level == engine.LevelFiner {
		return &r.Frames[entry.Number].detail
	}
	return &r.Frames[entry.Number].matrices
}

// choices returns the user's settings in force for the step to iteration k.
func (r *Run) choices(k int) []engine.Setting {
	settings := slices.Clone(r.settings)
	for _, m := range r.moves {
		if m.after < k && m.setting.Name != "" {
			settings = append(settings, m.setting)
		}
	}
	if k > r.Last() {
		settings = slices.Concat(settings, r.sent, r.pending)
	}
	return settings
}

// OptionsAt returns the options in force for the step to iteration k.
func (r *Run) OptionsAt(k int) engine.Options {
	options := r.Subject.File.Options
	for _, setting := range r.choices(k) {
		// One by one, since a later version's log may have an option that this one lacks.
		options, _ = options.With(setting)
	}
	return options
}

// Options returns the options for the next iteration.
func (r *Run) Options() engine.Options { return r.OptionsAt(len(r.Frames)) }

// Summary is [Run.Result] where the vectors are not needed.
func (r *Run) Summary() engine.Result {
	switch {
	case r.Finished != nil:
		return r.Finished.Result
	case r.Last() < 0:
		return engine.Result{Status: engine.StatusInterrupted}
	}
	f := r.Frames[r.Last()]
	return engine.Result{
		Status: engine.StatusInterrupted, Iterations: f.Number, Evaluations: f.Evaluations, Elapsed: r.spent,
		Objective: f.Objective, Violation: f.Violation,
	}
}

// Result returns the run's result or, if it has not ended, its latest iteration in that form.
func (r *Run) Result() engine.Result {
	result := r.Summary()
	if r.Finished == nil && r.Last() >= 0 {
		if d := r.Moment(r.Last()).Detail; d != nil {
			result.X, result.BoundMultipliers, result.Values, result.Multipliers = d.X, d.BoundMultipliers, d.Values, d.Multipliers
		}
	}
	return result
}

// Pending reports whether the run has edits that have not acted yet.
func (r *Run) Pending() bool { return len(r.pending) > 0 }

// Edits returns the options that were changed in the course of this run, and not of its parent.
func (r *Run) Edits() []engine.OptionChanged {
	var edits []engine.OptionChanged
	for _, m := range r.moves {
		if m.setting.Name != "" && (r.Fork == nil || m.after >= r.Fork.Iteration) {
			edits = append(edits, engine.OptionChanged{Number: m.after, Setting: m.setting})
		}
	}
	return edits
}

// Over reports whether only an edit can take the run further.
func (r *Run) Over() bool {
	return r.Finished != nil && !r.Pending() && r.Finished.Result.Status != engine.StatusInterrupted
}

// record adds an event. One that is out of order can only come from a doctored log, and is left out.
func (r *Run) record(event engine.Event) {
	entry := Entry{max(r.Last(), 0), event.Level(), event}
	switch e := event.(type) {
	case engine.Started:
		if len(r.Entries) > 0 {
			return // a run that was stopped before its first iteration starts again
		}
	case engine.Safeguard:
		if e.Number > r.Last() {
			entry.Number, r.early = len(r.Frames), append(r.early, e)
		}
	case engine.Iteration:
		if e.Number != len(r.Frames) {
			r.resumed = len(r.Frames) == 0
			return
		}
		r.Frames = append(r.Frames, &Frame{Iteration: e, Safeguards: r.early})
		entry.Number, r.early, r.Finished, r.CutShort = e.Number, nil, nil, false
	case engine.Figures, engine.Detail, engine.Matrices, logging.Deferred:
		r.complete(event)
		return
	case engine.OptionChanged:
		r.moves, r.Finished = append(r.moves, move{r.Last(), e.Setting}), nil
	case engine.Finished:
		if r.Finished = &e; repeatable(e.Result.Status) {
			r.moves = append(r.moves, move{after: r.Last()})
		}
	}
	r.Entries = append(r.Entries, entry)
}

// repeatable reports whether a recomputation would end with the same status.
func repeatable(status engine.Status) bool {
	return status != engine.StatusInterrupted && status != engine.StatusTimeLimit
}

// complete adds to the latest frame, unless that is the parent's.
func (r *Run) complete(event engine.Event) {
	k := r.Last()
	if k < 0 || r.Fork != nil && r.inherited > 0 && k == r.Fork.Iteration {
		return
	}
	frame := r.Frames[k]
	deferred, isDeferred := event.(logging.Deferred)
	if isDeferred {
		event = deferred.Of
	}
	keep := func(place *slot, number int) {
		if number == k && isDeferred {
			place.load = deferred.Load
		} else if number == k {
			r.archive.put(place, bulkOf(event))
		}
	}
	switch e := event.(type) {
	case engine.Figures:
		if e.Number == k && frame.Figures == nil {
			frame.Figures = &e
			// The large events have their entries even where they must be recomputed.
			r.Entries = append(r.Entries, Entry{k, e.Level(), e}, Entry{k, engine.LevelFiner, nil}, Entry{k, engine.LevelFinest, nil})
			r.noteChanges(frame)
		}
	case engine.Detail:
		keep(&frame.detail, e.Number)
	case engine.Matrices:
		keep(&frame.matrices, e.Number)
	}
}

// inherit makes the run a copy of its parent up to the fork, without the edits made there.
func (r *Run) inherit(parent *Run) {
	k := r.Fork.Iteration
	end := len(parent.Entries)
	for ; end > 0; end-- {
		entry := parent.Entries[end-1]
		_, edit := entry.event.(engine.OptionChanged)
		_, finished := entry.event.(engine.Finished)
		if entry.Number <= k && !edit && !finished {
			break
		}
	}
	split, _ := slices.BinarySearchFunc(parent.moves, k, func(m move, k int) int { return cmp.Compare(m.after, k) })
	r.Subject, r.settings, r.inherited = parent.Subject, parent.settings, end
	r.Frames, r.Entries = slices.Clip(parent.Frames[:k+1]), slices.Clip(parent.Entries[:end])
	r.moves, r.script = slices.Clip(parent.moves[:split]), slices.Clip(parent.moves[split:])
	r.track.parent, r.track.forkedAt = parent.track, k
	for _, frame := range r.Frames {
		r.noteChanges(frame)
	}
}

// differences names the options in which after differs from before, as "name=value, …".
func differences(before, after engine.Options) string {
	var changes []string
	explicit := slices.Concat(before.Settings(), after.Settings())
	for _, info := range engine.OptionTable() {
		set := slices.ContainsFunc(explicit, func(s engine.Setting) bool { return s.Name == info.Name })
		if value := after.Text(info.Name); set && value != before.Text(info.Name) {
			changes = append(changes, info.Name+"="+value)
		}
	}
	return strings.Join(changes, ", ")
}
