package wire

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
)

// MaxDetections is the most that one message carries.
const MaxDetections = 32

// Detections reports echoes. The agent repeats it until it hears [Stored]. Of
// its header, only the run and the incarnation are used. They are those in which
// the echoes were heard, and so say nothing about the agent as it is now.
type Detections struct {
	Header
	Items []Detection `json:"items"` // oldest first
}

// Detection is one echo within the node's radius.
type Detection struct {
	Seq      uint32      `json:"seq"` // from 1 in each incarnation
	Round    int         `json:"round"`
	Sonar    int         `json:"sonar"`
	Distance geom.Metres `json:"distance"`
	Age      Millis      `json:"age_ms"` // when sent, so that the node needs no wall clock
	// These two are set if the echo is from a [Scene]. Elapsed is its field time.
	Intruder int    `json:"intruder,omitempty"`
	Elapsed  Millis `json:"elapsed_ms,omitempty"`
}

// Records returns a node's detections that follow a seq. Their ages count back from arrived.
func (m *Detections) Records(node field.NodeID, seq uint32, arrived time.Time) (records []history.Detection) {
	for _, item := range m.Items {
		if item.Seq > seq {
			seq = item.Seq
			records = append(records, history.Detection{
				Node: node, Seq: int64(m.Incarnation)<<31 | int64(item.Seq), Round: item.Round, Sonar: item.Sonar, Distance: item.Distance,
				At: arrived.Add(-item.Age.Duration()), Intruder: item.Intruder, Elapsed: item.Elapsed.Duration(),
			})
		}
	}
	return records
}

// Receipt returns the acknowledgement of all the items.
func (m *Detections) Receipt() *Stored {
	receipt := &Stored{Header: m.Header}
	for _, item := range m.Items {
		receipt.Seq = max(receipt.Seq, item.Seq)
	}
	return receipt
}

// Stored acknowledges [Detections] up to Seq, under their header. Like [Ping]
// it stands outside the order of the commands. It has no answer.
type Stored struct {
	Header
	Seq uint32 `json:"seq"`
}

func (m *Detections) validate() (err error) {
	if len(m.Items) > MaxDetections {
		return fmt.Errorf("it has more than %d items", MaxDetections)
	}
	for _, d := range m.Items {
		err = cmp.Or(err,
			within("seq", int64(d.Seq), 1, math.MaxInt32),
			within("round", d.Round, 0, math.MaxInt32),
			within("sonar", d.Sonar, 0, math.MaxInt16),
			radius("distance", d.Distance),
			within("intruder", d.Intruder, 0, math.MaxInt32),
			within("elapsed_ms", d.Elapsed, 0, maxMillis),
			within("age_ms", d.Age, 0, maxMillis))
	}
	return err
}

func (*Stored) validate() error { return nil }
