package runfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"saraband/field"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// maxVertices keeps a resolved run file, at up to 54 bytes a vertex, well
// within the limit on its size.
const maxVertices = 10_000

// A subject is what a drawing shows.
type subject struct {
	kind     nodefile.Subject
	name     string // in messages, as in "the area"
	is       string // the verb that agrees with name
	limit    int    // on a drawing's count
	tooMany  error
	fileSize int
}

var (
	ofArea = &subject{nodefile.Area, "the area", "is", maxVertices,
		fmt.Errorf("the area has more vertices than the limit of %d; simplify its outline", maxVertices), 16 * source.MiB}
	ofWalls = &subject{nodefile.Walls, "the walls", "are", maxWalls,
		fmt.Errorf("the walls have more segments than the limit of %d; simplify them, or leave out those that no node reaches", maxWalls), 64 * source.MiB}
)

// A drawing holds an area's polygons, or walls, as the user wrote them. The rings of
// walls are open lines, so a closed one repeats its first vertex.
type drawing struct {
	subject *subject
	at      source.Place
	path    string // of its file, if it has one
	units   units
	system  geo.EPSG     // of projected metres, if it is known
	shapes  []geom.Shape // in degrees, x is the longitude
	lines   [][][]int    // of each vertex
	count   int          // of edges
}

// units is what is known about the coordinates of a drawing.
type units int

const (
	siteMetres      units = iota // the same metres as the nodes
	projectedMetres              // metres in a map projection
	latAndLon
	unstated // GeoJSON that may be in degrees
)

func (d *drawing) startShape() { d.shapes, d.lines = append(d.shapes, nil), append(d.lines, nil) }

// addRing adds a ring to the last shape.
func (d *drawing) addRing(ring geom.Ring, lines []int) error {
	edges := len(ring)
	if d.subject == ofWalls {
		edges = max(edges-1, 0)
	} else if edges > 1 && ring[0] == ring[edges-1] {
		edges--
		ring = ring[:edges]
	}
	d.count += edges
	switch {
	case d.count > d.subject.limit:
		return d.subject.tooMany
	case d.subject == ofWalls && !slices.ContainsFunc(ring, func(p geom.Point) bool { return p != ring[0] }):
		return errors.New("a wall needs at least 2 different vertices, as in [[0, 0], [9, 0]]")
	case d.subject == ofArea && edges < 3:
		return fmt.Errorf("an outline or a hole needs at least 3 vertices, not %d", len(ring))
	}
	last := len(d.shapes) - 1
	d.shapes[last], d.lines[last] = append(d.shapes[last], ring), append(d.lines[last], lines)
	return nil
}

func (d *drawing) vertices() []geom.Point { return slices.Concat(slices.Concat(d.shapes...)...) }

func latLon(p geom.Point) geo.LatLon {
	return geo.LatLon{Lat: geo.Degrees(p.Y), Lon: geo.Degrees(p.X)}.Wrapped()
}

// couldBeDegrees reports whether all vertices are valid as degrees, and whether they
// are also too close together to be a site in metres.
func (d *drawing) couldBeDegrees() (could, likely bool) {
	all := d.vertices()
	could = !slices.ContainsFunc(all, func(p geom.Point) bool { return !latLon(p).Valid() })
	likely = could && !slices.ContainsFunc(all, func(p geom.Point) bool {
		return math.Hypot(math.Remainder(float64(p.X-all[0].X), 360), float64(p.Y-all[0].Y)) >= 1
	})
	return likely || could && !slices.ContainsFunc(all, func(p geom.Point) bool { return p.X > 180 }), likely
}

// inDegrees decides whether the vertices are in degrees. It needs the listed nodes.
func (l *loader) inDegrees(d *drawing, s *Spec) bool {
	stated := l.statedUnits()
	nodesInDegrees := strings.HasPrefix(stated, "deg") || s.Frame != nil && l.statedFrame() == nil
	could, likely := d.couldBeDegrees()
	name, is := d.subject.name, d.subject.is
	switch {
	case d.units == siteMetres && likely && nodesInDegrees:
		l.report.Errorf(d.at, "the vertices of %s look like degrees, but [x, y] is in metres; write each as {lat: 41.88, lon: -87.63}", name)
	case d.units == siteMetres:
	case d.subject == ofWalls && d.units == unstated && s.Frame == nil && (!likely || stated != ""): // nothing ties this site to the Earth
	case d.units == latAndLon, d.units == unstated && (likely || could && nodesInDegrees):
		return true
	case nodesInDegrees:
		l.report.Errorf(d.at, "the nodes are in latitude and longitude, but %s %s not; save the file as WGS 84 (EPSG:4326), with the longitude first", name, is)
	case d.units == unstated && could && stated == "":
		l.report.Warnf(d.at, "%s %s read as metres, since the site would span over a degree; to be explicit, give --frame metres or --frame degrees", name, is)
	}
	return false
}

// buildArea projects the polygons and decomposes them into convex pieces. Polygons in
// degrees set the frame for generated nodes.
func (l *loader) buildArea(d *drawing, s *Spec) geom.Area {
	frame := l.projection(d, s)
	if l.report.Failed() {
		return nil
	}
	l.geographic = l.geographic || frame != nil && len(s.Nodes) == 0
	shapes := l.project(d, frame)
	if l.report.Failed() {
		return nil
	}
	area, flaw := decompose(shapes)
	if flaw != nil {
		l.report.Errorf(d.place(flaw.Edge.Shape, flaw.Edge.Ring, flaw.Edge.From), "%s", d.explain(flaw, frame))
		return nil
	}
	if low, high := area.Bounds(); area.Size() < geom.SquareMetres(max(minSide*minSide, high.Sub(low).Norm()*geom.Margin)) {
		l.report.Errorf(d.at, "the area is almost empty; check its vertices and their units")
	}
	// Rings that touch gain vertices when they are written out as one.
	if border := (drawing{shapes: area.Shapes()}); len(border.vertices()) > maxVertices {
		l.report.Errorf(d.at, "%v", ofArea.tooMany)
	}
	return area
}

// project returns the shapes in metres, which they are already if frame is nil.
func (l *loader) project(d *drawing, frame geo.Projection) []geom.Shape {
	shapes := mapSlice(d.shapes, func(shape geom.Shape) geom.Shape { return mapSlice(shape, slices.Clone) })
	for i, shape := range shapes {
		for j, ring := range shape {
			for k, p := range ring {
				var problem string
				near := true
				if frame != nil {
					ring[k], near = frame.Project(latLon(p))
				}
				switch {
				case frame != nil && !latLon(p).Valid():
					problem = "is not on the Earth; a latitude is from -90 to 90, and a longitude from -180 to 180"
				case !near:
					problem = "is on the far side of the Earth; check the order and signs of latitude and longitude"
				case max(p.X, -p.X, p.Y, -p.Y) > field.MaxCoordinate:
					problem = fmt.Sprintf("is more than %g m from 0", field.MaxCoordinate)
				default:
					continue
				}
				l.report.Errorf(d.place(i, j, k), "vertex %d %s of %s %s", k+1, formatPoint(p, frame), d.ringName(geom.Edge{Shape: i, Ring: j}), problem)
				return nil
			}
		}
	}
	return shapes
}

func (d *drawing) place(shape, ring, vertex int) source.Place {
	return source.Place{Name: d.at.Name, Line: d.lines[shape][ring][vertex]}
}

// explain describes a flaw in the user's own coordinates.
func (d *drawing) explain(f *geom.Flaw, frame geo.Projection) string {
	at := f.At
	if frame != nil {
		place := frame.Locate(at)
		at = geom.Point{X: geom.Metres(place.Lon), Y: geom.Metres(place.Lat)}
	}
	where := fmt.Sprintf("at %s, on the edge %s", formatPoint(at, frame), d.edgeName(f.Edge, frame))
	if f.Crossing {
		where = fmt.Sprintf("at %s, where the edge %s meets the edge %s", formatPoint(at, frame), d.edgeName(f.Edge, frame), d.edgeName(f.Other, frame))
	}
	one, other := d.ringName(f.Edge), d.ringName(f.Other)
	switch f.Kind {
	case geom.NoGround:
		return one + " has no area; its vertices must not all lie on one line"
	case geom.SelfCrossing:
		return fmt.Sprintf("%s crosses itself %s; list the vertices in order along its boundary", one, where)
	case geom.HolesOverlap:
		return fmt.Sprintf("%s overlaps %s %s; draw them as one hole", one, other, where)
	case geom.HoleOutside:
		return fmt.Sprintf("%s is not within its outline %s; move it inside, or make it a polygon of its own", one, where)
	default:
		return fmt.Sprintf("%s overlaps %s %s, and they could not be merged; draw them as one polygon", one, other, where)
	}
}

func (d *drawing) ringName(e geom.Edge) string {
	if d.subject == ofWalls {
		return fmt.Sprintf("wall %d", e.Shape+1)
	}
	name := "the outline"
	if e.Ring > 0 {
		name = fmt.Sprintf("hole %d", e.Ring)
	}
	if len(d.shapes) > 1 {
		name += fmt.Sprintf(" of polygon %d", e.Shape+1)
	}
	return name
}

func (d *drawing) edgeName(e geom.Edge, frame geo.Projection) string {
	ring := d.shapes[e.Shape][e.Ring]
	return fmt.Sprintf("from vertex %d %s to %d %s", e.From+1, formatPoint(ring[e.From], frame), e.To+1, formatPoint(ring[e.To], frame))
}

func formatPoint(p geom.Point, frame geo.Projection) string {
	if frame != nil {
		return fmt.Sprintf("(lat %.9g, lon %.9g)", p.Y, p.X)
	}
	return fmt.Sprintf("(%.10g, %.10g)", p.X, p.Y)
}
