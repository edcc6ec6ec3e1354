package mqttnet

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"time"

	"saraband/field"
	"saraband/field/geom"
	"saraband/wire"
)

const (
	// An agent is offline once it has missed three heartbeats in a row.
	offlineAfter = 3*wire.Heartbeat + wire.Heartbeat/2
	// maxNodes bounds the roster's memory when the broker lets clients use any node id.
	maxNodes = 200_000
)

// NodeStatus is the latest that a station has heard of an agent.
type NodeStatus struct {
	ID     field.NodeID
	Online bool
	// Reading is as the node last reported it; its Fault is one that holds now.
	Reading              wire.Reading
	MinRadius, MaxRadius geom.Metres // the span of its sonar
	Aim                  field.Aim
	Software             string
	LastSeen             time.Time
	LastFault            string // also one that has passed
	LastFaultAt          time.Time

	incarnation wire.Incarnation
	run         string
}

// roster is what a station knows of the agents.
type roster struct {
	mu    sync.Mutex
	nodes map[field.NodeID]*NodeStatus
	epoch int64 // the highest that any agent has obeyed
}

// node finds or adds a node. The caller holds the lock.
func (r *roster) node(id field.NodeID) *NodeStatus {
	n := r.nodes[id]
	if n == nil {
		n = &NodeStatus{ID: id}
		if len(r.nodes) < maxNodes {
			r.nodes[id] = n
		}
	}
	return n
}

func (r *roster) hear(e wire.Envelope) {
	if _, ok := e.Message.(*wire.Detections); ok {
		return // its header may be that of an earlier run or incarnation
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	n, head, now := r.node(e.Node), e.Message.Head(), time.Now()
	var fault string
	switch m := e.Message.(type) {
	case *wire.Status:
		if !m.Online {
			// Ignore the Last Will of a previous incarnation.
			n.Online = n.Online && head.Incarnation != n.incarnation
			return
		}
		n.Software, n.MinRadius, n.MaxRadius, n.Aim = m.Software, m.MinRadius, m.MaxRadius, m.Aim
		if m.Reading != nil {
			n.Reading, fault = *m.Reading, m.Reading.Fault
		}
	case *wire.Telemetry:
		n.Reading, fault = m.Reading, m.Fault
	case *wire.Confirm:
		n.Reading.Radius, fault = m.Radius, m.Fault
	}
	n.Online, n.LastSeen, n.incarnation, n.run = true, now, head.Incarnation, head.Run
	// Ignore an epoch far in the future, or it would exhaust the range of epochs.
	if head.Epoch > r.epoch && head.Epoch < now.AddDate(100, 0, 0).UnixMilli() {
		r.epoch = head.Epoch
	}
	if fault != "" {
		n.LastFault, n.LastFaultAt = fault, now
	}
}

// recordBadMessage notes that a node sent an invalid message.
func (r *roster) recordBadMessage(id field.NodeID, err error) {
	if id == "" {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	n, text := r.node(id), []rune(err.Error())
	n.LastFault, n.LastFaultAt = string(text[:min(len(text), wire.MaxText)]), time.Now()
}

func (n *NodeStatus) now() NodeStatus {
	status := *n
	status.Online = n.Online && time.Since(n.LastSeen) < offlineAfter
	return status
}

func (r *roster) get(id field.NodeID) NodeStatus {
	r.mu.Lock()
	defer r.mu.Unlock()
	return cmp.Or(r.nodes[id], &NodeStatus{ID: id}).now()
}

func (r *roster) list() []NodeStatus {
	r.mu.Lock()
	defer r.mu.Unlock()
	all := make([]NodeStatus, 0, len(r.nodes))
	for _, id := range slices.Sorted(maps.Keys(r.nodes)) {
		all = append(all, r.nodes[id].now())
	}
	return all
}

// nextEpoch returns an epoch that every agent heard so far will obey. The clock
// covers those not heard, and the agents cover a clock that was set back.
func (r *roster) nextEpoch() int64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.epoch = max(time.Now().UnixMilli(), r.epoch+1)
	return r.epoch
}
