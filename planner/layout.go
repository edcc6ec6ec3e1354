package planner

import (
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/cells"
)

// updateLayout works out what each node sees and who can overlap whom, unless nothing has changed.
func (m *machine) updateLayout() {
	same := m.layout != nil && len(m.sensors) == len(m.members)
	for i := 0; same && i < len(m.members); i++ {
		same = m.sensor(i) == m.sensors[i]
	}
	if same {
		return
	}
	sensors := make([]geom.Sensor, len(m.members))
	for i := range sensors {
		sensors[i] = m.sensor(i)
	}
	m.sensors, m.layout = sensors, cells.NewFootprintLayout(m.cfg.Run.Area, m.cfg.Run.Walls, sensors)
	m.gauge, m.offers, m.planned = m.layout.Gauge(), measurement{gauge: m.layout.Gauge()}, measurement{gauge: m.layout.Gauge()}
	for i := range m.members {
		m.members[i].begin.Area = m.layout.Ground(i, sensors[i].Radius)
	}
}

// sensor returns a member as it last reported itself.
func (m *machine) sensor(i int) geom.Sensor {
	mem := &m.members[i]
	s := mem.node.Sensor()
	s.Centre = mem.telemetry.Point
	if m.cfg.ReportedErrors {
		s.PositionError = max(s.PositionError, mem.telemetry.PositionError)
	}
	return s
}

// noteAmbiguous tells once of a node that has come to stand on a wall, facing neither side.
func (m *machine) noteAmbiguous(i int) {
	mem, ambiguous := &m.members[i], m.layout.View(i).Ambiguous
	if ambiguous && !mem.ambiguous {
		m.note(history.NodeUnfit, i, "it is on a wall and faces neither side, so nothing is left to it; give it a heading that points away from the wall")
	}
	mem.ambiguous = ambiguous
}
