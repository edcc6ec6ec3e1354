package runview

import (
	"saraband/field/geom"
	"saraband/internal/outline"
)

// A Sight is the polygons in which a node sees, each as x and y of its corners, relative to
// the node. They reach past its radius. It is nil if nothing limits the node, and empty if
// the node sees nothing.
type Sight [][]geom.Metres

func (v *View) sightsOf(sensors []geom.Sensor) []Sight {
	sights := make([]Sight, len(sensors))
	if len(sensors) == 0 {
		return sights
	}
	for i, view := range v.walls.Views(v.area, sensors) {
		if view.Limited {
			sights[i] = Sight{}
		}
		for _, polygon := range outline.Of(view) {
			var corners []geom.Metres
			for _, p := range polygon {
				corners = append(corners, round3(p.X), round3(p.Y))
			}
			sights[i] = append(sights[i], corners)
		}
	}
	return sights
}

// lookAround gives the nodes from an index on their sights.
func (v *View) lookAround(first int) {
	for i, sight := range v.sightsOf(v.sensors[first:]) {
		v.nodes[first+i].Sight = sight
	}
}

// movedSights returns the sights of the awake nodes for which that of their [Node] does not hold.
func (v *View) movedSights(rows []row) map[int]Sight {
	var moved []int
	var sensors []geom.Sensor
	for i, r := range rows {
		home := v.sensors[i]
		canBeLimited := len(v.walls) > 0 || home.Beams != geom.Beams{}
		if canBeLimited && r.disk.Radius > 0 && !fits(home.Disk, r.disk) {
			moved, sensors = append(moved, i), append(sensors, geom.Sensor{Disk: r.disk, Beams: home.Beams})
		}
	}
	if moved == nil {
		return nil
	}
	sights := map[int]Sight{}
	for k, sight := range v.sightsOf(sensors) {
		sights[moved[k]] = sight
	}
	return sights
}

// fits reports whether a disk from the spool, which rounds it, is in another's place and no larger.
func fits(home, d geom.Disk) bool {
	return float32(d.Centre.X) == float32(home.Centre.X) && float32(d.Centre.Y) == float32(home.Centre.Y) && float32(d.Radius) <= float32(home.Radius)
}

// limited reports whether beams or walls limit what a node sees in a frame.
func (v *View) limited(f *Frame, node int) bool {
	if sight, moved := f.Sights[node]; moved {
		return sight != nil
	}
	return v.nodes[node].Sight != nil
}
