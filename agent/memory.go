package agent

import (
	"encoding/json"
	"fmt"
	"time"

	"saraband/agent/battery"
	"saraband/field"
	"saraband/internal/statefile"
	"saraband/wire"
)

const memoryVersion = 1

// memory is what an agent keeps across its own restart. It is a stored format.
type memory struct {
	Version int          `json:"version"`
	Node    field.NodeID `json:"node"`
	// Clock names the clock that the times are by, and Now is its reading.
	Clock   string        `json:"clock"`
	Now     time.Duration `json:"now_ns"`
	Latest  wire.Header   `json:"latest"`
	Reading wire.Reading  `json:"reading"`
	Account account       `json:"account"`
	Lease   lease         `json:"lease"`
}

// Memory returns the agent's plan and charge count, for [Agent.Restore]. The
// name of the clock that now is by must change whenever that clock starts anew.
func (a *Agent) Memory(clock string, now time.Duration) ([]byte, error) {
	return json.Marshal(memory{memoryVersion, a.cfg.ID, clock, now, a.latest, a.read(), a.account, a.lease})
}

// Restore makes a new agent go on where an earlier life left off, sonar
// included. If the clock has started anew, the time that the node was down is
// unknown, and counts as none.
func (a *Agent) Restore(clock string, now time.Duration, saved []byte) error {
	var m memory
	if err := statefile.Decode(saved, memoryVersion, &m); err != nil {
		return err
	}
	if m.Node != a.cfg.ID {
		return fmt.Errorf("it is the state of node %q", m.Node)
	}
	if m.Clock != clock {
		m.Account.At += now - m.Now
		for _, at := range []*time.Duration{&m.Lease.Until, &m.Lease.Limit} {
			if *at != 0 {
				*at = now + max(*at-m.Now, 1)
			}
		}
	}
	a.latest, a.account, a.lease, a.planned = m.Latest, m.Account, m.Lease, m.Latest.Round
	a.latest.Incarnation = a.cfg.Incarnation
	if m.Account.Interval > 0 {
		a.cfg.Battery.Assume(battery.Level{Charge: m.Reading.Charge, Capacity: m.Reading.Capacity})
	}
	// A sonar that fails here stays off, which the planner sees in the status.
	if a.reading.Radius = m.Reading.Radius; !a.Tick(now) {
		a.reading.Radius = 0
		a.setRadius(m.Reading.Radius)
	}
	return nil
}
