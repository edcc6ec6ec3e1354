package testbed

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/store/journal"
	"saraband/wire"
)

// detectionDesk takes the agents' detections off the planner's network. They
// come between rounds too, and are acknowledged only once the journal has them.
type detectionDesk struct {
	network
	station *Station
	run     history.RunID
	folder  *journal.Folder
	log     *slog.Logger
	stored  map[field.NodeID]wire.Stored // the latest acknowledgement
}

func (d *detectionDesk) Receive(ctx context.Context, until time.Duration) []wire.Envelope {
	var (
		fresh    []history.Detection
		receipts []wire.Envelope
	)
	others := slices.DeleteFunc(d.network.Receive(ctx, until), func(e wire.Envelope) bool {
		batch, ok := e.Message.(*wire.Detections)
		if ok {
			fresh = d.take(fresh, e.Node, batch)
			receipts = append(receipts, wire.Envelope{Node: e.Node, Message: new(d.stored[e.Node])})
		}
		return ok
	})
	if len(fresh) > 0 {
		if err := d.folder.AppendDetections(fresh); err != nil {
			d.log.Error("the agents keep their detections; the run fails at its next round", "error", err)
			clear(d.stored)
			return others
		}
	}
	for _, receipt := range receipts {
		d.station.send(receipt)
	}
	return others
}

// take appends what is new in a batch. That of another run has no journal to go
// to, and is acknowledged so that the agent can move on.
func (d *detectionDesk) take(fresh []history.Detection, node field.NodeID, batch *wire.Detections) []history.Detection {
	receipt := d.stored[node]
	if receipt.Header != batch.Header {
		receipt = wire.Stored{Header: batch.Header}
	}
	for _, item := range batch.Items {
		if item.Seq > receipt.Seq && batch.Run == string(d.run) {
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
