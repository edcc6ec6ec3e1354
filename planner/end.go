package planner

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"saraband/field/history"
	"saraband/internal/say"
	"saraband/wire"
)

// reasonToEnd returns why the last round ends the run, or "".
func (m *machine) reasonToEnd() string {
	r, target := &m.round, m.controls.Target
	switch short := r.Below(target) && !m.controls.UntilStopped && !m.inMaintenance(); {
	case short && r.Number == 1 && r.MaxCoverage < target-history.Tolerance && !m.someMayReturn():
		return fmt.Sprintf("the target of %s was out of reach from the start, as all nodes together cover %s", say.Percent(target), say.Share(r.MaxCoverage))
	case short && m.shortfallIsFinal():
		return fmt.Sprintf("coverage was %s in round %d, below the target of %s", say.Share(r.Coverage), r.Number, say.Percent(target))
	case r.Number == m.cfg.Rounds && !m.realTime:
		return m.roundsReason()
	case m.controls.UntilStopped && m.cfg.Unattended && m.cfg.Rounds == 0 && r.MaxCoverage == 0 && !m.someMayReturn() && !m.inMaintenance():
		return "no node is left that covers any of the area"
	case m.due > maxFieldTime:
		return "reached the limit of 100 years of field time"
	}
	return ""
}

// inMaintenance reports whether an operator is holding some of the field back for now.
func (m *machine) inMaintenance() bool {
	return m.controls.Paused != "" || slices.Contains(slices.Collect(maps.Values(m.controls.Overrides)), history.ForceOff)
}

func (m *machine) roundsReason() string {
	return "reached the limit of " + say.Count(m.cfg.Rounds, "round")
}

// someMayReturn reports whether any node is out, but perhaps not for good. Only
// real batteries can be recharged, or read flat for a moment, and only the sun revives the others.
func (m *machine) someMayReturn() bool {
	census := m.round.Census()
	sunny := len(m.cfg.Sun.Rates) > 0 && (m.cfg.Sun.Repeats || m.round.Start < m.cfg.Sun.End())
	return census.Lost > 0 || (m.realTime || sunny) && census.Dead > 0
}

// rideOut returns the field time for which a shortfall must last. In real time it is
// never less than what it takes to tell a dropped connection from a loss.
func (m *machine) rideOut() time.Duration {
	if m.realTime {
		return max(m.cfg.RideOut, m.unpaced(m.cfg.StepTimeout))
	}
	return m.cfg.RideOut
}

// shortfallIsFinal reports whether it is time to give up on the target.
func (m *machine) shortfallIsFinal() bool {
	lasted := m.round.Start-m.belowSince >= m.rideOut()
	if !m.realTime {
		return lasted || !m.someMayReturn()
	}
	return lasted && !m.othersCouldMakeUp()
}

// othersCouldMakeUp reports whether the target would be met with the nodes that are
// dormant, and those that were lost or read flat less than a ride-out ago.
func (m *machine) othersCouldMakeUp() bool {
	radii, hope := slices.Clone(m.offered), false
	for i := range m.members {
		mem := &m.members[i]
		recent := mem.outSince != never && m.round.Start-mem.outSince < m.rideOut()
		if radii[i] == 0 && !mem.barred() && (recent || m.dormant(i) && !mem.dead) {
			radii[i], hope = mem.node.MaxRadius, true
		}
	}
	return hope && m.gauge.Coverage(radii) >= m.controls.Target-history.Tolerance
}

// limit returns the network time at which the run ends whatever its coverage, and why.
func (m *machine) limit() (at time.Duration, reason string) {
	at = never
	if m.cfg.TimeLeft != 0 {
		at, reason = m.timeLimit, "reached its time limit"
	}
	if rounds := m.cfg.Rounds; m.realTime && rounds > 0 && time.Duration(rounds) < maxFieldTime/m.cfg.Run.Interval {
		if last := m.networkTime(time.Duration(rounds) * m.cfg.Run.Interval); last < at {
			return last, m.roundsReason()
		}
	}
	return at, reason
}

// endAtLimit ends the run if its time is up, and reports whether it did.
func (m *machine) endAtLimit() bool {
	at, reason := m.limit()
	if m.now >= at {
		m.end(history.Finished, reason)
	}
	return m.now >= at
}

// end abandons whatever is under way and switches the sonars off. An open gap is
// settled first, unless nothing more can be stored.
func (m *machine) end(status history.Status, reason string) {
	if m.outcome.Status != "" {
		return
	}
	m.outcome = history.End{Status: status, Reason: reason}
	if m.gap == nil || status == history.Failed {
		m.switchOff()
	}
}

// switchOff sends every node the run's end.
func (m *machine) switchOff() {
	if m.realTime && m.gap == nil {
		m.setCheckpoint(m.elapsed(), history.RunStopped, 0)
	}
	m.coverAt = never
	m.openStep(ending)
	for i := range m.members {
		m.members[i].silent = m.members[i].silent || m.dormant(i)
		m.ask(i, &wire.End{})
	}
}
