package journal

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/store/internal/framed"
	"saraband/store/internal/table"
)

// roundRecord stores the node rows by column. A column that is left out is the
// same as in the round before, so ids and positions are usually stored once.
type roundRecord struct {
	Number      int           `cbor:"1,keyasint"`
	Start       time.Duration `cbor:"2,keyasint"`
	At          timestamp     `cbor:"3,keyasint"`
	Coverage    float64       `cbor:"4,keyasint"`
	MaxCoverage float64       `cbor:"5,keyasint"`
	Iterations  int           `cbor:"6,keyasint"`
	Messages    int           `cbor:"7,keyasint"`
	PlanTime    time.Duration `cbor:"8,keyasint"`
	Events      []eventRecord `cbor:"9,keyasint,omitempty"`
	// States has an index into stateCodes for each row. It is never left out.
	States []byte   `cbor:"10,keyasint"`
	IDs    []string `cbor:"11,keyasint,omitempty"`
	// Floats holds columns of little-endian float64s, by their column number.
	Floats map[int][]byte `cbor:"12,keyasint,omitempty"`
	Memo   []float64      `cbor:"13,keyasint,omitempty"`
	Joined []nodeRecord   `cbor:"14,keyasint,omitempty"`
	Gap    string         `cbor:"15,keyasint,omitempty"`
	Basis  string         `cbor:"16,keyasint,omitempty"`
	Orders uint           `cbor:"17,keyasint,omitempty"`
	Target float64        `cbor:"18,keyasint,omitempty"`
	// Files describes the CSV files as they were before this round, in the order of [Folder.tables].
	Files []fileRecord `cbor:"19,keyasint,omitempty"`
	// Intruders are part of the round, so that a kill keeps both or neither.
	Intrusions []intrusionRecord `cbor:"20,keyasint,omitempty"`
	Detections []detectionRecord `cbor:"21,keyasint,omitempty"`
	Steps      int               `cbor:"22,keyasint,omitempty"`
	StoodIn    int               `cbor:"23,keyasint,omitempty"`
}

type fileRecord struct {
	Size int64  `cbor:"1,keyasint"`
	Sum  uint32 `cbor:"2,keyasint"` // CRC-32C
}

type eventRecord struct {
	Kind   string `cbor:"1,keyasint"`
	Node   string `cbor:"2,keyasint,omitempty"`
	Detail string `cbor:"3,keyasint,omitempty"`
}

var stateCodes = []history.State{history.Awake, history.Asleep, history.Dead, history.Lost}

// columns is the node rows of one round.
type columns struct {
	states []byte
	ids    []string
	floats [table.FloatColumns][]byte
}

func (c *columns) fill(nodes []history.NodeRound) error {
	c.states, c.ids = c.states[:0], c.ids[:0]
	for k := range c.floats {
		c.floats[k] = c.floats[k][:0]
	}
	for i := range nodes {
		n := &nodes[i]
		code := slices.Index(stateCodes, n.State)
		if code < 0 {
			return fmt.Errorf("node %q has the unknown state %q", n.Node, n.State)
		}
		c.states, c.ids = append(c.states, byte(code)), append(c.ids, string(n.Node))
		for k, value := range table.FloatsOf(n) {
			c.floats[k] = binary.LittleEndian.AppendUint64(c.floats[k], math.Float64bits(value))
		}
	}
	return nil
}

// roundEncoder makes the records of consecutive rounds.
type roundEncoder struct{ current, previous columns }

// encode returns a record that is valid until the next call.
func (e *roundEncoder) encode(r *history.Round) (*roundRecord, error) {
	e.current, e.previous = e.previous, e.current
	if err := e.current.fill(r.Nodes); err != nil {
		return nil, err
	}
	rec := &roundRecord{
		Number: r.Number, Start: r.Start, At: timestampOf(r.At),
		Coverage: r.Coverage, MaxCoverage: r.MaxCoverage,
		Iterations: r.Iterations, Steps: r.Steps, StoodIn: r.StoodIn, Messages: r.Messages, PlanTime: r.PlanTime, Memo: r.Memo,
		Gap: string(r.Gap), Basis: string(r.Basis), Orders: uint(len(r.Orders)), Target: r.Target,
		Joined: table.Each(r.Joined, newNodeRecord),
		Events: table.Each(r.Events, func(e history.Event) eventRecord {
			return eventRecord{Kind: string(e.Kind), Node: string(e.Node), Detail: e.Detail}
		}),
		Intrusions: table.Each(r.Intrusions, newIntrusionRecord), Detections: table.Each(r.Detections, newDetectionRecord),
		States: e.current.states, Floats: map[int][]byte{},
	}
	if !slices.Equal(e.current.ids, e.previous.ids) {
		rec.IDs = e.current.ids
	}
	for k, column := range e.current.floats {
		if !bytes.Equal(column, e.previous.floats[k]) {
			rec.Floats[k] = column
		}
	}
	return rec, nil
}

// roundDecoder is the inverse of a roundEncoder.
type roundDecoder struct {
	columns
	round history.Round
	files []fileRecord // of that round
}

// decode returns a round that is valid until the next call.
func (d *roundDecoder) decode(rec *roundRecord) (*history.Round, error) {
	if err := d.update(rec); err != nil {
		return nil, err
	}
	nodes := d.round.Nodes[:0]
	d.files = rec.Files
	for i, code := range d.states {
		if int(code) >= len(stateCodes) {
			return nil, framed.DamageError("a node has an unknown state")
		}
		var row table.FloatRow
		for k := range row {
			row[k] = math.Float64frombits(binary.LittleEndian.Uint64(d.floats[k][8*i:]))
		}
		nodes = append(nodes, row.NodeRound(d.ids[i], stateCodes[code]))
	}
	d.round = history.Round{
		Number: rec.Number, Start: rec.Start, At: rec.At.time(),
		Coverage: rec.Coverage, MaxCoverage: rec.MaxCoverage,
		Iterations: rec.Iterations, Steps: rec.Steps, StoodIn: rec.StoodIn, Messages: rec.Messages, PlanTime: rec.PlanTime, Memo: rec.Memo,
		Gap: history.Cause(rec.Gap), Basis: history.Basis(rec.Basis), Target: rec.Target,
		Nodes: nodes, Joined: table.Each(rec.Joined, nodeRecord.node), Intrusions: table.Each(rec.Intrusions, intrusionRecord.intrusion),
		Events: table.Each(rec.Events, func(e eventRecord) history.Event {
			return history.Event{Kind: history.EventKind(e.Kind), Node: field.NodeID(e.Node), Detail: e.Detail}
		}),
	}
	return &d.round, nil
}

// update replaces the columns that rec holds.
func (c *columns) update(rec *roundRecord) error {
	const ragged framed.DamageError = "the columns of a round differ in length"
	c.states = rec.States
	if len(c.states) == 0 {
		return nil
	}
	if rec.IDs != nil {
		c.ids = rec.IDs
	}
	if len(c.ids) != len(c.states) {
		return ragged
	}
	for k := range c.floats {
		if column, ok := rec.Floats[k]; ok {
			c.floats[k] = column
		} else if k >= table.SharedColumns && len(c.floats[k]) != 8*len(c.states) {
			c.floats[k] = make([]byte, 8*len(c.states))
		}
		if len(c.floats[k]) != 8*len(c.states) {
			return ragged
		}
	}
	return nil
}
