package api

import (
	"time"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
)

// Page is a part of a run's events or detections, in the order in which they were stored.
type Page[T any] struct {
	Items []T `json:"items"`
	// Next is the cursor for what follows, also for what has not been stored yet.
	Next string `json:"next"`
	More bool   `json:"more"` // some of that is there already
}

// Event is a [history.Event] with its round, and the time at which that came into force.
type Event struct {
	At     time.Time         `json:"at"`
	Round  int               `json:"round"`
	Kind   history.EventKind `json:"kind"`
	Node   field.NodeID      `json:"node,omitempty"`
	Detail string            `json:"detail,omitempty"`
}

// Detection is a [history.Detection].
type Detection struct {
	At       time.Time    `json:"at"`
	Round    int          `json:"round"`
	Node     field.NodeID `json:"node"`
	Seq      int64        `json:"seq"`
	Sonar    int          `json:"sonar"`
	Distance geom.Metres  `json:"distance"`
}
