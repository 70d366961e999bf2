package session

import (
	"context"
	"io"
	"sync/atomic"
)

// Meter is a writer that counts what passes through it, and fails once its context has ended.
type Meter struct {
	ended func() error
	out   io.Writer
	bytes atomic.Int64
}

// NewMeter returns a meter that writes to w.
func NewMeter(ctx context.Context, w io.Writer) *Meter { return &Meter{ended: ctx.Err, out: w} }

func (m *Meter) Write(p []byte) (int, error) {
	if err := m.ended(); err != nil {
		return 0, err
	}
	n, err := m.out.Write(p)
	m.bytes.Add(int64(n))
	return n, err
}

// Bytes returns the count so far. Any goroutine may ask.
func (m *Meter) Bytes() int64 { return m.bytes.Load() }
