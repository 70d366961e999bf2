package barrier

import "github.com/minconnlp/minconnlp-tui/engine/internal/nlp"

// Watchdog lets a few full steps raise the merit, when the line search keeps cutting them.
// See Chamberlain, Powell, Lemaréchal and Pedersen (1982).
type Watchdog struct {
	Steps     int // begun on trust; 0 if it is not in use
	From      Point
	Reference Reference
}

const (
	watchdogTrigger = 10 // shortened steps in a row
	watchdogSteps   = 3
)

// stepOnTrust takes the longest step, and judges it by where the watchdog began.
func (m *Method) stepOnTrust(at *nlp.Iterate, a *acceptance) error {
	w, t := &m.Watchdog, &m.trial
	if w.Steps == 0 {
		*w, m.Shortened = Watchdog{1, m.Point.clone(), a.Reference}, 0
	}
	if !m.try(&m.direction, a.Length) {
		return ErrStalled
	}
	a.Reference = w.Reference
	good := a.improves(t.Merit, a.Length) && m.Filter.accepts(t.Merit)
	if !good && w.Steps > watchdogSteps || !m.accept(at, &m.direction, m.Mu) {
		return ErrStalled
	}
	if w.Steps++; good {
		*w = Watchdog{}
		m.Filter.augment(a, t.Merit, a.Length)
	}
	return nil
}

// retreat returns to where the watchdog began, and takes an ordinary step from there.
func (m *Method) retreat(at *nlp.Iterate) error {
	t := &m.trial
	copy(t.X, m.Watchdog.From.Values)
	if !m.evaluator.Evaluate(&t.Point) || !m.evaluator.Differentiate(&t.Point, &t.derivatives) {
		return ErrStalled
	}
	m.Point, m.Watchdog = m.Watchdog.From, Watchdog{}
	m.arrive(at)
	m.beginStep()
	return m.advance(at)
}
