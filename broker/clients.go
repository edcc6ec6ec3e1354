package broker

import (
	"context"
	"maps"
	"net"
	"slices"
	"time"

	mochi "github.com/mochi-mqtt/server/v2"
	"golang.org/x/time/rate"

	"saraband/internal/wait"
)

// revalidateInterval is how often [Identity.Valid] is called for each client.
const revalidateInterval = 250 * time.Millisecond

// client is one socket, as mochi and its hook see it.
type client struct {
	net.Conn // TLS, if the broker has it

	ctx        context.Context // cancelling it closes the socket
	disconnect context.CancelFunc
	limiter    *rate.Limiter // nil without a limit
	outbox     outbox
	relayed    chan any // gets nil, or what a handler panicked with; see [hook.relayAside]

	// These are set once, on admission, before any other goroutine sees them.
	session  *mochi.Client
	user     string
	identity Identity
}

// Close never blocks, whereas sending the close_notify alert of TLS can.
func (c *client) Close() error {
	c.disconnect()
	return nil
}

// clientOf returns nil for the in-process client.
func clientOf(session *mochi.Client) *client {
	c, _ := session.Net.Conn.(*client)
	return c
}

// reserve counts a new socket, or returns false if a limit is reached.
func (b *Broker) reserve() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.sockets >= b.limits.connections || int(b.stats.Pending) >= b.limits.pending {
		return false
	}
	b.sockets++
	b.stats.Pending++
	return true
}

// admit registers c under its user. If that exceeds the user's connection limit,
// it returns the oldest connection, which the caller must close.
func (b *Broker) admit(c *client) (displaced *client) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.stats.Pending--
	same := b.byUser[c.user]
	same = append(same, c)
	if limit := c.identity.Connections; limit > 0 && len(same) > limit {
		displaced = same[0]
		same = slices.Delete(same, 0, 1)
	}
	b.byUser[c.user] = same
	return displaced
}

func (b *Broker) release(c *client) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.sockets--
	if c.session == nil {
		b.stats.Pending--
		return
	}
	b.byUser[c.user] = slices.DeleteFunc(b.byUser[c.user], func(other *client) bool { return other == c })
	if len(b.byUser[c.user]) == 0 {
		delete(b.byUser, c.user)
	}
}

func (b *Broker) admitted() []*client {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Concat(slices.Collect(maps.Values(b.byUser))...)
}

// revalidate disconnects clients whose identity has become invalid, until the broker closes.
func (b *Broker) revalidate() {
	for wait.Sleep(b.ctx, revalidateInterval) == nil {
		b.revoke(func(c *client) bool { return c.identity.Valid != nil && !c.identity.Valid() })
	}
}

// revoke disconnects the clients that match, and returns their number. Their
// Last Wills are published.
func (b *Broker) revoke(match func(*client) bool) (n int) {
	for _, c := range b.admitted() {
		if c.ctx.Err() == nil && match(c) {
			b.countAndLog(&b.stats.Revoked, "disconnected a client whose key was revoked", "user", c.user, "remote", c.RemoteAddr().String())
			c.disconnect()
			n++
		}
	}
	return n
}
