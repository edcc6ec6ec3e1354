package runfile

import (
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

// A drawing is an area's polygons as they were written.
type drawing struct {
	at     source.Place
	units  units
	shapes []geom.Shape // in degrees, x is the longitude
	lines  [][][]int    // of each vertex
	count  int          // of vertices, but for those that close a ring
}

// units says what is known of a drawing's numbers.
type units int

const (
	planMetres units = iota // those of the nodes
	gridMetres              // of some projection
	latAndLon
	unstated // GeoJSON that may be in degrees
)

func (d *drawing) startShape() { d.shapes, d.lines = append(d.shapes, nil), append(d.lines, nil) }

// addRing adds a ring to the last shape.
func (d *drawing) addRing(ring geom.Ring, lines []int) error {
	if n := len(ring); n > 1 && ring[0] == ring[n-1] {
		ring = ring[:n-1]
	}
	if d.count += len(ring); d.count > maxVertices {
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

func (d *drawing) vertices() []geom.Point { return slices.Concat(slices.Concat(d.shapes...)...) }

func latLon(p geom.Point) geo.LatLon { return geo.LatLon{Lat: geo.Degrees(p.Y), Lon: geo.Degrees(p.X)} }

// couldBeDegrees reports whether all vertices are in range for that, and whether
// they also lie too close together to be a site in metres.
func (d *drawing) couldBeDegrees() (could, likely bool) {
	all := d.vertices()
	could = !slices.ContainsFunc(all, func(p geom.Point) bool { return !latLon(p).Valid() })
	return could, could && !slices.ContainsFunc(all, func(p geom.Point) bool {
		return math.Hypot(math.Remainder(float64(p.X-all[0].X), 360), float64(p.Y-all[0].Y)) >= 1
	})
}

// inDegrees settles what a drawing's numbers are, once the given nodes are read.
func (l *loader) inDegrees(d *drawing, s *Spec) bool {
	stated, _ := pick(l.flags.Frame, l.root, l.doc.Frame.Units, l.root)
	stated = strings.ToLower(strings.TrimSpace(stated))
	nodesInDegrees := strings.HasPrefix(stated, "deg") || s.Frame != nil && l.statedFrame() == nil
	could, likely := d.couldBeDegrees()
	switch {
	case d.units == planMetres && likely && nodesInDegrees:
		l.report.Errorf(d.at, "the area's vertices look like degrees, but [x, y] is in metres; write each as {lat: 41.88, lon: -87.63}")
	case d.units == planMetres:
	case d.units == latAndLon, d.units == unstated && (likely || could && nodesInDegrees):
		return true
	case nodesInDegrees:
		l.report.Errorf(d.at, "the nodes are in latitude and longitude, but the area is not; save it as WGS 84 (EPSG:4326), with the longitude first")
	case d.units == unstated && could && stated == "":
		l.report.Warnf(d.at, "the area is read as metres, since it would span over a degree; to settle it, give --frame metres or --frame degrees")
	}
	return false
}

// cut makes an area of a drawing. One in degrees gives generated nodes their frame.
func (l *loader) cut(d *drawing, s *Spec) geom.Area {
	var frame *geo.Frame
	if l.inDegrees(d, s) {
		if s.Frame == nil && len(s.Nodes) > 0 {
			l.report.Errorf(d.at, "the area is in latitude and longitude, but the nodes are in metres; say where their 0,0 is with --origin LAT,LON")
			return nil
		}
		if s.Frame == nil {
			s.Frame = frameAmid(mapped(d.vertices(), latLon))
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
	if low, high := area.Bounds(); area.Size() < geom.SquareMetres(max(shortestSide*shortestSide, high.Sub(low).Norm()*geom.Margin)) {
		l.report.Errorf(d.at, "the area encloses next to no ground; check its vertices and their units")
	}
	// Rings that touch gain vertices when they are written out as one.
	if border := (drawing{shapes: area.Shapes()}); len(border.vertices()) > maxVertices {
		l.report.Errorf(d.at, "%v", errTooManyVertices)
	}
	return area
}

// project returns the shapes in metres, which they are already if frame is nil.
func (l *loader) project(d *drawing, frame *geo.Frame) []geom.Shape {
	shapes := mapped(d.shapes, func(shape geom.Shape) geom.Shape { return mapped(shape, slices.Clone) })
	for i, shape := range shapes {
		for j, ring := range shape {
			for k, p := range ring {
				var fault string
				near := true
				if frame != nil {
					ring[k], near = frame.Project(latLon(p))
				}
				switch {
				case frame != nil && !latLon(p).Valid():
					fault = "is not on the Earth; a latitude is from -90 to 90, and a longitude from -180 to 180"
				case !near:
					fault = "is on the far side of the Earth; check the order and signs of latitude and longitude"
				case max(p.X, -p.X, p.Y, -p.Y) > field.MaxCoordinate:
					fault = fmt.Sprintf("is more than %g m from 0", field.MaxCoordinate)
				default:
					continue
				}
				l.report.Errorf(d.place(i, j, k), "vertex %d %s of %s %s", k+1, coordinates(p, frame), d.ringName(geom.Edge{Shape: i, Ring: j}), fault)
				return nil
			}
		}
	}
	return shapes
}

func (d *drawing) place(shape, ring, vertex int) source.Place {
	return source.Place{Name: d.at.Name, Line: d.lines[shape][ring][vertex]}
}

// explain words a flaw in the drawing's own numbers.
func (d *drawing) explain(f *geom.Flaw, frame *geo.Frame) string {
	at := f.At
	if frame != nil {
		place := frame.Locate(at)
		at = geom.Point{X: geom.Metres(place.Lon), Y: geom.Metres(place.Lat)}
	}
	where := fmt.Sprintf("at %s, on the edge %s", coordinates(at, frame), d.edgeName(f.Edge, frame))
	if f.Crossing {
		where = fmt.Sprintf("at %s, where the edge %s meets the edge %s", coordinates(at, frame), d.edgeName(f.Edge, frame), d.edgeName(f.Other, frame))
	}
	one, other := d.ringName(f.Edge), d.ringName(f.Other)
	switch f.Kind {
	case geom.NoGround:
		return one + " encloses no ground; its vertices must not all lie on one line"
	case geom.SelfCrossing:
		return fmt.Sprintf("%s crosses itself %s; list the vertices in the order of a walk round it", one, where)
	case geom.HolesOverlap:
		return fmt.Sprintf("%s overlaps %s %s; draw them as one hole", one, other, where)
	case geom.HoleOutside:
		return fmt.Sprintf("%s is not within its outline %s; move it inside, or make it a polygon of its own", one, where)
	default:
		return fmt.Sprintf("%s overlaps %s %s; merge the polygons, or make the inner one a hole", one, other, where)
	}
}

func (d *drawing) ringName(e geom.Edge) string {
	name := "the outline"
	if e.Ring > 0 {
		name = fmt.Sprintf("hole %d", e.Ring)
	}
	if len(d.shapes) > 1 {
		name += fmt.Sprintf(" of polygon %d", e.Shape+1)
	}
	return name
}

func (d *drawing) edgeName(e geom.Edge, frame *geo.Frame) string {
	ring := d.shapes[e.Shape][e.Ring]
	return fmt.Sprintf("from vertex %d %s to %d %s", e.From+1, coordinates(ring[e.From], frame), e.To+1, coordinates(ring[e.To], frame))
}

func coordinates(p geom.Point, frame *geo.Frame) string {
	if frame != nil {
		return fmt.Sprintf("(lat %.9g, lon %.9g)", p.Y, p.X)
	}
	return fmt.Sprintf("(%.10g, %.10g)", p.X, p.Y)
}

func mapped[From, To any](all []From, convert func(From) To) []To {
	out := make([]To, len(all))
	for i, one := range all {
		out[i] = convert(one)
	}
	return out
}
