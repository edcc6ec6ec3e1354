package keys

import (
	"saraband/cmd/internal/keys/keyfile"
	"saraband/field"
	"saraband/internal/input"
	"saraband/wire/link"
)

// A Loan is a set of keys for virtual agents, which live only in memory. It is
// safe for concurrent use.
//
// No key is lent for a node that has, or had, one of its own, and a lent key
// stops working once its node gets one. Two loans may cover the same node.
type Loan struct {
	ring *Ring
	keys map[field.NodeID]keyfile.Key // guarded by ring.mu
}

// NewLoan returns an empty loan.
func (r *Ring) NewLoan() *Loan { return &Loan{ring: r, keys: map[field.NodeID]keyfile.Key{}} }

// Key lends a key for a node, the same one until it is returned. Its errors
// are input errors.
func (l *Loan) Key(id field.NodeID) (keyfile.Key, error) {
	if err := checkID(id); err != nil {
		return keyfile.Key{}, err
	}
	r := l.ring
	r.lock()
	defer r.mu.Unlock()
	if err := r.lendable(id); err != nil {
		return keyfile.Key{}, err
	}
	key, lent := l.keys[id]
	if !lent {
		key = newKey(r.testbed, id, virtualPrefix, r.ca)
		l.keys[id], r.lent[hash(key.Password)] = key, key.User
	}
	return key, nil
}

// Uplink lends a key to an agent in the broker's own process. It suits the
// field of that name in a station's configuration.
func (l *Loan) Uplink(url string, id field.NodeID) (link.Config, error) {
	key, err := l.Key(id)
	if err != nil {
		return link.Config{}, err
	}
	cfg, err := key.Link(url)
	if cfg.TLS != nil {
		cfg.TLS.ServerName = "localhost" // in the certificate, whatever address the broker has
	}
	return cfg, err
}

// Return ends the keys lent so far, and with them their connections. The loan
// can then lend anew.
func (l *Loan) Return() {
	l.ring.mu.Lock()
	defer l.ring.mu.Unlock()
	for _, key := range l.keys {
		delete(l.ring.lent, hash(key.Password))
	}
	clear(l.keys)
}

// lendable needs r.mu.
func (r *Ring) lendable(id field.NodeID) error {
	switch node, known := r.nodes[id]; {
	case !known:
		return nil
	case node.Revoked.IsZero():
		return input.Errorf("node %q has a key of its own, so no virtual agent may stand in for it; give the virtual node another id, or make the agents external", id)
	}
	return input.Errorf("node %q is revoked, so no virtual agent may stand in for it; give the virtual node another id", id)
}
