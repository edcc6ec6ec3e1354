package testbed

import (
	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/cells"
	"saraband/testbed/runfile"
)

// Outlook summarises a field before its first round.
type Outlook struct {
	Adjustable, Fixed int
	Outside           int // nodes that stand outside the area
	Dead              int // nodes that cannot pay for one interval
	// Together lists the nodes of each spot that has more than one, by first id.
	Together [][]field.NodeID
	// MaxCoverage is the share of the area that the living nodes can cover, with their
	// beams, among the walls, and less their position errors.
	MaxCoverage float64
	// Reachable says whether that meets the run's target.
	Reachable bool
}

// Assess summarises the field that a run starts with.
func Assess(spec *runfile.Spec) Outlook {
	var o Outlook
	offers := make([]geom.Metres, len(spec.Nodes))
	points, spots := make([]geom.Point, len(spec.Nodes)), map[geom.Point][]field.NodeID{}
	for i, n := range spec.Nodes {
		points[i], spots[n.Position] = n.Position, append(spots[n.Position], n.ID)
		offers[i] = n.Model.Offer(n.Charge, spec.Interval, n.MinRadius, n.MaxRadius)
		if n.Class == field.Fixed {
			o.Fixed++
		} else {
			o.Adjustable++
		}
		if offers[i] == 0 {
			o.Dead++
		}
	}
	for _, n := range spec.Nodes {
		if ids := spots[n.Position]; len(ids) > 1 && ids[0] == n.ID {
			o.Together = append(o.Together, ids)
		}
	}
	o.Outside = len(spec.Area.Outside(points))
	o.MaxCoverage = maxCoverage(spec, offers)
	o.Reachable = o.MaxCoverage >= spec.CoverageTarget-history.Tolerance
	return o
}

func maxCoverage(spec *runfile.Spec, offers []geom.Metres) float64 {
	sensors := field.Sensors(spec.Nodes)
	for i := range sensors {
		sensors[i].Radius = offers[i]
	}
	return cells.NewFootprintLayout(spec.Area, spec.Walls, sensors).Gauge().Coverage(offers)
}
