package mqttnet

import (
	"sync/atomic"
	"time"
)

// echo tells silent nodes from an outside broker that hangs or is cut off, which
// MQTT's keep-alive notices only long after a step's deadline. A working broker
// sends the planner's own announcements back to it.
type echo struct {
	works  atomic.Bool               // one has come back, so the broker's rules allow it
	wanted chan struct{}             // asks for an announcement
	since  atomic.Pointer[time.Time] // of the oldest unanswered request
}

// request asks for an echo.
func (e *echo) request() {
	if !e.works.Load() {
		return
	}
	e.since.CompareAndSwap(nil, new(time.Now()))
	select {
	case e.wanted <- struct{}{}:
	default:
	}
}

// hear counts any message as the echo.
func (e *echo) hear() {
	if e.since.Load() != nil {
		e.since.Store(nil)
	}
}

// overdue reports whether a request has had no answer for longer than timeout.
func (e *echo) overdue(timeout time.Duration) bool {
	since := e.since.Load()
	return since != nil && time.Since(*since) > timeout
}
