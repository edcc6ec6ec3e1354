package journal

import (
	"fmt"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/internal/table"
)

type detectionRecord struct {
	Node     string    `cbor:"1,keyasint"`
	Seq      int64     `cbor:"2,keyasint"`
	Round    int       `cbor:"3,keyasint"`
	Sonar    int       `cbor:"4,keyasint"`
	Distance float64   `cbor:"5,keyasint"`
	At       timestamp `cbor:"6,keyasint"`
}

func newDetectionRecord(d history.Detection) detectionRecord {
	return detectionRecord{string(d.Node), d.Seq, d.Round, d.Sonar, float64(d.Distance), timestampOf(d.At)}
}

func (d detectionRecord) detection() history.Detection {
	return history.Detection{
		Node: field.NodeID(d.Node), Seq: d.Seq, Round: d.Round, Sonar: d.Sonar, Distance: geom.Metres(d.Distance), At: d.At.time(),
	}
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
