package swarm

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"sync"
	"time"

	"saraband/cmd/internal/keys"
	"saraband/field"
	"saraband/field/history"
	"saraband/wire"
)

const (
	mostSwarms = 1000
	longestID  = 128 // bytes of a swarm's id
)

// Config sets up a [Coordinator].
type Config struct {
	Testbed wire.Testbed
	// Broker is the URL of the embedded broker; swarms dial its port on the host
	// by which they know the server. If it is empty, they need their own --broker.
	Broker string
	// Keys lends the agents' keys. It is nil unless the broker checks against it.
	Keys *keys.Ring
	Log  *slog.Logger
}

// A Coordinator shares a field out among the swarms that register with it. As
// an [http.Handler] it checks no token and bounds no body: its server does. It
// needs no closing and is safe for concurrent use.
type Coordinator struct {
	cfg Config
	// opens is when it starts to hand nodes out. Until then it learns who is there.
	opens time.Time

	mu      sync.Mutex
	members []*member // oldest first
	run     history.RunID
	nodes   []field.Node
	owners  []*member // by the index in nodes: who is to host it, or nil
	uneven  bool      // members or nodes have changed since the last balance
}

// member is a registered swarm.
type member struct {
	id      string
	serial  uint64
	expires time.Time
	// holds is every node that it may be hosting: reported, or granted since.
	holds map[field.NodeID]bool
	// term and loan are for the current field; the term is empty until it is told of that.
	term string
	loan *keys.Loan
	// stale says that it was last heard with agents of another term.
	stale bool
}

// NewCoordinator returns a coordinator without a field.
func NewCoordinator(cfg Config) *Coordinator {
	cfg.Testbed, cfg.Log = cmp.Or(cfg.Testbed, wire.DefaultTestbed), cmp.Or(cfg.Log, slog.New(slog.DiscardHandler))
	// An earlier server's lent keys died with it. Without keys, its leases must run out.
	wait := lease + margin
	if cfg.Keys != nil {
		wait = renewEvery * 3 / 2
	}
	return &Coordinator{cfg: cfg, opens: time.Now().Add(wait)}
}

// SetField has the swarms host the nodes of a run, in place of any others.
func (c *Coordinator) SetField(run history.RunID, nodes []field.Node) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.run, c.nodes, c.owners, c.uneven = run, nodes, make([]*member, len(nodes)), true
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
	const glance = 20 * time.Millisecond
	for !c.settled(n) {
		select {
		case <-time.After(glance):
		case <-ctx.Done():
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

func (c *Coordinator) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var said renewal
	switch err := json.NewDecoder(r.Body).Decode(&said); {
	case err != nil:
		reply(w, http.StatusBadRequest, refusal{"this is no swarm's renewal: " + err.Error()})
	case said.Version != protocolVersion:
		reply(w, http.StatusBadRequest, refusal{fmt.Sprintf(
			"the swarm speaks version %d and the server %d; run the same release on both", said.Version, protocolVersion)})
	case said.Swarm == "" || len(said.Swarm) > longestID:
		reply(w, http.StatusBadRequest, refusal{fmt.Sprintf("a swarm's id takes 1 to %d bytes", longestID)})
	default:
		if answer, err := c.renew(said); err != nil {
			reply(w, http.StatusConflict, refusal{err.Error()})
		} else {
			reply(w, http.StatusOK, answer)
		}
	}
}

func reply[T share | refusal](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // a swarm that misses an answer asks again
}

func (c *Coordinator) renew(said renewal) (share, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.expire()
	m, err := c.register(said.Swarm)
	switch {
	case err != nil:
		return share{}, err
	case said.Serial <= m.serial:
		return share{}, fmt.Errorf("renewal %d came after renewal %d", said.Serial, m.serial)
	case said.Leaving:
		c.remove(m)
		c.cfg.Log.Info("swarm left", "swarm", m.id, "swarms", len(c.members))
		return share{}, nil
	}

	m.serial, m.expires = said.Serial, time.Now().Add(lease+margin)
	clear(m.holds)
	for _, id := range said.Hosting {
		m.holds[id] = true
	}
	if m.term == "" {
		c.beginTerm(m)
	}
	m.stale = len(m.holds) > 0 && said.Term != m.term
	c.balance()
	return c.shareOf(m), nil
}

func (c *Coordinator) register(id string) (*member, error) {
	if at := slices.IndexFunc(c.members, func(m *member) bool { return m.id == id }); at >= 0 {
		return c.members[at], nil
	}
	if len(c.members) >= mostSwarms {
		return nil, fmt.Errorf("the server has %d swarms, which is its limit", mostSwarms)
	}
	m := &member{id: id, holds: map[field.NodeID]bool{}}
	if c.cfg.Keys != nil {
		m.loan = c.cfg.Keys.NewLoan()
	}
	c.members, c.uneven = append(c.members, m), true
	c.cfg.Log.Info("swarm joined", "swarm", id, "swarms", len(c.members))
	return m, nil
}

// beginTerm names the term by the run, so that agents outlast a restart of the
// server, unless they have keys, which do not.
func (c *Coordinator) beginTerm(m *member) {
	if m.term = string(c.run); m.loan != nil {
		m.loan.Return()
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
		case c.open() && !slices.ContainsFunc(c.members, func(other *member) bool { return other != m && other.holds[n.ID] }):
			// Held even without a key, so that the run starts to miss it and names it.
			if m.holds[n.ID] = true; m.loan == nil {
				s.Start = append(s.Start, grant{Node: n})
			} else if key, err := m.loan.Key(n.ID); err == nil {
				s.Start = append(s.Start, grant{n, &key})
			}
		}
	}
	return s
}

func (c *Coordinator) open() bool { return !time.Now().Before(c.opens) }

func (c *Coordinator) expire() {
	for _, m := range slices.Backward(c.members) {
		if time.Now().After(m.expires) {
			c.remove(m)
			c.cfg.Log.Warn("swarm fell silent; its nodes go to the others", "swarm", m.id, "nodes", len(m.holds), "swarms", len(c.members))
		}
	}
}

// remove also ends a member's keys, which shuts out one that was frozen and so
// could not stop its agents.
func (c *Coordinator) remove(m *member) {
	if m.loan != nil {
		m.loan.Return()
	}
	c.members, c.uneven = slices.DeleteFunc(c.members, func(other *member) bool { return other == m }), true
	for i, owner := range c.owners {
		if owner == m {
			c.owners[i] = nil
		}
	}
}
