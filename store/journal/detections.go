package journal

import (
	"fmt"
	"time"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/internal/table"
)

type detectionRecord struct {
	Node     string        `cbor:"1,keyasint"`
	Seq      int64         `cbor:"2,keyasint"`
	Round    int           `cbor:"3,keyasint"`
	Sonar    int           `cbor:"4,keyasint"`
	Distance float64       `cbor:"5,keyasint"`
	At       timestamp     `cbor:"6,keyasint"`
	Intruder int           `cbor:"7,keyasint,omitempty"`
	Elapsed  time.Duration `cbor:"8,keyasint,omitempty"`
}

func newDetectionRecord(d history.Detection) detectionRecord {
	return detectionRecord{string(d.Node), d.Seq, d.Round, d.Sonar, float64(d.Distance), timestampOf(d.At), d.Intruder, d.Elapsed}
}

func (d detectionRecord) detection() history.Detection {
	return history.Detection{
		Node: field.NodeID(d.Node), Seq: d.Seq, Round: d.Round, Sonar: d.Sonar, Distance: geom.Metres(d.Distance), At: d.At.time(),
		Intruder: d.Intruder, Elapsed: d.Elapsed,
	}
}

type intrusionRecord struct {
	Intruder   int           `cbor:"1,keyasint"`
	Entered    time.Duration `cbor:"2,keyasint"`
	Left       time.Duration `cbor:"3,keyasint"`
	DetectedBy string        `cbor:"4,keyasint,omitempty"`
	Detected   time.Duration `cbor:"5,keyasint,omitempty"`
}

func newIntrusionRecord(in history.Intrusion) intrusionRecord {
	return intrusionRecord{in.Intruder, in.Entered, in.Left, string(in.DetectedBy), in.Detected}
}

func (in intrusionRecord) intrusion() history.Intrusion {
	return history.Intrusion{Intruder: in.Intruder, Entered: in.Entered, Left: in.Left, DetectedBy: field.NodeID(in.DetectedBy), Detected: in.Detected}
}

// AppendDetections appends detections to the journal, and fsyncs it.
func (f *Folder) AppendDetections(detections []history.Detection) error {
	if f.failure == nil {
		if err := f.commit(record{Detections: table.Each(detections, newDetectionRecord)}); err != nil {
			f.failure = fmt.Errorf("store detections: %w", err)
		}
	}
	return f.failure
}

// OnDetections makes [Reader.Rounds] pass the detections that it reads to handle,
// and fail if handle does. A resumed run may repeat a few.
func (j *Reader) OnDetections(handle func([]history.Detection) error) { j.onDetections = handle }

func (j *Reader) handOver(detections []detectionRecord) error {
	if len(detections) == 0 || j.onDetections == nil {
		return nil
	}
	return j.onDetections(table.Each(detections, detectionRecord.detection))
}
