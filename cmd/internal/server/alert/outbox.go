package alert

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"saraband/internal/say"
	"saraband/internal/wait"
)

const (
	maxOutbox = 500 // messages
	// The delay before a message is sent again doubles from the minimum to the maximum.
	minRetryDelay, maxRetryDelay = 250 * time.Millisecond, 30 * time.Second
)

// A Receiver takes a message. After an error it is given that message again, unless
// the error wraps errRejected.
type Receiver func(context.Context, Alert) error

// errRejected means that a receiver works, and will never take this message.
var errRejected = errors.New("the message was rejected")

// post adds a message to the outbox. The caller holds m.mu.
func (m *Manager) post(a Alert) {
	m.state.Seq++
	a.Seq, a.Testbed, a.Nodes = m.state.Seq, m.cfg.Testbed, slices.Clone(a.Nodes[:min(len(a.Nodes), maxNodes)])
	m.state.Outbox, m.dirty = append(m.state.Outbox, a), true
	m.trim()
}

// after returns the messages in the outbox that follow seq. The caller holds m.mu.
func (m *Manager) after(seq int64) []Alert {
	first := slices.IndexFunc(m.state.Outbox, func(a Alert) bool { return a.Seq > seq })
	if first < 0 {
		return nil
	}
	return m.state.Outbox[first:]
}

// trim drops the messages that all have had, and the oldest of too many. The caller holds m.mu.
func (m *Manager) trim() {
	done := m.ready
	for _, seq := range m.state.Delivered {
		done = min(done, seq)
	}
	m.state.Outbox = m.after(max(done, m.state.Seq-maxOutbox))
}

// Undelivered returns how many messages each receiver lacks.
func (m *Manager) Undelivered() map[string]int {
	m.mu.Lock()
	defer m.mu.Unlock()
	counts := map[string]int{}
	for name, seq := range m.state.Delivered {
		counts[name] = int(m.state.Seq - seq)
	}
	return counts
}

// Deliver serves each receiver at its own pace, until ctx ends.
func (m *Manager) Deliver(ctx context.Context) {
	var group sync.WaitGroup
	for name, receive := range m.cfg.Receivers {
		group.Go(func() { m.deliverTo(ctx, name, receive) })
	}
	group.Wait()
}

func (m *Manager) deliverTo(ctx context.Context, name string, receive Receiver) {
	log := m.cfg.Log.With("receiver", name)
	var delay time.Duration // zero while the receiver works
	for {
		a, ok := m.next(ctx, name)
		if !ok {
			return
		}
		err := receive(ctx, a)
		switch {
		case errors.Is(err, errRejected):
			log.Error("an alert is skipped", "seq", a.Seq, "error", err)
		case err != nil:
			if delay == 0 && ctx.Err() == nil {
				log.Warn("cannot deliver alerts; they are kept, and sent when the receiver is back", "error", err)
			}
			delay = min(max(2*delay, minRetryDelay), maxRetryDelay)
			_ = wait.Sleep(ctx, delay) // next notices the end of ctx
			continue
		case delay != 0:
			log.Info("alerts are delivered again")
		}
		delay = 0
		m.mu.Lock()
		m.state.Delivered[name], m.dirty = a.Seq, true
		m.trim()
		m.mu.Unlock()
		m.save()
	}
}

// next waits for the first message that a receiver lacks. One notice stands for all that were dropped.
func (m *Manager) next(ctx context.Context, name string) (Alert, bool) {
	for ctx.Err() == nil {
		m.mu.Lock()
		last, ready, posted := m.state.Delivered[name], m.ready, m.posted
		waiting := m.after(last) // the outbox's entries never change
		m.mu.Unlock()
		switch {
		case len(waiting) == 0 || waiting[0].Seq > ready:
		case waiting[0].Seq == last+1:
			return waiting[0], true
		default:
			dropped := waiting[0].Seq - 1 - last
			return Alert{
				Kind: Dropped, At: waiting[0].At, Status: Notice, Testbed: m.cfg.Testbed, Seq: waiting[0].Seq - 1,
				Text: fmt.Sprintf("%s dropped while this receiver was away; see the server's log",
					say.Count(dropped, "alert")+say.Agree(dropped, " was", " were")),
			}, true
		}
		select {
		case <-posted:
		case <-ctx.Done():
		}
	}
	return Alert{}, false
}
