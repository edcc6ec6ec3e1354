package planner

import (
	"cmp"
	"slices"
	"time"

	"saraband/field/geom"
)

// A sleeper that powers off pays for a boot at each round that it attends. It may skip rounds
// if all that it could ever cover is covered by nodes that do attend them, and that could pay for
// their offers throughout. Any of those may be let off later, on the same terms, so the
// maximum coverage never depends on a node that is skipping.

// grantSkips decides how many rounds each of the plan's sleepers skips.
func (m *machine) grantSkips() {
	var sleepers []int
	for i := range m.members {
		mem := &m.members[i]
		mem.granted = 0
		if m.cfg.MaxSkips > 0 && m.controls.Paused == "" && m.plan[i] == 0 && m.mayRest(i) && mem.powersOff() && !mem.lost && !m.dormant(i) {
			sleepers = append(sleepers, i)
		}
	}
	if len(sleepers) == 0 {
		return
	}
	slices.SortStableFunc(sleepers, func(a, b int) int { return cmp.Compare(m.members[a].telemetry.Charge, m.members[b].telemetry.Charge) })
	lasting := make([]geom.Metres, len(m.members))
	for skips := m.cfg.MaxSkips; skips > 0; skips /= 2 {
		for i, offered := range m.offered {
			lasting[i] = 0
			if t := &m.members[i].telemetry; m.members[i].granted == 0 && t.Model.Draw(offered).Over(m.leaseSpan(skips)) <= t.Charge {
				lasting[i] = offered
			}
		}
		sleepers = slices.DeleteFunc(sleepers, func(i int) bool {
			mem := &m.members[i]
			if m.gauge.Least(i, mem.node.MaxRadius, lasting) == 0 {
				mem.granted, lasting[i] = skips, 0
			}
			return mem.granted > 0
		})
	}
}

// mayRest reports whether a sleeper can be told when it is next needed.
func (m *machine) mayRest(i int) bool { return !m.cfg.ReplanOnDeath && !m.staysOff(i) }

// powersOff reports whether a node's model says that it does, or it has done so before.
func (mem *member) powersOff() bool { return mem.telemetry.Model.PowersOff() || mem.dormantUntil > 0 }

// wakeTime returns the field time of the round after the given number of skipped ones.
func (m *machine) wakeTime(skips int) time.Duration {
	return m.nextDue() + time.Duration(skips)*m.cfg.Run.Interval
}

// skips returns how many of the coming scheduled rounds a dormant node sleeps through.
func (m *machine) skips(i int) int {
	if !m.dormant(i) {
		return 0
	}
	return int(max(m.members[i].dormantUntil-m.nextDue(), 0) / m.cfg.Run.Interval)
}
