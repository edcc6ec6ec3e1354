package planner

import (
	"slices"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/cells"
)

// updateLayout works out what each node sees and who can overlap whom, unless nothing has changed.
func (m *machine) updateLayout() {
	sensors := make([]geom.Sensor, len(m.members))
	for i := range m.members {
		mem := &m.members[i]
		sensors[i] = mem.node.Sensor()
		sensors[i].Centre = mem.telemetry.Point
		if m.cfg.ReportedErrors {
			sensors[i].PositionError = max(sensors[i].PositionError, mem.telemetry.PositionError)
		}
	}
	if m.layout != nil && slices.Equal(sensors, m.sensors) {
		return
	}
	m.sensors, m.layout = sensors, cells.NewFootprintLayout(m.cfg.Run.Area, m.cfg.Run.Walls, sensors)
	m.gauge, m.offers, m.planned = m.layout.Gauge(), measurement{gauge: m.layout.Gauge()}, measurement{gauge: m.layout.Gauge()}
	for i := range m.members {
		m.members[i].begin.Area = m.layout.Ground(i, sensors[i].Radius)
	}
}

// noteAmbiguous tells once of a node that has come to stand on a wall, facing neither side.
func (m *machine) noteAmbiguous(i int) {
	mem, ambiguous := &m.members[i], m.layout.View(i).Ambiguous
	if ambiguous && !mem.ambiguous {
		m.note(history.NodeUnfit, i, "it is on a wall and faces neither side, so nothing is left to it; give it a heading that points away from the wall")
	}
	mem.ambiguous = ambiguous
}
