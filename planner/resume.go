package planner

import (
	"fmt"

	"saraband/field/history"
)

// replayAll replays the stored rounds of a resumed run.
func (m *machine) replayAll() error {
	if m.cfg.Past == nil {
		return nil
	}
	for round, err := range m.cfg.Past {
		if err != nil {
			return err
		}
		m.enrol(round.Joined)
		if err := m.applyOrders(round.Orders); err != nil {
			return fmt.Errorf("round %d: %w", round.Number, err)
		}
		m.replay(round)
	}
	return nil
}

// replay brings the machine to where it was after a stored round.
func (m *machine) replay(r *history.Round) {
	rows := m.round.Nodes // enrol has given it a row for each member
	copy(rows, r.Nodes)
	m.round = history.Round{
		Number: r.Number, Start: r.Start, Coverage: r.Coverage, MaxCoverage: r.MaxCoverage, PlanTime: r.PlanTime,
		Memo: r.Memo, Nodes: rows, Gap: r.Gap,
	}
	for i, row := range rows {
		mem := &m.members[i]
		t := &mem.telemetry
		t.Point, t.MinRadius, t.Charge, t.PositionError = row.Position, row.MinRadius, row.Charge, row.PositionError
		if r.Gap != "" {
			continue // it says what the sonar did, and not whether the node takes part
		}
		mem.dead, mem.lost, mem.dormantUntil = row.State == history.Dead && mem.override != history.Retire, row.State == history.Lost, 0
		if row.Dormant && (m.realTime || t.Model.PowersOff()) {
			mem.dormantUntil = m.wakeTime(row.Skips)
		}
		if row.Messages > 0 {
			mem.reportedAt, t.Measured = r.Start, row.Measured
		}
		if mem.startCharge == 0 && !mem.lost {
			mem.startCharge = row.Charge
		}
		m.confirmed[i] = row.Radius
	}
	for _, e := range r.Events {
		m.policyLog.observe(e, r.Number)
		if i, ok := m.index[e.Node]; ok {
			m.members[i].remember(e.Kind, r.Start, m.cfg.Run.Interval)
		}
	}
	m.conclude()
}
