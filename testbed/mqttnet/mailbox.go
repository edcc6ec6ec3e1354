package mqttnet

import (
	"sync"

	"saraband/wire"
)

// maxWaiting bounds the messages that wait for the planner. It is far above
// one for each node, which is what a step brings.
const maxWaiting = 1 << 20

// mailbox holds the messages that wait for the planner.
type mailbox struct {
	mu             sync.Mutex
	waiting, taken []wire.Envelope
	arrived        chan struct{} // holds a token once waiting has grown
}

func (b *mailbox) put(e wire.Envelope) {
	b.mu.Lock()
	if len(b.waiting) < maxWaiting {
		b.waiting = append(b.waiting, e)
	}
	b.mu.Unlock()
	select {
	case b.arrived <- struct{}{}:
	default:
	}
}

// take returns all that waits, valid until the next take.
func (b *mailbox) take() []wire.Envelope {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.taken, b.waiting = b.waiting, b.taken[:0]
	return b.taken
}
