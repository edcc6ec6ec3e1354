package geojson

import (
	"math"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/outline"
)

// sensing returns the rows of the nodes that cover something, and their sensors with the radii that count.
func sensing(run history.Run, round *history.Round) (rows []history.NodeRound, sensors []geom.Sensor) {
	beams := map[field.NodeID]geom.Beams{}
	for i := range run.Nodes {
		beams[run.Nodes[i].ID] = run.Nodes[i].Beams
	}
	for _, n := range round.Nodes {
		if radius := (geom.Sensor{PositionError: n.PositionError}).Counted(n.Radius); n.State == history.Awake && radius > 0 {
			rows, sensors = append(rows, n), append(sensors, geom.Sensor{Disk: geom.Disk{Centre: n.Position, Radius: radius}, Beams: beams[n.Node]})
		}
	}
	return rows, sensors
}

// footprint returns the parts of a disk that its node sees. They touch only at the node.
func footprint(disk geom.Disk, view geom.View) (parts []geom.Polygon) {
	for _, fan := range outline.Of(view) {
		part := outline.Within(fan, disk.Radius)
		for i, p := range part {
			part[i] = geom.Point{X: disk.Centre.X + p.X, Y: disk.Centre.Y + p.Y}
		}
		parts = append(parts, part)
	}
	return parts
}

// circle is a polygon inside a disk, with 99.8% of its area.
func circle(centre geom.Point, radius geom.Metres) geom.Polygon {
	corners := make(geom.Polygon, outline.Sides)
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(corners)))
		corners[i] = geom.Point{X: centre.X + radius*geom.Metres(cos), Y: centre.Y + radius*geom.Metres(sin)}
	}
	return corners
}
