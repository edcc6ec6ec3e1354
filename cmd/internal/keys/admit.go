package keys

import (
	"errors"
	"fmt"
	"net/url"
	"strings"

	"saraband/broker"
	"saraband/field"
	"saraband/wire"
)

// An agent's user name is one of these prefixes followed by its escaped id.
const (
	nodePrefix    = "node-"
	virtualPrefix = "virtual-"
)

// A node needs one connection. The rest allow for half-open connections that have not timed out.
const (
	nodeConnections    = 4
	watcherConnections = 32
)

// Admit authenticates a client and returns its rights. It implements [broker.Authority].
func (r *Ring) Admit(user, password string) (broker.Identity, error) {
	passwordHash := hash(password)
	if err := r.authenticate(user, passwordHash); err != nil {
		return broker.Identity{}, err
	}
	valid := func() bool { return r.authenticate(user, passwordHash) == nil }
	id, _, isAgent := parseUser(user)
	if !isAgent {
		return broker.Identity{Read: []string{topicPrefix(r.testbed)}, AnyWildcard: true, Connections: watcherConnections, Valid: valid}, nil
	}
	own := wire.Escape(string(id)) + "/"
	return broker.Identity{
		Publish:     []string{topicPrefix(r.testbed) + "from/" + own},
		Read:        []string{topicPrefix(r.testbed) + "to/" + own},
		Connections: nodeConnections,
		Valid:       valid,
	}, nil
}

// authenticate checks credentials against the current keys. Its errors name only
// users that exist, since any other name may be a password in the wrong field.
func (r *Ring) authenticate(user string, passwordHash digest) error {
	id, virtual, isAgent := parseUser(user)
	r.lock()
	defer r.mu.Unlock()
	node, known := r.nodes[id]
	switch {
	case user == "" && r.folder == "":
		return nil
	case user == "":
		return errors.New("it gave no credentials")
	case user == string(Watcher):
		if !r.tokens[Watcher].equal(passwordHash) {
			return errors.New("the watcher's password is wrong")
		}
	case virtual:
		if r.ephemeral[passwordHash] != user {
			return errors.New("its ephemeral key is unknown or revoked")
		}
		return r.checkVirtualID(id)
	case !isAgent || !known:
		return errors.New("its user name is unknown")
	case !node.Revoked.IsZero():
		return fmt.Errorf("node %q is revoked", id)
	case !node.Hash.equal(passwordHash):
		return fmt.Errorf("the key of node %q is wrong, or was replaced", id)
	}
	return nil
}

// parseUser accepts only the canonical escaping of an id, so that per-user limits cannot be bypassed.
func parseUser(user string) (id field.NodeID, virtual, ok bool) {
	escaped, virtual := strings.CutPrefix(user, virtualPrefix)
	if !virtual {
		if escaped, ok = strings.CutPrefix(user, nodePrefix); !ok {
			return "", false, false
		}
	}
	text, err := url.PathUnescape(escaped)
	if err != nil || text == "" || wire.Escape(text) != escaped {
		return "", false, false
	}
	return field.NodeID(text), virtual, true
}

// topicPrefix returns the prefix of all of a testbed's topics.
func topicPrefix(testbed wire.Testbed) string {
	return strings.TrimSuffix(testbed.Answers(), "from/+/+")
}
