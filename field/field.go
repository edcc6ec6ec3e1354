// Package field describes the nodes of a sensor field, in the terms that run
// files, messages and histories share.
package field

import (
	"saraband/field/energy"
	"saraband/field/geom"
)

// NodeID is a node's name as the user wrote it. It is text, even if it is all digits.
// Nodes are ordered by the bytes of their ids.
type NodeID string

// MaxIDLength is the longest id, in bytes.
const MaxIDLength = 128

// Class says whether a node can change its sensing radius.
type Class string

// The classes of node.
const (
	Adjustable Class = "adjustable"
	Fixed      Class = "fixed"
)

// Limits for every node, whether it comes from a file or a message. They are far
// above real devices, and keep any product of these values finite.
const (
	MaxCoordinate geom.Metres          = 1e8
	MaxRadius     geom.Metres          = 1e5
	MaxCharge     energy.MilliampHours = 1e12
	MaxPanel      energy.Watts         = 1e6
)

// Node is one sensor as it stands at the start of a run.
type Node struct {
	ID       NodeID     `json:"id"`
	Position geom.Point `json:"position"`
	Class    Class      `json:"class"`
	// Device names the run file's kind of device, if the node has one.
	Device string `json:"device,omitempty"`
	// 0 <= MinRadius <= MaxRadius, and 0 < MaxRadius. They are equal on a fixed node.
	MinRadius geom.Metres `json:"min_radius"`
	MaxRadius geom.Metres `json:"max_radius"`
	// 0 <= Charge <= Capacity.
	Charge   energy.MilliampHours `json:"energy_mah"`
	Capacity energy.MilliampHours `json:"capacity_mah"`
	Model    energy.Model         `json:"model"`
	Beams    geom.Beams           `json:"beams,omitzero"`
	// PositionError is the distance from Position within which the node really stands.
	PositionError geom.Metres `json:"position_error,omitempty"`
	// Panel is the power of its solar panel, if it has one.
	Panel energy.Watts `json:"panel_watts,omitempty"`
}

// Sensor returns the node as coverage sees it.
func (n *Node) Sensor() geom.Sensor {
	return geom.Sensor{Disk: geom.Disk{Centre: n.Position, Radius: n.MaxRadius}, Beams: n.Beams, PositionError: n.PositionError}
}

// Sensors returns [Node.Sensor] of each node.
func Sensors(nodes []Node) []geom.Sensor {
	sensors := make([]geom.Sensor, len(nodes))
	for i := range nodes {
		sensors[i] = nodes[i].Sensor()
	}
	return sensors
}
