package mqttnet

import (
	"sync/atomic"
	"time"
)

// echo tells silent nodes from an outside broker that hangs or is cut off, which
// MQTT's keep-alive notices only long after a step's deadline. A sound broker
// sends the planner's own announcements back to it.
type echo struct {
	works  atomic.Bool               // one has come back, so the broker's rules allow it
	wanted chan struct{}             // asks for an announcement
	since  atomic.Pointer[time.Time] // of the first call after anything was heard
}

// call has the broker show that it is there.
func (e *echo) call() {
	if !e.works.Load() {
		return
	}
	e.since.CompareAndSwap(nil, new(time.Now()))
	select {
	case e.wanted <- struct{}{}:
	default:
	}
}

// hear takes any message for an answer.
func (e *echo) hear() {
	if e.since.Load() != nil {
		e.since.Store(nil)
	}
}

// overdue reports whether a call has had no answer for longer than patience.
func (e *echo) overdue(patience time.Duration) bool {
	since := e.since.Load()
	return since != nil && time.Since(*since) > patience
}
