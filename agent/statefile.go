package agent

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"saraband/agent/battery"
	"saraband/field"
	"saraband/internal/statefile"
	"saraband/wire"
)

const stateVersion = 1

// savedState is what an agent keeps across a restart. It is a file format.
type savedState struct {
	Version int          `json:"version"`
	Node    field.NodeID `json:"node"`
	// Clock names the clock that all the times refer to, and Now is its reading when saved.
	Clock    string        `json:"clock"`
	Now      time.Duration `json:"now_ns"`
	Latest   wire.Header   `json:"latest"`
	Reading  wire.Reading  `json:"reading"`
	Account  energyAccount `json:"account"`
	Lease    lease         `json:"lease"`
	Activity activityLog   `json:"activity,omitzero"`
}

// Memory serialises the agent's plan and energy use, for [Agent.Restore]. clock names the clock
// that now was read from, and must change whenever that clock is reset.
func (a *Agent) Memory(clock string, now time.Duration) ([]byte, error) {
	return json.Marshal(savedState{stateVersion, a.cfg.ID, clock, now, a.latest, a.read(), a.account, a.lease, a.activity})
}

// Restore resumes a new agent from saved state, and sets its sonar. If the clock has been reset,
// the downtime is unknown, and the lease continues as if there had been none.
func (a *Agent) Restore(clock string, now time.Duration, saved []byte) error {
	var m savedState
	if err := statefile.Decode(saved, stateVersion, &m); err != nil {
		return err
	}
	if m.Node != a.cfg.ID {
		return fmt.Errorf("it is the state of node %q", m.Node)
	}
	rebooted := m.Clock != clock
	if rebooted {
		m.Account.At += now - m.Now
		for _, at := range []*time.Duration{&m.Lease.Until, &m.Lease.Limit} {
			if *at != 0 {
				*at = now + max(*at-m.Now, 1)
			}
		}
		m.Now = now
	}
	a.latest, a.account, a.lease, a.planned = m.Latest, m.Account, m.Lease, m.Latest.Round
	a.latest.Incarnation = a.cfg.Incarnation
	if m.Account.Interval > 0 {
		a.cfg.Battery.Assume(battery.Level{Charge: m.Reading.Charge, Capacity: m.Reading.Capacity})
	}
	a.activity, a.reading.Radius = m.Activity, m.Reading.Radius
	if m.Account.RealTime {
		a.skipDowntime(m.Now, now, rebooted)
	}
	// A sonar that fails here stays off, which the planner sees in the status.
	if !a.Tick(now) {
		a.reading.Radius = 0
		a.setRadius(m.Reading.Radius)
	}
	return nil
}

// load restores the agent from its state file, if there is one.
func (a *Agent) load(path string, c clock) error {
	saved, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		err = a.Restore(c.name, c.now(), saved)
	}
	if err != nil {
		return fmt.Errorf("state file %s: %w", path, err)
	}
	return nil
}

// save replaces the state file atomically. If the board is about to power down for a known time,
// the state is saved as if that time had passed.
func (a *Agent) save(path string, c clock, downtime time.Duration) error {
	data, err := a.Memory(c.name, c.now()+downtime)
	if err != nil {
		return err
	}
	return statefile.Write(path, json.RawMessage(data), statefile.Public)
}
