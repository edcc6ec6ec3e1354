package planner

import (
	"fmt"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/wire"
)

// grow asks every node that is to keep or widen its radius to do so. Those that
// merely keep it confirm too: others are about to count on their being there.
func (m *machine) grow() {
	m.openStep(growing)
	for i := range m.members {
		mem := &m.members[i]
		if m.plan[i] > m.confirmed[i] || m.plan[i] > 0 && m.plan[i] == m.confirmed[i] && !mem.applied {
			m.sendApply(i)
		}
	}
}

// closeGrow lets the others shrink only if every grower confirmed. Otherwise
// the plan is repaired so that it relies on none that failed, and sent again.
// Each retry loses a node, so the number of retries is finite.
func (m *machine) closeGrow() {
	failed := 0
	for i := range m.members {
		if why := m.members[i].failure(); why != "" {
			m.lose(i, why)
			failed++
		}
	}
	if failed == 0 {
		m.shrink()
		return
	}
	m.measureOffers()
	m.note(history.PlanMended, wholeField, fmt.Sprintf("%d of the nodes that it counted on did not confirm", failed))
	if m.policy != nil || m.controls.Paused != "" {
		m.choosePlan()
		return
	}
	m.repairPlan()
	m.grow()
}

// shrink tells the rest of the nodes their radius.
func (m *machine) shrink() {
	m.openStep(shrinking)
	m.grantSkips()
	for i := range m.members {
		mem := &m.members[i]
		switch {
		case mem.lost, m.dormant(i), m.resting(i):
		case mem.applied && mem.apply.Radius == m.plan[i]:
		case mem.dead && !mem.barred() && !mem.powersOff() && m.confirmed[i] == 0 && m.round.Nodes[i].Radius == 0: // off, and was so last round
		default:
			m.sendApply(i)
		}
	}
}

// closeShrink notes who did not confirm. Such a node is still at its earlier
// radius or already at the planned one, so no ground is lost by it.
func (m *machine) closeShrink() {
	for i := range m.members {
		mem := &m.members[i]
		switch why := mem.failure(); {
		case why == "":
		case mem.asked == nil || mem.dead:
			m.lose(i, why)
			m.measureOffers()
		default:
			m.note(history.NodeLate, i, why)
		}
	}
}

// sendApply sends a node its planned radius.
func (m *machine) sendApply(i int) {
	mem := &m.members[i]
	if m.plan[i] > 0 {
		mem.granted = 0
	}
	mem.apply = wire.Apply{Radius: m.plan[i], Lease: m.lease(m.leaseSpan(mem.granted))}
	mem.apply.Lease.Off = mem.apply.Lease.Off || m.staysOff(i)
	if m.plan[i] == 0 && m.mayRest(i) {
		wakes := m.wakeTime(mem.granted)
		mem.apply.Next = wire.ToMillis(max(m.networkTime(wakes)-m.now, 0))
		if mem.telemetry.Model.PowersOff() {
			mem.apply.Rest = wire.ToMillis(wakes - m.round.Start)
		}
	}
	m.ask(i, &mem.apply)
}

func (m *machine) acceptConfirm(i int, c *wire.Confirm) {
	mem := &m.members[i]
	mem.applied, mem.fault = true, c.Fault
	if c.Dormant && max(mem.apply.Next, mem.apply.Rest) > 0 {
		mem.dormantUntil = m.wakeTime(mem.granted)
	}
	// A sonar may round up past what the run allows. That ground is not counted.
	m.confirmed[i] = min(c.Radius, mem.node.MaxRadius)
	if m.realTime { // the round may yet be abandoned
		now := m.fieldTime(m.now)
		mem.lease = append(mem.lease.until(now), m.leaseOf(i, m.confirmed[i], mem.telemetry.Offered, now, now)...)
	}
	if c.Fault == "" && c.Radius < mem.apply.Radius {
		mem.fault = fmt.Sprintf("set its sonar to %v m, not %v m", c.Radius, mem.apply.Radius)
	}
}

// failure returns why the node did not carry out this step's Apply, and clears the fault.
func (mem *member) failure() string {
	why := mem.fault
	mem.fault = ""
	if mem.asked != nil {
		return fmt.Sprintf("did not confirm a radius of %.4g m", mem.apply.Radius)
	}
	return why
}

// repairPlan makes the plan cover all that the offered radii do. Each node in turn
// grows over whatever is uncovered within its reach. Then those that grew shrink
// again as far as the later ones allow.
func (m *machine) repairPlan() {
	var raised []int
	for i, offered := range m.offered {
		if offered > m.plan[i] {
			if need := m.least(i, offered); need > m.plan[i] {
				m.plan[i] = need
				raised = append(raised, i)
			}
		}
	}
	for _, i := range raised {
		m.plan[i] = m.least(i, m.plan[i])
	}
}

// least returns the smallest radius that node i can be set to and still cover
// what the plan leaves to it within the given radius.
func (m *machine) least(i int, within geom.Metres) geom.Metres {
	need := m.gauge.Least(i, within, m.plan)
	if need == 0 {
		return 0
	}
	return max(need, m.members[i].telemetry.MinRadius)
}
