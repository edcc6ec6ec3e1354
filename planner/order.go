package planner

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/wire"
)

// checkOrder says why an order cannot be carried out after those that wait, if it cannot.
func (m *machine) checkOrder(o *history.Order) error {
	if m.outcome.Status != "" || m.endReason != "" {
		return input.Errorf("the run is ending; resume it first")
	}
	c, added := m.controls, slices.Clone(m.newcomers)
	for i := range m.orders {
		c, added = c.With(&m.orders[i]), append(added, m.orders[i].Added...)
	}
	switch o.Action {
	case history.ForceOn, history.ForceOff, history.Auto, history.Retire, history.Recharged:
		return m.checkNodeOrder(o, c, added)
	case history.Add:
		return m.checkAdded(o.Added, added)
	case history.Set:
		return m.checkSettings(o, c)
	case history.Pause, history.PauseOff:
		if c.Paused == o.Action || c.Paused == history.PauseOff {
			return input.Errorf("the run is paused already; resume it first")
		}
	case history.Unpause:
		if c.Paused == "" {
			return input.Errorf("the run is under way, and is not paused")
		}
	case history.Replan:
		if c.Paused != "" {
			return input.Errorf("the run is paused, and keeps its plan; resume it first")
		}
	default:
		return input.Errorf("%q is not an order that this planner knows", o.Action)
	}
	return nil
}

func (m *machine) checkNodeOrder(o *history.Order, c history.Controls, added []field.Node) error {
	if len(o.Nodes) == 0 {
		return input.Errorf("name at least one node")
	}
	if c.Paused == history.Pause && (o.Action == history.ForceOff || o.Action == history.Retire) {
		return input.Errorf("the run is paused, so no neighbour could grow in the node's place; resume the run first")
	}
	for _, id := range o.Nodes {
		i, known := m.index[id]
		switch {
		case !known && slices.ContainsFunc(added, func(n field.Node) bool { return n.ID == id }):
			return input.Errorf("node %q joins the run in its next round; try again then", id)
		case !known:
			return input.Errorf("node %q is not part of the run; check its id, or add it", id)
		case c.Overrides[id] == history.Retire && o.Action != history.Auto:
			return input.Errorf("node %q is retired; \"auto\" takes it back into the run", id)
		case o.Action == history.Recharged && o.Charge != nil:
			if capacity := m.members[i].capacity(); !(*o.Charge >= 0 && *o.Charge <= capacity) {
				return input.Errorf("node %q: the charge must be from 0 to its capacity of %g mAh, not %g", id, capacity, *o.Charge)
			}
		}
	}
	return nil
}

func (m *machine) checkAdded(nodes, added []field.Node) error {
	if len(nodes) == 0 || len(nodes)+len(added) > maxNewcomers {
		return input.Errorf("add from 1 to %d nodes at a time", maxNewcomers)
	}
	for _, n := range nodes {
		_, known := m.index[n.ID]
		reading := wire.Reading{Point: n.Position, Charge: n.Charge, Capacity: n.Capacity}
		switch why := reading.Absurdity(m.anyNode(), m.cfg.Run.Area); {
		case n.ID == "" || len(n.ID) > field.MaxIDLength:
			return input.Errorf("a node's id must have from 1 to %d bytes", field.MaxIDLength)
		case known || slices.ContainsFunc(added, func(other field.Node) bool { return other.ID == n.ID }):
			return input.Errorf("node %q is part of the run already", n.ID)
		case math.IsNaN(float64(n.Position.X+n.Position.Y)) || why != "":
			return input.Errorf("node %q: %s", n.ID, cmp.Or(why, "its position is not a number"))
		case !(n.MinRadius >= 0 && n.MinRadius <= n.MaxRadius && n.MaxRadius > 0 && n.MaxRadius <= field.MaxRadius):
			return input.Errorf("node %q: its radii must be in order, from 0 to %g m, and are %g and %g", n.ID, field.MaxRadius, n.MinRadius, n.MaxRadius)
		case n.Beams.Check() != nil:
			return input.Errorf("node %q: %v", n.ID, n.Beams.Check())
		case !(n.PositionError >= 0 && n.PositionError <= field.MaxRadius):
			return input.Errorf("node %q: its position error must be from 0 to %g m, not %g", n.ID, field.MaxRadius, n.PositionError)
		case !(n.Panel >= 0 && n.Panel <= field.MaxPanel):
			return input.Errorf("node %q: its panel must be from 0 to %g W, not %g", n.ID, field.MaxPanel, n.Panel)
		case !(n.Charge >= 0 && n.Charge <= n.Capacity):
			return input.Errorf("node %q: its charge must be from 0 to its capacity of %g mAh, not %g", n.ID, n.Capacity, n.Charge)
		}
		added = append(added, n)
	}
	return nil
}

func (m *machine) checkSettings(o *history.Order, c history.Controls) error {
	switch {
	case o.Target == 0 && o.Policy == "" && o.Until == "":
		return input.Errorf("nothing to change; give a coverage target above 0, a policy, or when the run ends (until)")
	case !(o.Target >= 0 && o.Target <= 1):
		return input.Errorf("the coverage target must be above 0 and at most 1, not %g; for 80%% write 0.8", o.Target)
	case o.Until != "" && o.Until != history.UntilStopped && o.Until != history.UntilBelowTarget:
		return input.Errorf("until must be %s or %s, not %q", history.UntilBelowTarget, history.UntilStopped, o.Until)
	}
	c = c.With(o)
	tried, err := m.newPolicy(c)
	if err != nil {
		return err
	}
	closePolicy(tried)
	if reach := m.recorded.reach; o.Target > reach+history.Tolerance && !c.UntilStopped && m.recorded.number > 0 {
		return input.Errorf("the nodes can cover %s, so a target of %s would end the run; choose less, or set until to stopped too", say.Share(reach), say.Percent(o.Target))
	}
	return nil
}

// takeOrder queues an order that has been stored, and starts a round for it.
func (m *machine) takeOrder(o history.Order) {
	m.orders = append(m.orders, o)
	if !m.underWay {
		m.replanAt = m.now
	}
}

// applyOrders puts a new or replayed round's orders into effect, before its survey.
func (m *machine) applyOrders(orders []history.Order) error {
	for k := range orders {
		o, before := &orders[k], m.controls
		m.controls = before.With(o)
		for _, id := range o.Nodes {
			i, known := m.index[id]
			if !known {
				return fmt.Errorf("an order is for node %q, which is not part of the run", id)
			}
			mem := &m.members[i]
			mem.override, mem.failureRecord = m.controls.Overrides[id], failureRecord{} // somebody has seen to it
			if o.Action == history.Recharged {
				mem.recharged = cmp.Or(o.Charge, new(mem.capacity()))
			}
		}
		for i := 0; o.Action == history.Pause && i < len(m.members); i++ {
			m.members[i].held = m.members[i].lastPlanned
		}
		if o.Target != 0 {
			m.target = o.Target
		}
		if o.Action != history.Replan {
			m.belowSince = -1 // the field gets its full ride-out on the new terms
		}
		if m.controls.Policy != before.Policy {
			m.policyLog.failedIn = 0
		}
		if m.controls.Policy != before.Policy || m.controls.Target != before.Target {
			closePolicy(m.policy)
			var err error
			if m.policy, err = m.newPolicy(m.controls); err != nil {
				return err
			}
		}
	}
	return nil
}

func (mem *member) capacity() energy.MilliampHours {
	return cmp.Or(mem.telemetry.Capacity, mem.node.Capacity)
}

// barred reports whether an operator has taken the node out of service.
func (mem *member) barred() bool {
	return mem.override == history.ForceOff || mem.override == history.Retire
}

// resting reports whether the node is out of service and has confirmed that it is off.
// Its board may then be unplugged without being missed.
func (m *machine) resting(i int) bool {
	return m.members[i].barred() && m.members[i].confirmedOff
}

// staysOff reports whether a node must stay off, and reachable, even if its lease runs out.
func (m *machine) staysOff(i int) bool {
	return m.members[i].barred() || m.controls.Paused == history.PauseOff
}

// planPause keeps the radii that the nodes had when the run was paused, or switches them off.
func (m *machine) planPause() {
	for i := range m.members {
		mem := &m.members[i]
		switch {
		case mem.override == history.ForceOn && m.controls.Paused == history.Pause:
			m.plan[i] = m.offered[i]
		case m.controls.Paused == history.Pause:
			m.plan[i] = min(mem.held, m.offered[i])
		default:
			m.plan[i] = 0
		}
	}
	m.grow()
}
