package swarm

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"slices"
	"sync"
	"time"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/field/history"
	"saraband/internal/wait"
	"saraband/wire"
)

const (
	maxSwarms   = 1000
	maxIDLength = 128 // bytes of a swarm's id
)

// Config sets up a [Coordinator].
type Config struct {
	Testbed wire.Testbed
	// Broker is the URL of the embedded broker; swarms connect to its port on the
	// host of their --server. If it is empty, they need their own --broker.
	Broker string
	// Keys issues the agents' ephemeral keys. It is nil unless the broker authenticates with it.
	Keys *keys.Ring
	Log  *slog.Logger
}

// A Coordinator divides a field among the swarms that register with it. As an
// [http.Handler] it leaves the token check and the body size limit to its server.
// It needs no closing and is safe for concurrent use.
type Coordinator struct {
	cfg Config
	// assignFrom is when it starts to assign nodes. Until then swarms only register.
	assignFrom time.Time

	mu           sync.Mutex
	members      []*member // oldest first
	run          history.RunID
	nodes        []field.Node
	owners       []*member // indexed like nodes: the swarm assigned to host each, or nil
	needsBalance bool      // members or nodes have changed since the last balance
}

// member is a registered swarm.
type member struct {
	id      string
	serial  uint64
	expires time.Time
	// holds is every node that it may be hosting: reported, or granted since.
	holds map[field.NodeID]bool
	// term and keys are for the current field; term is empty until its first renewal for that field.
	term string
	keys *keys.EphemeralKeys
	// stale says that its last renewal listed agents of another term.
	stale bool
}

// NewCoordinator returns a coordinator without a field.
func NewCoordinator(cfg Config) *Coordinator {
	cfg.Testbed, cfg.Log = cmp.Or(cfg.Testbed, wire.DefaultTestbed), cmp.Or(cfg.Log, slog.New(slog.DiscardHandler))
	// A previous server's ephemeral keys ended with it. Without keys, wait for its leases to expire.
	delay := lease + margin
	if cfg.Keys != nil {
		delay = renewEvery * 3 / 2
	}
	return &Coordinator{cfg: cfg, assignFrom: time.Now().Add(delay)}
}

// SetField has the swarms host the nodes of a run, in place of any others.
func (c *Coordinator) SetField(run history.RunID, nodes []field.Node) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.run, c.nodes, c.owners, c.needsBalance = run, nodes, make([]*member, len(nodes)), true
	for _, m := range c.members {
		m.term, m.stale = "", len(m.holds) > 0
	}
}

// ClearField has the swarms stop their agents.
func (c *Coordinator) ClearField() { c.SetField("", nil) }

// Count returns how many swarms are registered.
func (c *Coordinator) Count() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.expire()
	return len(c.members)
}

// Wait returns nil once at least n swarms are registered and each has been given
// its share of the field, so call [Coordinator.SetField] first.
func (c *Coordinator) Wait(ctx context.Context, n int) error {
	const pollInterval = 20 * time.Millisecond
	for !c.settled(n) {
		if wait.Sleep(ctx, pollInterval) != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}

func (c *Coordinator) settled(n int) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.expire()
	if len(c.members) < n || slices.ContainsFunc(c.members, func(m *member) bool { return m.stale }) {
		return false
	}
	c.balance()
	for i, owner := range c.owners {
		if owner == nil || !owner.holds[c.nodes[i].ID] {
			return false
		}
	}
	return true
}

// ServeHTTP handles a swarm's lease renewal.
func (c *Coordinator) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	request, err := decodeRenewal(r.Body)
	if err != nil {
		api.Reply(w, http.StatusBadRequest, api.Error{Message: err.Error()})
	} else if answer, err := c.renew(request); err != nil {
		api.Reply(w, http.StatusConflict, api.Error{Message: err.Error()})
	} else {
		api.Reply(w, http.StatusOK, answer)
	}
}

func decodeRenewal(body io.Reader) (r renewal, err error) {
	switch err := json.NewDecoder(body).Decode(&r); {
	case err != nil:
		return r, fmt.Errorf("the body is not a swarm's renewal: %w", err)
	case r.Version != protocolVersion:
		return r, fmt.Errorf("the swarm uses protocol version %d and the server %d; run the same release on both", r.Version, protocolVersion)
	case r.Swarm == "" || len(r.Swarm) > maxIDLength:
		return r, fmt.Errorf("a swarm's id must have 1 to %d bytes", maxIDLength)
	}
	return r, nil
}

func (c *Coordinator) renew(request renewal) (share, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.expire()
	m, err := c.register(request.Swarm)
	switch {
	case err != nil:
		return share{}, err
	case request.Serial <= m.serial:
		return share{}, fmt.Errorf("renewal %d came after renewal %d", request.Serial, m.serial)
	case request.Leaving:
		c.remove(m)
		c.cfg.Log.Info("swarm left", "swarm", m.id, "swarms", len(c.members))
		return share{}, nil
	}

	m.serial, m.expires = request.Serial, time.Now().Add(lease+margin)
	clear(m.holds)
	for _, id := range request.Hosting {
		m.holds[id] = true
	}
	if m.term == "" {
		c.beginTerm(m)
	}
	m.stale = len(m.holds) > 0 && request.Term != m.term
	c.balance()
	return c.shareOf(m), nil
}

func (c *Coordinator) register(id string) (*member, error) {
	if at := slices.IndexFunc(c.members, func(m *member) bool { return m.id == id }); at >= 0 {
		return c.members[at], nil
	}
	if len(c.members) >= maxSwarms {
		return nil, fmt.Errorf("the server has %d swarms, which is its limit", maxSwarms)
	}
	m := &member{id: id, holds: map[field.NodeID]bool{}}
	if c.cfg.Keys != nil {
		m.keys = c.cfg.Keys.NewEphemeralKeys()
	}
	c.members, c.needsBalance = append(c.members, m), true
	c.cfg.Log.Info("swarm joined", "swarm", id, "swarms", len(c.members))
	return m, nil
}

// beginTerm names the term after the run, so that agents survive a server restart.
// Ephemeral keys do not survive one, so with keys the name gets a random suffix.
func (c *Coordinator) beginTerm(m *member) {
	m.term = string(c.run)
	if m.keys != nil {
		m.keys.RevokeAll()
		if c.run != "" {
			m.term += "-" + rand.Text()
		}
	}
}

// shareOf grants a member those of its nodes that no other may be hosting.
func (c *Coordinator) shareOf(m *member) share {
	s := share{Term: m.term, Testbed: c.cfg.Testbed, Broker: c.cfg.Broker}
	for i, n := range c.nodes {
		switch {
		case c.owners[i] != m:
		case m.holds[n.ID] && !m.stale:
			s.Keep = append(s.Keep, n.ID)
		case c.assigning() && !slices.ContainsFunc(c.members, func(other *member) bool { return other != m && other.holds[n.ID] }):
			// Mark it held even if it gets no key, so that the run proceeds and reports it missing.
			m.holds[n.ID] = true
			if m.keys == nil {
				s.Start = append(s.Start, grant{Node: n})
			} else if key, err := m.keys.Issue(n.ID); err == nil {
				s.Start = append(s.Start, grant{n, &key})
			}
		}
	}
	return s
}

func (c *Coordinator) assigning() bool { return !time.Now().Before(c.assignFrom) }

func (c *Coordinator) expire() {
	for _, m := range slices.Backward(c.members) {
		if time.Now().After(m.expires) {
			c.remove(m)
			c.cfg.Log.Warn("swarm timed out; its nodes go to the others", "swarm", m.id, "nodes", len(m.holds), "swarms", len(c.members))
		}
	}
}

// remove also revokes a member's keys, which disconnects the agents of a swarm
// that froze and could not stop them itself.
func (c *Coordinator) remove(m *member) {
	if m.keys != nil {
		m.keys.RevokeAll()
	}
	c.members, c.needsBalance = slices.DeleteFunc(c.members, func(other *member) bool { return other == m }), true
	for i, owner := range c.owners {
		if owner == m {
			c.owners[i] = nil
		}
	}
}
