package journal

import (
	"time"

	"github.com/fxamacker/cbor/v2"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/internal/table"
)

// record is the payload of a frame: a CBOR map with one entry.
//
// These types are the stored format, and so are separate from package history.
// A key is never reused. Readers skip keys that they do not know, so optional
// fields and new kinds of record need no new version.
type record struct {
	Run        *runRecord        `cbor:"1,keyasint,omitempty"`
	Round      *roundRecord      `cbor:"2,keyasint,omitempty"`
	End        *endRecord        `cbor:"3,keyasint,omitempty"`
	Detections []detectionRecord `cbor:"4,keyasint,omitempty"`
	Checkpoint *checkpointRecord `cbor:"5,keyasint,omitempty"`
	Order      *orderRecord      `cbor:"6,keyasint,omitempty"`
}

type runRecord struct {
	ID             string         `cbor:"1,keyasint"`
	Name           string         `cbor:"2,keyasint,omitempty"`
	Mode           string         `cbor:"3,keyasint"`
	Policy         string         `cbor:"4,keyasint"`
	Seed           int64          `cbor:"5,keyasint"`
	CoverageTarget float64        `cbor:"6,keyasint"`
	Interval       time.Duration  `cbor:"7,keyasint"`
	Area           [][][2]float64 `cbor:"8,keyasint"`
	Nodes          []nodeRecord   `cbor:"9,keyasint"`
	Settings       []byte         `cbor:"10,keyasint,omitempty"`
	Version        string         `cbor:"11,keyasint"`
	StartedAt      timestamp      `cbor:"12,keyasint"`
	Origin         *[2]float64    `cbor:"13,keyasint,omitempty"` // of the frame: latitude, longitude
	Walls          []table.Ends   `cbor:"14,keyasint,omitempty"`
	PolicyChecksum string         `cbor:"15,keyasint,omitempty"`
}

type nodeRecord struct {
	ID         string  `cbor:"1,keyasint"`
	X          float64 `cbor:"2,keyasint"`
	Y          float64 `cbor:"3,keyasint"`
	Class      string  `cbor:"4,keyasint"`
	Device     string  `cbor:"5,keyasint,omitempty"`
	MinRadius  float64 `cbor:"6,keyasint"`
	MaxRadius  float64 `cbor:"7,keyasint"`
	Charge     float64 `cbor:"8,keyasint"`
	Capacity   float64 `cbor:"9,keyasint"`
	A          float64 `cbor:"10,keyasint"`
	B          float64 `cbor:"11,keyasint"`
	C          float64 `cbor:"12,keyasint"`
	Sleep      float64 `cbor:"13,keyasint,omitempty"`
	PerMessage float64 `cbor:"14,keyasint,omitempty"`

	Beams         [][2]geom.Degrees `cbor:"15,keyasint,omitempty"` // heading, width
	PositionError float64           `cbor:"16,keyasint,omitempty"`

	Panel energy.Watts         `cbor:"17,keyasint,omitempty"`
	Off   energy.Draw          `cbor:"18,keyasint,omitempty"`
	Boot  energy.MilliampHours `cbor:"19,keyasint,omitempty"`
	Lead  energy.Seconds       `cbor:"20,keyasint,omitempty"`
}

type endRecord struct {
	Status string    `cbor:"1,keyasint"`
	Reason string    `cbor:"2,keyasint,omitempty"`
	At     timestamp `cbor:"3,keyasint"`
}

// timestamp is a time as Unix seconds and nanoseconds.
type timestamp [2]int64

func timestampOf(t time.Time) timestamp { return timestamp{t.Unix(), int64(t.Nanosecond())} }

func (t timestamp) time() time.Time { return time.Unix(t[0], t[1]).UTC() }

// decoding accepts invalid UTF-8, since whatever was written must read back.
var decoding, _ = cbor.DecOptions{MaxArrayElements: 1 << 22, UTF8: cbor.UTF8DecodeInvalid}.DecMode() // the options are valid

func newRunRecord(run history.Run) *runRecord {
	var origin *[2]float64
	if f := run.Frame; f != nil {
		origin = &[2]float64{float64(f.Origin.Lat), float64(f.Origin.Lon)}
	}
	return &runRecord{
		ID: string(run.ID), Name: run.Name, Mode: string(run.Mode), Policy: run.Policy,
		Seed: run.Seed, CoverageTarget: run.CoverageTarget, Interval: run.Interval,
		Area: table.Outlines(run.Area), Origin: origin, Nodes: table.Each(run.Nodes, newNodeRecord),
		Settings: run.Settings, Version: run.Version, StartedAt: timestampOf(run.StartedAt),
		Walls: table.Each(run.Walls, table.EndsOf), PolicyChecksum: run.PolicyChecksum,
	}
}

func (r *runRecord) run() history.Run {
	var frame *geo.Frame
	if o := r.Origin; o != nil {
		frame = &geo.Frame{Origin: geo.LatLon{Lat: geo.Degrees(o[0]), Lon: geo.Degrees(o[1])}}
	}
	return history.Run{
		ID: history.RunID(r.ID), Name: r.Name, Mode: history.Mode(r.Mode), Policy: r.Policy,
		Seed: r.Seed, CoverageTarget: r.CoverageTarget, Interval: r.Interval,
		Area: table.Area(r.Area), Frame: frame, Nodes: table.Each(r.Nodes, nodeRecord.node),
		Settings: r.Settings, Version: r.Version, StartedAt: r.StartedAt.time(),
		Walls: table.Each(r.Walls, table.Ends.Wall), PolicyChecksum: r.PolicyChecksum,
	}
}

func newNodeRecord(n field.Node) nodeRecord {
	return nodeRecord{
		ID: string(n.ID), X: float64(n.Position.X), Y: float64(n.Position.Y),
		Class: string(n.Class), Device: n.Device,
		MinRadius: float64(n.MinRadius), MaxRadius: float64(n.MaxRadius),
		Charge: float64(n.Charge), Capacity: float64(n.Capacity),
		A: n.Model.A, B: float64(n.Model.B), C: n.Model.C,
		Sleep: float64(n.Model.Sleep), PerMessage: float64(n.Model.PerMessage),
		Beams:         table.Each(n.Beams.List(), func(b geom.Beam) [2]geom.Degrees { return [2]geom.Degrees{b.Heading, b.Width} }),
		PositionError: float64(n.PositionError),
		Panel:         n.Panel, Off: n.Model.Off, Boot: n.Model.Boot, Lead: n.Model.Lead,
	}
}

func (n nodeRecord) node() field.Node {
	return field.Node{
		ID: field.NodeID(n.ID), Position: geom.Point{X: geom.Metres(n.X), Y: geom.Metres(n.Y)}, Class: field.Class(n.Class), Device: n.Device,
		MinRadius: geom.Metres(n.MinRadius), MaxRadius: geom.Metres(n.MaxRadius),
		Charge: energy.MilliampHours(n.Charge), Capacity: energy.MilliampHours(n.Capacity),
		Model: energy.Model{
			A: n.A, B: energy.Draw(n.B), C: n.C,
			Sleep: energy.Draw(n.Sleep), PerMessage: energy.MilliampHours(n.PerMessage),
			Off: n.Off, Boot: n.Boot, Lead: n.Lead,
		},
		Beams:         geom.NewBeams(table.Each(n.Beams, func(b [2]geom.Degrees) geom.Beam { return geom.Beam{Heading: b[0], Width: b[1]} })...),
		PositionError: geom.Metres(n.PositionError),
		Panel:         n.Panel,
	}
}

func newEndRecord(end history.End) *endRecord {
	return &endRecord{Status: string(end.Status), Reason: end.Reason, At: timestampOf(end.At)}
}

func (e *endRecord) end() *history.End {
	return &history.End{Status: history.Status(e.Status), Reason: e.Reason, At: e.At.time()}
}
