package planner

import (
	"saraband/field/history"
	"saraband/wire"
)

// fitTelemetry returns a node's telemetry, or if that is absurd a copy with a fault in
// place of the absurd figures. A bad GPS fix or gauge then reaches neither plan nor history.
func (m *machine) fitTelemetry(i int, t *wire.Telemetry) *wire.Telemetry {
	mem := &m.members[i]
	why := m.absurdity(mem, &t.Reading)
	if why == "" {
		mem.unfit = false
		return m.inferBooks(i, t)
	}
	m.markUnfit(i, why)
	fit := *t
	fit.Reading = wire.Reading{Point: mem.telemetry.Point, Charge: mem.estimated.Charge, Capacity: mem.telemetry.Capacity, Radius: t.Radius, Fault: why}
	fit.Offered, fit.Books = 0, mem.estimated.Books
	return &fit
}

// absurdity says why an external agent's reading cannot be true, if it cannot.
func (m *machine) absurdity(mem *member, r *wire.Reading) string {
	if !m.cfg.External || r.Fault != "" {
		return ""
	}
	return r.Absurdity(&mem.node, m.cfg.Run.Area)
}

// diagnose notes a silent node as unfit if its messages are being dropped.
func (m *machine) diagnose(i int) {
	if !m.cfg.External || m.cfg.Diagnose == nil {
		return
	}
	if why := m.cfg.Diagnose(m.members[i].node.ID); why != "" {
		m.markUnfit(i, "its messages are dropped: "+why)
	}
}

func (m *machine) markUnfit(i int, why string) {
	if !m.members[i].unfit {
		m.note(history.NodeUnfit, i, why)
	}
	m.members[i].unfit = true
}
