package wire

import (
	"cmp"
	"math"
	"time"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/walk"
)

// Scene is the world of a virtual sonar: the intruders that came into its view in a round that
// has just ended. The sonar reports as [Detections] those that its radius reached. Scenes have
// an order of their own, in which Step counts those of a round. The answer is [Heard].
type Scene struct {
	Header
	Passes []Pass `json:"passes"`
	// Now is the field time. One second of it takes Pace seconds by the wall clock.
	Now  Millis  `json:"now_ms"`
	Pace float64 `json:"pace"`
	// Radius is given once after a resume, which has restarted the agents. It is the
	// one that the sonar confirmed for the round.
	Radius *geom.Metres `json:"radius,omitempty"`
}

// A Pass is what a sonar would see of one intruder at its largest radius.
type Pass struct {
	Intruder int        `json:"intruder"`
	Legs     []walk.Leg `json:"legs"` // relative to the node, in the order of time
}

// Heard answers a [Scene] with the number of detections that it gave.
type Heard struct {
	Header
	Count int `json:"count"`
}

func (m *Scene) validate() error {
	err := cmp.Or(within("now_ms", m.Now, 0, maxMillis), within("pace", m.Pace, 0, maxTerm))
	if m.Radius != nil {
		err = cmp.Or(err, radius("radius", *m.Radius))
	}
	for _, pass := range m.Passes {
		err = cmp.Or(err, within("intruder", pass.Intruder, 1, math.MaxInt32))
		for _, l := range pass.Legs {
			err = cmp.Or(err, point(l.From, 2*field.MaxRadius), point(l.To, 2*field.MaxRadius),
				within("start_ns", l.Start, 0, l.End), within("end_ns", l.End, 0, m.Now.Duration()+time.Millisecond))
		}
	}
	return err
}

func (m *Heard) validate() error { return within("count", m.Count, 0, math.MaxInt32) }
