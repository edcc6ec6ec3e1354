package keys

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/url"
	"os"
	"strings"
	"sync"
	"time"

	"saraband/broker"
	"saraband/field"
	"saraband/wire"
)

// reloadAfter is how stale a ring's copy of its folder can be.
const reloadAfter = 250 * time.Millisecond

// A Ring holds the credentials with which a server authenticates its clients. It is the broker's
// Authority, needs no closing and is safe for concurrent use.
type Ring struct {
	folder  Folder // empty for an in-memory ring
	testbed wire.Testbed
	ca      string
	log     *slog.Logger

	mu        sync.Mutex
	readAt    time.Time
	lastError string // the error of the last reload, so that it is logged once
	nodes     records
	nodesFile fs.FileInfo // from which nodes came
	tokens    map[Role]digest
	cert      *tls.Certificate
	ephemeral map[digest]string // the user names of ephemeral keys, by password hash
}

// NewMemoryRing returns a ring without a folder, for a broker on loopback without
// TLS. Only its ephemeral keys may publish, and an anonymous client may watch.
func NewMemoryRing(testbed wire.Testbed) *Ring {
	return &Ring{testbed: cmp.Or(testbed, wire.DefaultTestbed), ephemeral: map[digest]string{}}
}

// Open reads the folder, and fails on damage or loose permissions. The ring
// then reloads the folder as it changes, and logs failures to log, which may be nil.
func (f Folder) Open(log *slog.Logger) (*Ring, error) {
	testbed, err := f.Testbed()
	if err != nil {
		return nil, err
	}
	r := NewMemoryRing(testbed)
	r.folder, r.log, r.tokens = f, cmp.Or(log, slog.New(slog.DiscardHandler)), map[Role]digest{}
	r.ca, err = f.caPEM()
	if err := errors.Join(err, f.checkModes(), r.read()); err != nil {
		return nil, err
	}
	return r, nil
}

// Testbed returns the testbed's name.
func (r *Ring) Testbed() wire.Testbed { return r.testbed }

// ServerTLS returns the settings for the broker and the API, which pick up a
// reissued certificate automatically. It is nil for an in-memory ring.
func (r *Ring) ServerTLS() *tls.Config {
	if r.folder == "" {
		return nil
	}
	return &tls.Config{
		MinVersion: tls.VersionTLS12,
		GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
			r.lock()
			defer r.mu.Unlock()
			return r.cert, nil
		},
	}
}

// Role returns the role of an API token: Operator, Viewer or Swarm.
func (r *Ring) Role(token string) (Role, bool) {
	passwordHash := hash(token)
	r.lock()
	defer r.mu.Unlock()
	for _, role := range []Role{Swarm, Viewer, Operator} {
		if r.tokens[role].equal(passwordHash) {
			return role, true
		}
	}
	return "", false
}

// lock takes r.mu and reloads the folder if the ring is stale.
func (r *Ring) lock() {
	r.mu.Lock()
	if r.folder == "" || time.Since(r.readAt) < reloadAfter {
		return
	}
	var lastError string
	if err := r.read(); err != nil {
		lastError = err.Error()
	}
	if lastError != "" && lastError != r.lastError {
		r.log.Error("cannot read all of the testbed's keys", "error", lastError)
	}
	r.lastError = lastError
}

// read loads each file separately, so that a damaged one does not delay a
// revocation in another. A token that cannot be read stops working. Unreadable nodes
// or an unreadable certificate keep their last values, since the field depends on them.
func (r *Ring) read() error {
	r.readAt = time.Now()
	errs := r.readNodes()
	for _, role := range roles {
		if token, err := r.folder.Token(role); err != nil {
			delete(r.tokens, role)
			errs = errors.Join(errs, err)
		} else {
			r.tokens[role] = hash(token)
		}
	}
	cert, err := r.folder.keyPair(serverFile)
	if err == nil {
		r.cert = cert
	}
	return errors.Join(errs, err)
}

// readNodes skips a file that has not changed, as it can be large. Modification
// times are coarse, so a recently modified file is always read again.
func (r *Ring) readNodes() error {
	const settled = 2 * time.Second
	info, err := os.Stat(r.folder.path(nodesFile))
	if err != nil {
		return damaged(r.folder.path(nodesFile), err)
	}
	if old := r.nodesFile; old != nil && os.SameFile(old, info) && old.ModTime().Equal(info.ModTime()) && old.Size() == info.Size() {
		return nil
	}
	nodes, err := r.folder.readNodes()
	if err != nil {
		return err
	}
	r.nodes, r.nodesFile = nodes, nil
	if r.readAt.Sub(info.ModTime()).Abs() > settled {
		r.nodesFile = info
	}
	return nil
}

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
