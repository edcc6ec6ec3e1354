package runfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"saraband/field"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/yamlfile/source"
)

// maxVertices keeps a resolved run file, at up to 54 bytes a vertex, well
// within the limit on its size.
const maxVertices = 10_000

// A rawArea holds an area's polygons as the user wrote them.
type rawArea struct {
	at     source.Place
	units  units
	shapes []geom.Shape // in degrees, x is the longitude
	lines  [][][]int    // of each vertex
	count  int          // of vertices, excluding those that close a ring
}

// units is what is known about the coordinates of a rawArea.
type units int

const (
	siteMetres      units = iota // the same metres as the nodes
	projectedMetres              // metres in a map projection
	latAndLon
	unstated // GeoJSON that may be in degrees
)

func (d *rawArea) startShape() { d.shapes, d.lines = append(d.shapes, nil), append(d.lines, nil) }

// addRing adds a ring to the last shape.
func (d *rawArea) addRing(ring geom.Ring, lines []int) error {
	if n := len(ring); n > 1 && ring[0] == ring[n-1] {
		ring = ring[:n-1]
	}
	d.count += len(ring)
	if d.count > maxVertices {
		return errTooManyVertices
	}
	if len(ring) < 3 {
		return fmt.Errorf("an outline or a hole needs at least 3 vertices, not %d", len(ring))
	}
	last := len(d.shapes) - 1
	d.shapes[last], d.lines[last] = append(d.shapes[last], ring), append(d.lines[last], lines)
	return nil
}

var errTooManyVertices = fmt.Errorf("the area has more vertices than the limit of %d; simplify its outline", maxVertices)

func (d *rawArea) vertices() []geom.Point { return slices.Concat(slices.Concat(d.shapes...)...) }

func latLon(p geom.Point) geo.LatLon { return geo.LatLon{Lat: geo.Degrees(p.Y), Lon: geo.Degrees(p.X)} }

// couldBeDegrees reports whether all vertices are valid as degrees, and whether they
// are also too close together to be a site in metres.
func (d *rawArea) couldBeDegrees() (could, likely bool) {
	all := d.vertices()
	could = !slices.ContainsFunc(all, func(p geom.Point) bool { return !latLon(p).Valid() })
	return could, could && !slices.ContainsFunc(all, func(p geom.Point) bool {
		return math.Hypot(math.Remainder(float64(p.X-all[0].X), 360), float64(p.Y-all[0].Y)) >= 1
	})
}

// inDegrees decides whether the vertices are in degrees. It needs the listed nodes.
func (l *loader) inDegrees(d *rawArea, s *Spec) bool {
	stated := strings.ToLower(strings.TrimSpace(cmp.Or(l.flags.Frame, l.doc.Frame.Units)))
	nodesInDegrees := strings.HasPrefix(stated, "deg") || s.Frame != nil && l.statedFrame() == nil
	could, likely := d.couldBeDegrees()
	switch {
	case d.units == siteMetres && likely && nodesInDegrees:
		l.report.Errorf(d.at, "the area's vertices look like degrees, but [x, y] is in metres; write each as {lat: 41.88, lon: -87.63}")
	case d.units == siteMetres:
	case d.units == latAndLon, d.units == unstated && (likely || could && nodesInDegrees):
		return true
	case nodesInDegrees:
		l.report.Errorf(d.at, "the nodes are in latitude and longitude, but the area is not; save it as WGS 84 (EPSG:4326), with the longitude first")
	case d.units == unstated && could && stated == "":
		l.report.Warnf(d.at, "the area is read as metres, since it would span over a degree; to be explicit, give --frame metres or --frame degrees")
	}
	return false
}

// buildArea projects the polygons and decomposes them into convex pieces. Polygons in
// degrees set the frame for generated nodes.
func (l *loader) buildArea(d *rawArea, s *Spec) geom.Area {
	var frame *geo.Frame
	if l.inDegrees(d, s) {
		if s.Frame == nil && len(s.Nodes) > 0 {
			l.report.Errorf(d.at, "the area is in latitude and longitude, but the nodes are in metres; say where their 0,0 is with --origin LAT,LON")
			return nil
		}
		if s.Frame == nil {
			s.Frame = centredFrame(mapSlice(d.vertices(), latLon))
		}
		frame = s.Frame
	}
	shapes := l.project(d, frame)
	if l.report.Failed() {
		return nil
	}
	area, flaw := geom.Decompose(shapes)
	if flaw != nil {
		l.report.Errorf(d.place(flaw.Edge.Shape, flaw.Edge.Ring, flaw.Edge.From), "%s", d.explain(flaw, frame))
		return nil
	}
	if low, high := area.Bounds(); area.Size() < geom.SquareMetres(max(minSide*minSide, high.Sub(low).Norm()*geom.Margin)) {
		l.report.Errorf(d.at, "the area is almost empty; check its vertices and their units")
	}
	// Rings that touch gain vertices when they are written out as one.
	if border := (rawArea{shapes: area.Shapes()}); len(border.vertices()) > maxVertices {
		l.report.Errorf(d.at, "%v", errTooManyVertices)
	}
	return area
}

// project returns the shapes in metres, which they are already if frame is nil.
func (l *loader) project(d *rawArea, frame *geo.Frame) []geom.Shape {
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

func (d *rawArea) place(shape, ring, vertex int) source.Place {
	return source.Place{Name: d.at.Name, Line: d.lines[shape][ring][vertex]}
}

// explain describes a flaw in the user's own coordinates.
func (d *rawArea) explain(f *geom.Flaw, frame *geo.Frame) string {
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
		return fmt.Sprintf("%s overlaps %s %s; merge the polygons, or make the inner one a hole", one, other, where)
	}
}

func (d *rawArea) ringName(e geom.Edge) string {
	name := "the outline"
	if e.Ring > 0 {
		name = fmt.Sprintf("hole %d", e.Ring)
	}
	if len(d.shapes) > 1 {
		name += fmt.Sprintf(" of polygon %d", e.Shape+1)
	}
	return name
}

func (d *rawArea) edgeName(e geom.Edge, frame *geo.Frame) string {
	ring := d.shapes[e.Shape][e.Ring]
	return fmt.Sprintf("from vertex %d %s to %d %s", e.From+1, formatPoint(ring[e.From], frame), e.To+1, formatPoint(ring[e.To], frame))
}

func formatPoint(p geom.Point, frame *geo.Frame) string {
	if frame != nil {
		return fmt.Sprintf("(lat %.9g, lon %.9g)", p.Y, p.X)
	}
	return fmt.Sprintf("(%.10g, %.10g)", p.X, p.Y)
}

func mapSlice[From, To any](all []From, convert func(From) To) []To {
	out := make([]To, len(all))
	for i, one := range all {
		out[i] = convert(one)
	}
	return out
}
