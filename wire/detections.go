package wire

import (
	"cmp"
	"fmt"
	"math"

	"saraband/field/geom"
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
			within("age_ms", d.Age, 0, maxMillis))
	}
	return err
}

func (*Stored) validate() error { return nil }
