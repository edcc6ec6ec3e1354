// Package swarm spreads a field of virtual agents over several processes.
//
// Each process either hosts a fixed [Shard], or calls [Join] and is given its
// share by the server's [Coordinator]. A share is a lease. A swarm times it
// from before its request, and the coordinator from after it, plus a margin. So
// a swarm has stopped its agents before they are given to another. A node that
// moves between two live swarms is granted only once the first has released it.
package swarm

import (
	"time"

	"saraband/cmd/internal/keys/keyfile"
	"saraband/field"
	"saraband/wire"
)

// Path is where a server mounts its [Coordinator], for the method POST.
const Path = "/api/v1/swarms"

const protocolVersion = 1

const (
	renewEvery = time.Second
	// lease is long enough for a server to restart in.
	lease = 10 * time.Second
	// margin is the time that a swarm has to stop its agents.
	margin = 2 * time.Second
)

// renewal is a swarm's request, both to register and to renew its lease.
type renewal struct {
	Version int    `json:"version"`
	Swarm   string `json:"swarm"` // unique to one call of Join
	// Serial increases, so that a renewal that arrives out of order is rejected.
	Serial uint64 `json:"serial"`
	// Hosting lists every agent that runs, all started under Term.
	Hosting []field.NodeID `json:"hosting"`
	Term    string         `json:"term"`
	Leaving bool           `json:"leaving,omitempty"`
}

// share is the response. The swarm stops every agent that Keep does not list,
// and then starts those of Start.
type share struct {
	// Term changes whenever running agents must be replaced: with a new run,
	// or new keys. It is empty between runs.
	Term    string         `json:"term"`
	Keep    []field.NodeID `json:"keep"`
	Start   []grant        `json:"start"`
	Testbed wire.Testbed   `json:"testbed"`
	// Broker is the embedded broker's URL as the server sees it, or empty.
	Broker string `json:"broker,omitempty"`
}

type grant struct {
	Node field.Node   `json:"node"`
	Key  *keyfile.Key `json:"key,omitempty"`
}
