package mqttnet

import (
	"slices"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/wire"
)

// detectionInbox takes the agents' detections off the planner's network. They
// come between rounds too, and are acknowledged only once they are stored.
type detectionInbox struct {
	store  func([]history.Detection) error
	stored map[field.NodeID]wire.Stored // the latest acknowledgement
}

// OnDetections makes Receive hand the run's detections to store, which must not
// return before they are safe. Without it, the agents keep them.
func (n *Network) OnDetections(store func([]history.Detection) error) {
	n.inbox = detectionInbox{store, map[field.NodeID]wire.Stored{}}
}

// storeDetections stores and acknowledges the detections among the messages,
// and returns the others.
func (n *Network) storeDetections(arrived []wire.Envelope) []wire.Envelope {
	d := &n.inbox
	if d.store == nil {
		return arrived
	}
	var (
		fresh    []history.Detection
		receipts []wire.Envelope
	)
	others := slices.DeleteFunc(arrived, func(e wire.Envelope) bool {
		batch, ok := e.Message.(*wire.Detections)
		if ok {
			fresh = d.take(fresh, n.run, e.Node, batch)
			receipts = append(receipts, wire.Envelope{Node: e.Node, Message: new(d.stored[e.Node])})
		}
		return ok
	})
	if len(fresh) > 0 {
		if err := d.store(fresh); err != nil {
			n.station.cfg.Log.Error("the agents keep their detections; the run fails at its next round", "error", err)
			clear(d.stored)
			return others
		}
	}
	for _, receipt := range receipts {
		n.station.send(receipt)
	}
	return others
}

// take appends what is new in a batch. A batch of another run has no journal to go
// to, and is acknowledged so that the agent can move on.
func (d *detectionInbox) take(fresh []history.Detection, run history.RunID, node field.NodeID, batch *wire.Detections) []history.Detection {
	receipt := d.stored[node]
	if receipt.Header != batch.Header {
		receipt = wire.Stored{Header: batch.Header}
	}
	for _, item := range batch.Items {
		if item.Seq > receipt.Seq && batch.Run == string(run) {
			fresh = append(fresh, history.Detection{
				Node: node, Seq: int64(batch.Incarnation)<<31 | int64(item.Seq), Round: item.Round,
				Sonar: item.Sonar, Distance: item.Distance, At: time.Now().Add(-item.Age.Duration()),
			})
		}
		receipt.Seq = max(receipt.Seq, item.Seq)
	}
	d.stored[node] = receipt
	return fresh
}
