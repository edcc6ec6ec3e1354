package geom

import (
	"math"
	"slices"
)

// A Sensor is a node as coverage sees it. Its disk has the largest radius that it can have.
type Sensor struct {
	Disk
	Beams Beams
	// PositionError is the distance within which the node really stands.
	PositionError Metres
}

// Counted returns how far a radius reaches from anywhere within the position error.
func (s Sensor) Counted(radius Metres) Metres { return max(radius-s.PositionError, 0) }

// A View is what a sensor can see: its beams, less the shadows of walls. Its footprint
// is the part of its view within its radius. The zero value is an unlimited view.
type View struct {
	// Limited says that the sensor sees only Pieces. They are relative to the
	// sensor, and reach past its largest radius where nothing is in the way.
	Limited bool
	Pieces  Area
	// Ambiguous says that the sensor is on a wall and faces neither side, so that it
	// is counted on for nothing.
	Ambiguous bool
}

// Sees reports whether the view holds a point, which is relative to the sensor.
func (v View) Sees(p Point) bool { return !v.Limited || v.Pieces.Contains(p) }

// Views returns what each sensor sees among the walls. One that is mounted on a wall sees to
// the side that it faces, or if that leaves a choice, to the only side that is in the area.
func (walls Walls) Views(area Area, sensors []Sensor) []View {
	views, disks := make([]View, len(sensors)), make([]Disk, len(sensors))
	for i, s := range sensors {
		disks[i] = Disk{s.Centre, s.Radius + OnWall}
	}
	for i, near := range walls.Near(disks) {
		if s := sensors[i]; len(near) > 0 || s.Beams != (Beams{}) && s.Beams.Share() < 1 {
			if views[i] = s.view(area, near, OnWall); views[i].Ambiguous {
				views[i] = s.view(area, near, Margin) // its coordinates may still name a side
			}
		}
	}
	return views
}

// view takes the walls relative to the sensor, which is on those within a distance.
func (s Sensor) view(area Area, walls Walls, within Metres) View {
	eye := walls.mount(within)
	var joints []float64 // the directions of the walls that meet at the eye
	standing := make(Walls, 0, len(walls)+4)
	for _, w := range walls {
		if w = w.relativeTo(eye); w.nearest().Norm() > within {
			standing = append(standing, w)
			continue
		}
		for _, end := range [...]Point{w.From, w.To} {
			if end.Norm() > within {
				joints = append(joints, end.angle())
			}
		}
	}
	beams := s.Beams.spans()
	side := span{beams[0].from, turn}
	if len(joints) > 0 {
		sides := s.facing(area, eye, span{joints[0], turn}.divide(joints))
		if len(sides) != 1 {
			return View{Limited: true, Ambiguous: true}
		}
		side = sides[0]
	}

	// With a square of walls around the disk, every ray ends somewhere.
	half := 1.01*s.Radius + 2*OnWall
	square := [...]Point{{-half, -half}, {half, -half}, {half, half}, {-half, half}}
	for i, corner := range square {
		standing = append(standing, Wall{corner, square[(i+1)%len(square)]})
	}
	pieces := joinSectors(standing.sectors(side, beams))
	for _, piece := range pieces {
		for i := range piece {
			piece[i] = piece[i].add(eye)
		}
	}
	return View{Limited: true, Pieces: pieces}
}

// mount returns the point from which a node at the origin looks out. A node that is on a wall
// looks from exactly there, or from the corner, whichever way its coordinates were rounded.
func (walls Walls) mount(within Metres) Point {
	touching := slices.DeleteFunc(slices.Clone(walls), func(w Wall) bool { return w.nearest().Norm() > within })
	corners := slices.Collect(touching.crossings)
	var feet []Point
	for _, w := range touching {
		corners, feet = append(corners, w.From, w.To), append(feet, w.nearest())
	}
	for _, candidates := range [...][]Point{corners, feet} {
		if i := slices.IndexFunc(candidates, func(p Point) bool { return p.Norm() <= within }); i >= 0 {
			return candidates[i]
		}
	}
	return Point{}
}

// facing returns those sides of a wall or corner that the sensor may be meant to watch.
func (s Sensor) facing(area Area, eye Point, sides []span) []span {
	const along = 1e-4 // radians within which a heading, or a repeated wall, runs along a wall
	beams := s.Beams.List()
	sides = slices.DeleteFunc(sides, func(side span) bool {
		widened := span{side.from - along, side.width + 2*along}
		return side.width < along || len(beams) > 0 && !widened.holds(beams[0].Heading.angle())
	})
	if len(sides) < 2 {
		return sides
	}
	return slices.DeleteFunc(sides, func(side span) bool {
		return !area.Contains(s.Centre.add(eye).add(direction(side.middle()).scale(float64(10 * OnWall))))
	})
}

// A sector is a range of directions that all end on one wall.
type sector struct {
	span
	wall Wall
}

// sectors returns what is seen from the origin within a side and some beam. The nearest wall
// can change only where one ends or two cross, so a single ray decides all between those.
func (walls Walls) sectors(side span, beams []span) (sectors []sector) {
	var changes []float64
	for _, w := range walls {
		changes = append(changes, w.From.angle(), w.To.angle())
	}
	for at := range walls.crossings {
		changes = append(changes, at.angle())
	}
	for _, b := range beams {
		changes = append(changes, b.from, b.from+b.width)
	}
	previous := -1
	for _, part := range side.divide(changes) {
		hit := -1
		if anyHolds(beams, part.middle()) {
			hit = walls.firstHit(direction(part.middle()))
		}
		if hit >= 0 && hit == previous {
			sectors[len(sectors)-1].width += part.width
		} else if hit >= 0 {
			sectors = append(sectors, sector{part, walls[hit]})
		}
		previous = hit
	}
	return sectors
}

// corner returns where the sector's wall is met at an angle. A wall that is seen nearly edge-on
// magnifies rounding, so the distance is kept to what the wall allows.
func (s sector) corner(angle float64) Point {
	ray := direction(angle)
	least, most := s.wall.nearest().Norm(), max(s.wall.From.Norm(), s.wall.To.Norm())
	return ray.scale(min(max(math.Abs(s.wall.distance(ray)), float64(least)), float64(most)))
}

// joinSectors makes a triangle of each sector, and joins those that are convex together.
func joinSectors(sectors []sector) (pieces Area) {
	// The direction of a shorter edge is mostly rounding, which must not bound a large piece.
	const shortEdge Metres = 1e-3
	const touching Metres = 1e-12
	var start float64 // the angle at which the last piece begins
	for _, s := range sectors {
		from, to := s.corner(s.from), s.corner(s.from+s.width)
		if last := len(pieces) - 1; last >= 0 && s.from+s.width-start <= math.Pi+sameAngle {
			piece := pieces[last]
			end := piece[len(piece)-1]
			edge, next := end.Sub(piece[len(piece)-2]), to.Sub(end)
			if from.Sub(end).Norm() < touching && min(edge.Norm(), next.Norm()) > shortEdge && edge.Cross(next) >= 0 {
				pieces[last] = append(piece, to)
				continue
			}
		}
		pieces, start = append(pieces, Polygon{{}, from, to}), s.from
	}
	return pieces
}
