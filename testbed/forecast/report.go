package forecast

import (
	"time"

	"saraband/field"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/field/history"
)

// FormatVersion is that of a [Report] as JSON. Within a version, keys may be added.
const FormatVersion = 1

// Verdict says what kind of answer a forecast gives.
type Verdict string

// The verdicts.
const (
	Falls    Verdict = "falls"    // coverage falls below the target at the End
	Below    Verdict = "below"    // it has been below since then
	Outlasts Verdict = "outlasts" // it still meets the target then, which is as far as the forecast looked
)

// A Moment is a field day, with the date that it comes to.
type Moment struct {
	Day  float64   `json:"day"`
	Date time.Time `json:"date"`
}

// A Summary says when a field fails.
type Summary struct {
	Round   int     `json:"round"` // the last stored one that the forecast knows
	From    Moment  `json:"from"`  // the present
	Target  float64 `json:"coverage_target"`
	Verdict Verdict `json:"verdict"`
	// End is that of the best estimate. Earliest and Latest are the extremes of all simulations.
	End      Moment  `json:"end"`
	Earliest Moment  `json:"earliest"`
	Latest   Moment  `json:"latest"`
	DaysLeft float64 `json:"days_left"` // of field time, from the present to the End
	// OpenEnded says that some simulation still met the target when it stopped.
	OpenEnded bool `json:"open_ended"`
}

// A Report is a whole forecast. Its hole and deaths are those of the best estimate.
type Report struct {
	FormatVersion int           `json:"format_version"`
	Run           history.RunID `json:"run"`
	Name          string        `json:"name"`
	Policy        string        `json:"policy"`
	Summary
	Coverage float64 `json:"coverage_at_end"`
	Hole     *Hole   `json:"hole"`   // nil if the field outlasts the forecast
	Deaths   []Death `json:"deaths"` // from the present to the End, in order
	Swap     *Swap   `json:"swap"`   // nil if none was asked for, or none helps
	Basis    Basis   `json:"basis"`
}

// A Hole is the largest piece of ground that is lost by the end.
type Hole struct {
	geom.Point                   // in the hole, near its middle
	Location   *geo.LatLon       `json:"location"` // nil if the field has no place on the Earth
	Size       geom.SquareMetres `json:"square_metres"`
	Nearest    []Neighbour       `json:"nearest"`
}

// A Neighbour is a node near a hole.
type Neighbour struct {
	Node     field.NodeID `json:"node"`
	Distance geom.Metres  `json:"distance"`
}

// A Death is the first round in which a node cannot pay for an interval.
type Death struct {
	Node field.NodeID `json:"node"`
	Moment
}

// A Swap is the batteries to replace with full ones, and what doing so now would give.
type Swap struct {
	Nodes     []field.NodeID `json:"nodes"`
	End       Moment         `json:"end"`
	DaysAdded float64        `json:"days_added"`
	OpenEnded bool           `json:"open_ended"` // the field then outlasts the forecast
}

// Basis is what a forecast rests on.
type Basis struct {
	Simulations int `json:"simulations"`
	Nodes       int `json:"nodes"`
	// Draws are those of the nodes whose charges could be fitted. The others follow their model.
	Draws []Draw `json:"draws"`
	// Field is the factor of a typical one of them, which is 1 if there are none.
	Field       Factor   `json:"field"`
	Assumptions []string `json:"assumptions"`
}

// A Factor is a real draw over the model's, with its standard error.
type Factor struct {
	Value float64 `json:"factor"`
	Error float64 `json:"error"`
}

// A Draw is the factor of one node.
type Draw struct {
	Node field.NodeID `json:"node"`
	Factor
}
