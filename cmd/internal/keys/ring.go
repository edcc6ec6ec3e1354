package keys

import (
	"cmp"
	"crypto/tls"
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"sync"
	"time"

	"saraband/wire"
)

// rereadAfter is how stale a ring's view of its folder can be.
const rereadAfter = 250 * time.Millisecond

// A Ring holds what a server checks its clients against. It is the broker's
// Authority, needs no closing and is safe for concurrent use.
type Ring struct {
	folder  Folder // empty if the ring is ephemeral
	testbed wire.Testbed
	ca      string
	log     *slog.Logger

	mu        sync.Mutex
	readAt    time.Time
	fault     string // of the last reading, so that it is logged once
	nodes     records
	nodesFile fs.FileInfo // from which nodes came
	tokens    map[Role]digest
	cert      *tls.Certificate
	lent      map[digest]string // user names, by the hash of the password
}

// Ephemeral returns a ring without a folder, for a broker on loopback without
// TLS. Only its loans may publish, and an anonymous client may watch.
func Ephemeral(testbed wire.Testbed) *Ring {
	return &Ring{testbed: cmp.Or(testbed, wire.DefaultTestbed), lent: map[digest]string{}}
}

// Open reads the folder, and fails on damage or loose permissions. The ring
// then follows changes, and tells log, which may be nil, of any that it cannot.
func (f Folder) Open(log *slog.Logger) (*Ring, error) {
	testbed, err := f.Testbed()
	if err != nil {
		return nil, err
	}
	r := Ephemeral(testbed)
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
// reissued certificate by themselves. It is nil for an ephemeral ring.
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
	proof := hash(token)
	r.lock()
	defer r.mu.Unlock()
	for _, role := range []Role{Swarm, Viewer, Operator} {
		if r.tokens[role].equal(proof) {
			return role, true
		}
	}
	return "", false
}

// lock takes r.mu and brings the ring up to date.
func (r *Ring) lock() {
	r.mu.Lock()
	if r.folder == "" || time.Since(r.readAt) < rereadAfter {
		return
	}
	var fault string
	if err := r.read(); err != nil {
		fault = err.Error()
	}
	if fault != "" && fault != r.fault {
		r.log.Error("cannot read all of the testbed's keys", "error", fault)
	}
	r.fault = fault
}

// read takes in each file by itself, so that a damaged one holds up no
// revocation in another. A token that cannot be read stops working. The nodes
// and the certificate stay as they were, since the field depends on them.
func (r *Ring) read() error {
	r.readAt = time.Now()
	faults := r.readNodes()
	for _, role := range roles {
		if token, err := r.folder.Token(role); err != nil {
			delete(r.tokens, role)
			faults = errors.Join(faults, err)
		} else {
			r.tokens[role] = hash(token)
		}
	}
	cert, err := r.folder.keyPair(serverFile)
	if err == nil {
		r.cert = cert
	}
	return errors.Join(faults, err)
}

// readNodes skips a file that has not changed, as it can be large. Time stamps
// are coarse, so a recent one proves nothing.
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
