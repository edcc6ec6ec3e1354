package keys

import (
	"saraband/cmd/internal/keys/keyfile"
	"saraband/field"
	"saraband/internal/input"
	"saraband/wire/link"
)

// EphemeralKeys is a set of keys for virtual agents, which exist only in memory.
// It is safe for concurrent use.
//
// A node that has, or had, a key of its own gets no ephemeral key, and an ephemeral
// key stops working once its node gets its own. Two sets may cover the same node.
type EphemeralKeys struct {
	ring *Ring
	keys map[field.NodeID]keyfile.Key // guarded by ring.mu
}

// NewEphemeralKeys returns an empty set.
func (r *Ring) NewEphemeralKeys() *EphemeralKeys {
	return &EphemeralKeys{ring: r, keys: map[field.NodeID]keyfile.Key{}}
}

// Issue returns a node's key, which stays the same until [EphemeralKeys.RevokeAll].
// Its errors are input errors.
func (e *EphemeralKeys) Issue(id field.NodeID) (keyfile.Key, error) {
	if err := checkID(id); err != nil {
		return keyfile.Key{}, err
	}
	r := e.ring
	r.lock()
	defer r.mu.Unlock()
	if err := r.checkVirtualID(id); err != nil {
		return keyfile.Key{}, err
	}
	key, issued := e.keys[id]
	if !issued {
		key = newKey(r.testbed, id, virtualPrefix, r.ca)
		e.keys[id], r.ephemeral[hash(key.Password)] = key, key.User
	}
	return key, nil
}

// Uplink issues a key to an agent in the broker's own process, and returns its
// connection settings. It fits the Uplink field of a station's configuration.
func (e *EphemeralKeys) Uplink(url string, id field.NodeID) (link.Config, error) {
	key, err := e.Issue(id)
	if err != nil {
		return link.Config{}, err
	}
	cfg, err := key.Link(url)
	if cfg.TLS != nil {
		cfg.TLS.ServerName = "localhost" // the certificate lists it, whatever the broker's address
	}
	return cfg, err
}

// RevokeAll revokes the keys issued so far, which closes their connections. The
// set can then issue new ones.
func (e *EphemeralKeys) RevokeAll() {
	e.ring.mu.Lock()
	defer e.ring.mu.Unlock()
	for _, key := range e.keys {
		delete(e.ring.ephemeral, hash(key.Password))
	}
	clear(e.keys)
}

// checkVirtualID rejects the id of a real node. The caller must hold r.mu.
func (r *Ring) checkVirtualID(id field.NodeID) error {
	switch node, known := r.nodes[id]; {
	case !known:
		return nil
	case node.Revoked.IsZero():
		return input.Errorf("node %q has a key of its own, so no virtual agent may use its id; give the virtual node another id, or make the agents external", id)
	}
	return input.Errorf("node %q is revoked, so no virtual agent may use its id; give the virtual node another id", id)
}
