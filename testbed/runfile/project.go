package runfile

import (
	"fmt"
	"math"
	"slices"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

const (
	// widestField is how far from the origin a flat frame is good to 0.012%.
	widestField geom.Metres = 100_000
	// maxStrays is how many nodes each kind of warning names.
	maxStrays = 5
)

// projectRows gives x and y to the rows that have latitude and longitude, in the
// spec's frame, which it makes if the user has stated none.
func (l *loader) projectRows(s *Spec, rows []nodefile.Row, from source.Place) {
	var located []*nodefile.Row
	var places []geo.LatLon // without 0,0, which receivers write when they have no fix
	for i := range rows {
		if row := &rows[i]; row.Lat != nil && row.Lon != nil && placeOf(row).Valid() {
			if located = append(located, row); placeOf(row) != (geo.LatLon{}) {
				places = append(places, placeOf(row))
			}
		}
	}
	if len(places) == 0 {
		if len(located) > 0 {
			l.report.Errorf(from, "every position is at latitude 0, longitude 0, which is what a receiver without a fix writes")
		}
		return
	}

	amid := frameAmid(places)
	middle, distances := amid.Origin, make([]geom.Metres, len(places))
	for i, p := range places {
		distances[i] = apart(middle, p)
	}
	radius := usualRadius(distances)
	l.warnOfFrame(s.Frame, middle, radius, from)
	if s.Frame == nil {
		if slices.ContainsFunc(rows, func(row nodefile.Row) bool { return row.X != nil }) && !l.report.Failed() {
			l.report.Errorf(from, "some nodes have x and y and others lat and lon; say where 0,0 is with frame.origin or --origin")
		}
		s.Frame = amid
	}

	unfixed, strays := l.fewWarnings("at 0,0"), l.fewWarnings("far from the others")
	for _, row := range located {
		place := placeOf(row)
		far, hint := isStray(apart(middle, place), radius), "check its position"
		if other := swapped(place); far && other.Valid() && !isStray(apart(middle, other), radius) {
			hint = "its latitude and longitude seem to be swapped"
		}
		point, near := s.Frame.Project(place)
		switch {
		case far && place == geo.LatLon{}:
			unfixed.warnf(row.At, "node %q is at latitude 0, longitude 0, which is taken as no position", row.ID)
			continue
		case !near && far:
			row.Errorf(l.report, "node %q is on the far side of the Earth from the origin; %s", row.ID, hint)
		case !near:
			l.report.Errorf(from, "node %q is on the far side of the Earth from the origin %g,%g; "+
				"check the origin, the order of latitude and longitude, and that the file is not in metres (--frame metres)",
				row.ID, s.Frame.Origin.Lat, s.Frame.Origin.Lon)
			return
		case far:
			strays.warnf(row.At, "node %q is %s from the middle of the others; %s", row.ID, roughly(apart(middle, place)), hint)
		}
		row.X, row.Y = &point.X, &point.Y
	}
	unfixed.close(from)
	strays.close(from)
}

// warnOfFrame points out what makes all positions in degrees doubtful at once.
func (l *loader) warnOfFrame(stated *geo.Frame, middle geo.LatLon, radius geom.Metres, from source.Place) {
	switch {
	case radius > widestField:
		l.report.Warnf(from, "read as degrees, the nodes lie up to %s and more from their middle, where a flat map is not true; "+
			"if the file is a plan in metres, give --frame metres", roughly(radius))
	case stated == nil:
		// Swapped, the east of the Americas lands in Antarctica.
		if (middle.Lat < -60 || middle.Lat > 82) && swapped(middle).Valid() {
			l.report.Warnf(from, "the nodes are near a pole, at latitude %.4g; if that is their longitude, the two are swapped, "+
				"and if not, state the origin with --origin", middle.Lat)
		}
	case apart(stated.Origin, middle) <= widestField:
	case apart(stated.Origin, swapped(middle)) <= widestField:
		l.report.Warnf(from, "the origin is %s from the nodes; latitude and longitude seem to be swapped in one or the other",
			roughly(apart(stated.Origin, middle)))
	default:
		l.report.Warnf(from, "the origin is %s from the nodes, which distorts the distances between them; move it near %g,%g",
			roughly(apart(stated.Origin, middle)), middle.Lat, middle.Lon)
	}
}

// warnOfPlan points out what is doubtful in positions that were given as x and y.
func (l *loader) warnOfPlan(rows []nodefile.Row, stated nodefile.Units, from source.Place) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row nodefile.Row) bool { return row.X == nil || row.Y == nil || row.Lat != nil })
	if len(rows) == 0 {
		return
	}
	points, xs, ys := make([]geom.Point, len(rows)), make([]float64, len(rows)), make([]float64, len(rows))
	for i, row := range rows {
		points[i], xs[i], ys[i] = geom.Point{X: *row.X, Y: *row.Y}, float64(*row.X), float64(*row.Y)
	}
	if stated == "" && couldBeDegrees(points) {
		l.report.Warnf(from, "x and y were read as metres, which puts the nodes within a metre of each other; "+
			"if they are longitude and latitude give --frame degrees, and if not, --frame metres")
		return
	}

	middle, distances := geom.Point{X: geom.Metres(median(xs)), Y: geom.Metres(median(ys))}, make([]geom.Metres, len(rows))
	for i, p := range points {
		distances[i] = p.Sub(middle).Norm()
	}
	radius, strays := usualRadius(distances), l.fewWarnings("far from the others")
	for i, row := range rows {
		if isStray(distances[i], radius) {
			strays.warnf(row.At, "node %q is %s from the middle of the others; check its position", row.ID, roughly(distances[i]))
		}
	}
	strays.close(from)
}

// couldBeDegrees reports whether points make more sense as a site's longitudes
// and latitudes than as metres. Those at 0,0 have no say.
func couldBeDegrees(points []geom.Point) bool {
	points = slices.DeleteFunc(slices.Clone(points), func(p geom.Point) bool { return p == geom.Point{} })
	if len(points) == 0 {
		return false
	}
	low, high := geom.Area{points}.Bounds()
	extent, farthest := high.Sub(low).Norm(), max(-low.X, -low.Y, high.X, high.Y)
	return extent > 0 && extent < 1 && farthest > 1 && farthest <= 180
}

// usualRadius returns the distance that three quarters of the nodes are within.
func usualRadius(distances []geom.Metres) geom.Metres {
	sorted := slices.Sorted(slices.Values(distances))
	if len(sorted) < 3 {
		return sorted[len(sorted)-1] // of two, neither is the stray
	}
	return sorted[(len(sorted)-1)*3/4]
}

// isStray reports whether a distance is out of all proportion to a field's
// usual radius. The floor spares a field that is mostly on one spot.
func isStray(distance, radius geom.Metres) bool { return distance > 10*max(radius, 10) }

func placeOf(row *nodefile.Row) geo.LatLon { return geo.LatLon{Lat: *row.Lat, Lon: *row.Lon} }

func swapped(p geo.LatLon) geo.LatLon { return geo.LatLon{Lat: p.Lon, Lon: p.Lat} }

// apart is the distance over a round Earth, which is near enough for warnings.
func apart(a, b geo.LatLon) geom.Metres {
	const earth, radian = 6_371_000, 180 / math.Pi
	haversine := func(d geo.Degrees) float64 { return math.Pow(math.Sin(float64(d)/radian/2), 2) }
	h := haversine(a.Lat-b.Lat) + math.Cos(float64(a.Lat)/radian)*math.Cos(float64(b.Lat)/radian)*haversine(a.Lon-b.Lon)
	return geom.Metres(2 * earth * math.Asin(math.Sqrt(min(max(h, 0), 1))))
}

func roughly(d geom.Metres) string {
	if d < 10_000 {
		return fmt.Sprintf("%.0f m", d)
	}
	return fmt.Sprintf("%.0f km", d/1000)
}

// fewWarnings spells out the first warnings of a kind, and counts the rest.
type fewWarnings struct {
	report *source.Report
	kind   string
	count  int
}

func (l *loader) fewWarnings(kind string) *fewWarnings {
	return &fewWarnings{report: l.report, kind: kind}
}

func (w *fewWarnings) warnf(at source.Place, format string, args ...any) {
	if w.count++; w.count <= maxStrays {
		w.report.Warnf(at, format, args...)
	}
}

func (w *fewWarnings) close(at source.Place) {
	if w.count > maxStrays {
		w.report.Warnf(at, "in all, %d nodes are %s", w.count, w.kind)
	}
}
