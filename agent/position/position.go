// Package position holds the sources from which an agent learns where it is.
package position

import "saraband/field/geom"

// Fix is where a node is.
type Fix struct {
	geom.Point
	Error geom.Metres // the uncertainty; zero if surveyed
}

// A Source locates a node in the field's coordinates.
type Source interface {
	// Position must not block.
	Position() (Fix, error)
}

// Surveyed is a position that is known and does not change.
type Surveyed geom.Point

// Position implements [Source].
func (s Surveyed) Position() (Fix, error) { return Fix{Point: geom.Point(s)}, nil }
