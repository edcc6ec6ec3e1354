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

// An agent's user name is one of these and its escaped id.
const (
	nodePrefix    = "node-"
	virtualPrefix = "virtual-"
)

// A node needs one connection. The others are for those that broke unnoticed.
const (
	nodeConnections    = 4
	watcherConnections = 32
)

// Admit makes a ring a [broker.Authority].
func (r *Ring) Admit(user, password string) (broker.Identity, error) {
	proof := hash(password)
	identity, err := r.judge(user, proof)
	identity.Valid = func() bool { return r.holds(user, proof) == nil }
	return identity, err
}

func (r *Ring) judge(user string, proof digest) (broker.Identity, error) {
	if err := r.holds(user, proof); err != nil {
		return broker.Identity{}, err
	}
	id, _, isAgent := parseUser(user)
	if !isAgent {
		return broker.Identity{Read: []string{topics(r.testbed)}, AnyWildcard: true, Connections: watcherConnections}, nil
	}
	own := wire.Escape(string(id)) + "/"
	return broker.Identity{
		Publish:     []string{topics(r.testbed) + "from/" + own},
		Read:        []string{topics(r.testbed) + "to/" + own},
		Connections: nodeConnections,
	}, nil
}

// holds says why credentials are no good now, if they are not. It names only
// users that exist, since any other name may be a misplaced password.
func (r *Ring) holds(user string, proof digest) error {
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
		if !r.tokens[Watcher].equal(proof) {
			return errors.New("the watcher's password is wrong")
		}
	case virtual:
		if r.lent[proof] != user {
			return errors.New("its key is not on loan")
		}
		return r.lendable(id)
	case !isAgent || !known:
		return errors.New("its user name is unknown")
	case !node.Revoked.IsZero():
		return fmt.Errorf("node %q is revoked", id)
	case !node.Hash.equal(proof):
		return fmt.Errorf("the key of node %q is wrong, or was replaced", id)
	}
	return nil
}

// parseUser accepts one spelling of each id, so that limits cannot be side-stepped.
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

// topics returns what all of a testbed's topics begin with.
func topics(testbed wire.Testbed) string { return strings.TrimSuffix(testbed.Answers(), "from/+/+") }
