package broker

import (
	"context"
	"maps"
	"net"
	"slices"
	"sync"
	"time"

	mochi "github.com/mochi-mqtt/server/v2"
	"golang.org/x/time/rate"
)

// revalidateInterval is how often [Identity.Valid] is called for each client.
const revalidateInterval = 250 * time.Millisecond

// client is one socket, as mochi and its hook see it.
type client struct {
	net.Conn // TLS, if the broker has it

	ctx        context.Context // cancelling it closes the socket
	disconnect context.CancelFunc
	limiter    *rate.Limiter // nil without a limit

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

// clients counts the open sockets, and indexes the admitted ones by user.
type clients struct {
	mu            sync.Mutex
	open, pending int
	byUser        map[string][]*client // oldest first
}

// reserve counts a new socket, or returns false if a limit is reached.
func (cs *clients) reserve(limit limits) bool {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	if cs.open >= limit.connections || cs.pending >= limit.pending {
		return false
	}
	cs.open++
	cs.pending++
	return true
}

// admit registers c under its user. If that exceeds the user's connection limit,
// it returns the oldest connection, which the caller must close.
func (cs *clients) admit(c *client) (displaced *client) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	cs.pending--
	same := cs.byUser[c.user]
	same = append(same, c)
	if limit := c.identity.Connections; limit > 0 && len(same) > limit {
		displaced = same[0]
		same = slices.Delete(same, 0, 1)
	}
	cs.byUser[c.user] = same
	return displaced
}

func (cs *clients) release(c *client) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	cs.open--
	if c.session == nil {
		cs.pending--
		return
	}
	cs.byUser[c.user] = slices.DeleteFunc(cs.byUser[c.user], func(other *client) bool { return other == c })
	if len(cs.byUser[c.user]) == 0 {
		delete(cs.byUser, c.user)
	}
}

func (cs *clients) pendingCount() int {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	return cs.pending
}

func (cs *clients) admitted() []*client {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	return slices.Concat(slices.Collect(maps.Values(cs.byUser))...)
}

// revalidate disconnects clients whose identity has become invalid, until the broker closes.
func (b *Broker) revalidate() {
	tick := time.Tick(revalidateInterval)
	for {
		select {
		case <-tick:
			b.revoke(func(c *client) bool { return c.identity.Valid != nil && !c.identity.Valid() })
		case <-b.ctx.Done():
			return
		}
	}
}

// revoke disconnects the clients that match, and returns their number. Their
// Last Wills are published.
func (b *Broker) revoke(match func(*client) bool) (n int) {
	for _, c := range b.clients.admitted() {
		if c.ctx.Err() == nil && match(c) {
			b.countAndLog(&b.stats.Revoked, "disconnected a client whose key was revoked", "user", c.user, "remote", c.RemoteAddr())
			c.disconnect()
			n++
		}
	}
	return n
}
