package wire

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
)

// A plain device knows two messages, Set and Report, which have no [Header]. The planner sees
// neither: a proxy on its side of the broker translates. docs/own-device.md describes them.

const (
	setKind    = "set"
	reportKind = "report"
)

// Set asks a plain device for a [Report], and first sets its sonar if it has a Radius.
type Set struct {
	Version int `json:"v"`
	// Seq rises with each Set, across runs and planners. A device ignores one that is not its highest.
	Seq    int64        `json:"seq"`
	Radius *geom.Metres `json:"radius,omitempty"`
}

// Report is all that a plain device says.
type Report struct {
	// Offline marks a Last Will, which has nothing else.
	Offline bool
	// Seq is that of the latest [Set] that the device obeyed, or zero.
	Seq int64
	// The Reading is not Measured if the device leaves its charge to the energy model.
	Reading
	// The span of its sonar. MaxRadius is zero if it does not say.
	MinRadius, MaxRadius geom.Metres
}

// EncodeSet returns the topic and payload that carry a [Set].
func (t Testbed) EncodeSet(node field.NodeID, s *Set) (topic string, payload []byte, err error) {
	if payload, err = json.Marshal(s); err != nil {
		return "", nil, fmt.Errorf("encode %s of node %q: %w", setKind, node, err)
	}
	return t.topic(toNode, Escape(string(node)), setKind), payload, nil
}

// IsReport tells the topics for [Testbed.DecodeReport] from those for [Testbed.Decode].
func IsReport(topic string) bool { return strings.HasSuffix(topic, "/"+reportKind) }

// DecodeReport reads a [Report], and refuses one that is malformed or absurd. It returns
// the node whenever the topic names one, also beside an error.
func (t Testbed) DecodeReport(topic string, payload []byte) (field.NodeID, Report, error) {
	direction, node, name, err := t.split(topic)
	if err != nil {
		return "", Report{}, err
	}
	if direction != fromNode || name != reportKind {
		return "", Report{}, fmt.Errorf("topic %q is not that of a report", topic)
	}
	r, err := decodeReport(payload)
	if err != nil {
		return node, Report{}, fmt.Errorf("%s of node %q: %w", reportKind, node, err)
	}
	return node, r, nil
}

// reportFields is a report as it is written, where a missing field is not a zero.
type reportFields struct {
	Version       int                  `json:"v"`
	Online        bool                 `json:"online"`
	Seq           *int64               `json:"seq"`
	X             *geom.Metres         `json:"x"`
	Y             *geom.Metres         `json:"y"`
	Radius        *geom.Metres         `json:"radius"`
	Charge        json.RawMessage      `json:"energy_mah"` // null is not the same as missing
	Capacity      energy.MilliampHours `json:"capacity_mah"`
	MinRadius     geom.Metres          `json:"min_radius"`
	MaxRadius     geom.Metres          `json:"max_radius"`
	PositionError geom.Metres          `json:"position_error"`
	Fault         string               `json:"fault"`
}

func decodeReport(payload []byte) (Report, error) {
	const example = `{"seq":0,"x":3,"y":4.5,"energy_mah":1840,"radius":0}`
	f := reportFields{Version: Version, Online: true}
	err := json.Unmarshal(payload, &f)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		wanted := map[reflect.Kind]string{reflect.Float64: "a number", reflect.String: "a string", reflect.Bool: "true or false"}
		return Report{}, fmt.Errorf("%s must be %s, and is the JSON %.40s", wrong.Field, cmp.Or(wanted[wrong.Type.Kind()], "a whole number"), wrong.Value)
	}
	switch {
	case err != nil:
		return Report{}, fmt.Errorf("%.60q is no JSON object; a report is like %s", payload, example)
	case f.Version != Version:
		return Report{}, fmt.Errorf("protocol version is %d, and this program speaks %d", f.Version, Version)
	case !f.Online:
		return Report{Offline: true}, nil
	}
	required := func(name string, present bool) error {
		if present {
			return nil
		}
		return fmt.Errorf("%s is missing; a report is like %s", name, example)
	}
	if err := cmp.Or(required("seq", f.Seq != nil), required("x", f.X != nil), required("y", f.Y != nil),
		required("energy_mah", f.Charge != nil), required("radius", f.Radius != nil)); err != nil {
		return Report{}, err
	}
	r := Report{Seq: *f.Seq, MinRadius: f.MinRadius, MaxRadius: f.MaxRadius, Reading: Reading{
		Point: geom.Point{X: *f.X, Y: *f.Y}, Capacity: f.Capacity, Radius: *f.Radius,
		Measured: string(f.Charge) != "null", PositionError: f.PositionError, Fault: f.Fault,
	}}
	if json.Unmarshal(f.Charge, &r.Charge) != nil {
		return Report{}, fmt.Errorf("energy_mah must be a number or null, and is %.40q", f.Charge)
	}
	return r, cmp.Or(within("seq", r.Seq, 0, maxCount), r.validateReading(), radius("max_radius", r.MaxRadius),
		within("min_radius", r.MinRadius, 0, cmp.Or(r.MaxRadius, field.MaxRadius)))
}
