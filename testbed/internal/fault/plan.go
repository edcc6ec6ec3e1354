package fault

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/say"
	"saraband/testbed/runfile"
	"saraband/wire"
)

// fault is an item of the plan.
type fault struct {
	runfile.Fault
	number int // its place in the run file, from 1
}

// silences reports whether the fault stops all of a node's traffic.
func (f *fault) silences() bool { return f.Do == runfile.Kill || f.Do == runfile.Cut }

func (f *fault) String() string {
	what := string(f.Do)
	switch {
	case f.To != nil:
		what = fmt.Sprintf("move to %g, %g", f.To.X, f.To.Y)
	case f.By != nil:
		what = fmt.Sprintf("move by %g, %g", f.By.X, f.By.Y)
	case f.Do == runfile.Lose:
		what = fmt.Sprintf("lose %.4g%% of messages", 100*f.Messages)
	case f.Do == runfile.Delay:
		what = fmt.Sprintf("delay %.4g%% of messages by %v", 100*f.Messages, say.Duration(f.Latency))
	}
	return fmt.Sprintf("fault %d: %s", f.number, what)
}

// A transition is the beginning or the end of a fault, in field time.
type transition struct {
	at    time.Duration
	fault *fault
	ends  bool
}

// transitionsOf returns the transitions in order. At one instant, faults end before others
// begin, and begin in the order of the file.
func transitionsOf(faults []runfile.Fault) []transition {
	var ends, beginnings []transition
	for i := range faults {
		f := &fault{faults[i], i + 1}
		beginnings = append(beginnings, transition{f.At, f, false})
		if f.For > 0 {
			ends = append(ends, transition{f.At + f.For, f, true})
		}
	}
	transitions := slices.Concat(ends, beginnings)
	slices.SortStableFunc(transitions, func(a, b transition) int { return cmp.Compare(a.at, b.at) })
	return transitions
}

// node is one of the nodes that the run lists.
type node struct {
	id     field.NodeID
	faults []*fault // in force, oldest first

	awake     bool           // in the last round
	telemetry wire.Telemetry // the last that the planner got, or else the run file's figures
	offAfter  int            // the round after which it was last killed, or -1
	returning bool           // it is reachable again, and has not been surveyed since
}

func (v *node) killed() bool {
	return slices.ContainsFunc(v.faults, func(f *fault) bool { return f.Do == runfile.Kill })
}

func (v *node) silenced() bool { return slices.ContainsFunc(v.faults, (*fault).silences) }

// place returns where the node's moves take it from its true position.
func (v *node) place(p geom.Point) geom.Point {
	for _, f := range v.faults {
		if f.To != nil {
			p = *f.To
		} else if f.By != nil {
			p = geom.Point{X: p.X + f.By.X, Y: p.Y + f.By.Y}
		}
	}
	return p
}

// advance acts on every transition up to a field time.
func (n *network) advance(to time.Duration) {
	for ; len(n.transitions) > 0 && n.transitions[0].at <= to; n.transitions = n.transitions[1:] {
		c := n.transitions[0]
		when := "at " + say.Duration(c.at)
		switch {
		case c.ends:
			for _, v := range n.nodes {
				n.endFaults(v, func(f *fault) bool { return f == c.fault }, when)
			}
		case c.fault.Do == runfile.Revive:
			for _, v := range n.choose(c.fault) {
				n.endFaults(v, (*fault).silences, fmt.Sprintf("%s, revived by fault %d", when, c.fault.number))
			}
		default:
			for _, v := range n.choose(c.fault) {
				n.beginFault(v, c.fault, when)
			}
		}
	}
}

func (n *network) beginFault(v *node, f *fault, when string) {
	v.faults = append(v.faults, f)
	n.note(history.FaultBegan, v, f, when)
	switch {
	case f.Do == runfile.Kill:
		n.switchOff(v)
		n.sendWill(v, 0)
	case f.Do == runfile.Cut && n.cfg.Watch == 0:
		// This planner sends no periodic pings, so a Last Will must prompt one.
		n.sendWill(v, n.watch)
	}
}

// endFaults ends those of a node's faults that are over.
func (n *network) endFaults(v *node, over func(*fault) bool, when string) {
	wasSilenced := v.silenced()
	for _, f := range v.faults {
		if over(f) {
			n.note(history.FaultEnded, v, f, when)
		}
	}
	v.faults = slices.DeleteFunc(v.faults, over)
	if wasSilenced && !v.silenced() {
		v.returning = true
		n.outbox = append(n.outbox, wire.Envelope{Node: v.id, Message: &wire.Ping{Header: wire.Header{Version: wire.Version}}})
	}
}

func (n *network) note(kind history.EventKind, v *node, f *fault, when string) {
	n.events = append(n.events, history.Event{Kind: kind, Node: v.id, Detail: fmt.Sprintf("%v, %s", f, when)})
}

// choose returns the nodes that a fault affects, in the order of their ids.
func (n *network) choose(f *fault) []*node {
	c := &f.Nodes
	chosen := slices.DeleteFunc(slices.Clone(n.nodes), func(v *node) bool { return !f.matches(v) })
	count := c.Count
	if c.Share > 0 {
		count = max(int(math.Round(c.Share*float64(len(chosen)))), 1)
	}
	if count == 0 || count >= len(chosen) {
		return chosen
	}
	rank := func(v *node) hash { return n.hash.with(f.number).withID(v.id) }
	slices.SortStableFunc(chosen, func(a, b *node) int { return cmp.Compare(rank(a), rank(b)) })
	chosen = chosen[:count]
	slices.SortFunc(chosen, func(a, b *node) int { return cmp.Compare(a.id, b.id) })
	return chosen
}

// matches reports whether the node is among those that the fault draws from.
func (f *fault) matches(v *node) bool {
	c, p := &f.Nodes, v.telemetry.Point
	_, named := slices.BinarySearch(c.IDs, v.id)
	switch w := c.Within; {
	case c.IDs != nil && !named, c.Awake && !v.awake:
		return false
	case w != nil && (p.X < w[0].X || p.X > w[1].X || p.Y < w[0].Y || p.Y > w[1].Y):
		return false
	case f.Do == runfile.Revive:
		return v.silenced()
	}
	// A random draw skips the nodes that are already killed.
	return c.Share == 0 && c.Count == 0 || !v.killed()
}

// closeRound records a finished round, and returns the events that led up to it.
func (n *network) closeRound(r *history.Round) []history.Event {
	for i := range r.Nodes {
		if row := &r.Nodes[i]; n.index[row.Node] != nil {
			v := n.index[row.Node]
			v.awake, v.telemetry.Point = row.State == history.Awake, row.Position
		}
	}
	events := n.events
	n.round, n.idle, n.events = r.Number, true, nil
	return events
}

// replay applies a stored round, whose events are stored with it.
func (n *network) replay(r *history.Round) {
	n.advance(r.Start)
	n.closeRound(r)
	n.outbox, n.held, n.idle = nil, nil, false
}
