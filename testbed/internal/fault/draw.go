package fault

import (
	"time"

	"saraband/field"
	"saraband/testbed/runfile"
	"saraband/wire"
)

// hash is the source of random draws. A draw depends only on the values that were
// hashed, and so not on the order in which messages arrive.
type hash uint64

// with adds a number, by a step of SplitMix64.
func (d hash) with(x int) hash {
	d += hash(x) + 0x9e3779b97f4a7c15
	d = (d ^ d>>30) * 0xbf58476d1ce4e5b9
	d = (d ^ d>>27) * 0x94d049bb133111eb
	return d ^ d>>31
}

func (d hash) withID(id field.NodeID) hash {
	for i := range len(id) {
		d = d.with(int(id[i]))
	}
	return d
}

// hits is true with the given probability.
func (d hash) hits(share float64) bool { return float64(d>>11)/(1<<53) < share }

// fate decides whether a message to or from a node gets through, and how late.
func (n *network) fate(v *node, m wire.Message) (latency time.Duration, lost bool) {
	if len(v.faults) == 0 {
		return 0, false
	}
	if v.silenced() {
		return 0, true
	}
	head := m.Head()
	message := n.hash.withID(v.id).with(head.Round).with(head.Step).with(kindOf(m))
	try := n.tries[message]
	n.tries[message]++
	for _, f := range v.faults {
		if message.with(try).with(f.number).hits(f.Messages) {
			latency, lost = latency+f.Latency, lost || f.Do == runfile.Lose
		}
	}
	return latency, lost
}

// kindOf tells apart the messages that can have one node, round and step.
func kindOf(m wire.Message) int {
	const command, answer, ping, status = 0, 1, 2, 3
	switch m.(type) {
	case *wire.Telemetry, *wire.State, *wire.Confirm:
		return answer
	case *wire.Ping:
		return ping
	case *wire.Status:
		return status
	}
	return command
}
