package broker

import (
	"sync"

	"github.com/mochi-mqtt/server/v2/packets"
)

const (
	// queueLength is how many messages may wait for one network client before more are dropped.
	queueLength = 1024
	// maxStarting is how many writers may wait for the processor. Each has a stack, and a
	// publisher could otherwise start one for every client before the first has run.
	maxStarting = 64
)

// A delivery is a message for one client.
type delivery struct {
	message
	identifiers []int // of the subscriptions that it matches
}

// An outbox holds the deliveries that wait for a client's writer.
type outbox struct {
	mu      sync.Mutex
	writing bool // a writer runs, and looks at waiting before it ends
	waiting []delivery
}

// enqueue sends d to c, or drops it if too many wait. It never waits for the network.
func (b *Broker) enqueue(c *client, d delivery) {
	switch idle, full := c.outbox.put(d); {
	case full:
		b.countDropped(c, d.topic)
	case idle:
		b.starting <- struct{}{}
		go func() {
			<-b.starting
			for d, more := d, true; more; d, more = c.outbox.next() {
				c.write(&d)
			}
		}()
	}
}

func (b *Broker) countDropped(c *client, topic string) {
	b.countAndLog(&b.stats.Dropped, "dropped a message for a client that reads too slowly",
		"user", c.user, "remote", c.RemoteAddr().String(), "topic", truncate(topic))
}

// put queues d, unless the outbox is full, or is idle: then the caller must start a writer with d.
func (o *outbox) put(d delivery) (idle, full bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	idle, full = !o.writing, len(o.waiting) >= queueLength
	if !idle && !full {
		o.waiting = append(o.waiting, d)
	}
	o.writing = true
	return idle, full
}

// next returns the oldest delivery that waits. If there is none, the writer must end.
func (o *outbox) next() (d delivery, ok bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if len(o.waiting) == 0 {
		o.writing, o.waiting = false, nil
		return d, false
	}
	d, o.waiting = o.waiting[0], o.waiting[1:]
	return d, true
}

// write has mochi send a delivery, at QoS 0.
func (c *client) write(d *delivery) {
	pk := packets.Packet{FixedHeader: packets.FixedHeader{Type: packets.Publish}, TopicName: d.topic, Payload: d.payload}
	if d.properties != nil {
		pk.Properties = *d.properties
	}
	pk.Properties.SubscriptionIdentifier = d.identifiers
	_ = c.session.WritePacket(pk) // the read loop reports a broken connection
}
