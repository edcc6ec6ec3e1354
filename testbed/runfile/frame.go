package runfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// frameSection says what the nodes' numbers mean, and where 0,0 is on the Earth.
type frameSection struct {
	Units  string `yaml:"units,short" want:"metres or degrees"`
	Origin *struct {
		Lat *geo.Degrees `yaml:"lat"`
		Lon *geo.Degrees `yaml:"lon"`
	} `yaml:"origin" want:"a place such as {lat: 41.88, lon: -87.63}"`
}

type resolvedFrame struct {
	Units  string      `json:"units,omitempty" yaml:"units,omitempty"`
	Origin *geo.LatLon `json:"origin,omitempty" yaml:"origin,omitempty,flow"`
}

func (s *Spec) resolvedFrame() (r resolvedFrame) {
	if s.Frame != nil {
		r.Origin = &s.Frame.Origin
	}
	// Write the units only if they are ambiguous, so that the file works with other nodes.
	if nodefile.CouldBeDegrees(positions(s.Nodes)) {
		r.Units = string(nodefile.Metres)
	}
	return r
}

// statedUnits returns what the user said of the positions' units, in lower case, or "".
func (l *loader) statedUnits() string {
	return strings.ToLower(strings.TrimSpace(cmp.Or(l.flags.Frame, l.doc.Frame.Units)))
}

// statedFrame returns the frame at the origin that the user gave, if any.
func (l *loader) statedFrame() *geo.Frame {
	var origin geo.LatLon
	at := l.root.Key("frame").Key("origin")
	switch given := l.doc.Frame.Origin; {
	case l.flags.Origin != "":
		at = l.flag("origin")
		parsed, ok := geo.ParseLatLon(l.flags.Origin)
		if !ok {
			at.Errorf("expected LAT,LON in degrees, such as 41.88,-87.63, found %s", source.Quote(l.flags.Origin))
			return nil
		}
		origin = parsed
	case given == nil:
		return nil
	case given.Lat == nil || given.Lon == nil:
		at.Errorf("give both lat and lon")
		return nil
	default:
		origin = geo.LatLon{Lat: *given.Lat, Lon: *given.Lon}
	}
	if !origin.Valid() {
		at.Errorf("the latitude must be from -90 to 90 and the longitude from -180 to 180, not %g and %g", origin.Lat, origin.Lon)
		return nil
	}
	return &geo.Frame{Origin: origin}
}

// centredFrame returns a frame whose origin is near the middle of some places.
// It uses medians, so that outliers do not move it.
func centredFrame(places []geo.LatLon) *geo.Frame {
	// Longitudes are taken relative to their circular mean, to handle the date line.
	var east, north float64
	for _, p := range places {
		sin, cos := math.Sincos(float64(p.Lon) * math.Pi / 180)
		east, north = east+sin, north+cos
	}
	mean := math.Round(math.Atan2(east, north) * 180 / math.Pi)
	lats, lons := make([]float64, len(places)), make([]float64, len(places))
	for i, p := range places {
		lats[i], lons[i] = float64(p.Lat), math.Remainder(float64(p.Lon)-mean, 360)
	}
	// Five decimals are about a metre, and easy to copy into a board's settings.
	return &geo.Frame{Origin: geo.LatLon{Lat: geo.Degrees(median(lats)), Lon: geo.Degrees(math.Remainder(mean+median(lons), 360))}.Rounded(5)}
}

// median sorts values, which must not be empty, and returns the middle one.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

const (
	// maxFieldRadius is the distance from the origin at which the projection is 0.012% off.
	maxFieldRadius geom.Metres = 100_000
	// maxNodeWarnings is how many nodes each kind of warning names.
	maxNodeWarnings = 5
)

// projectRows gives x and y to the rows that have latitude and longitude, in the
// spec's frame, which it creates if the user has given none.
func (l *loader) projectRows(s *Spec, rows []nodefile.Row, from source.Place) {
	var located []*nodefile.Row
	var places []geo.LatLon
	for i := range rows {
		if row := &rows[i]; row.Lat != nil && row.Lon != nil && row.Place().Valid() {
			located, places = append(located, row), append(places, row.Place())
		}
	}
	// Receivers without a fix write 0,0 or nearly that, but a made-up site may lie around it too.
	elsewhere := slices.ContainsFunc(places, func(p geo.LatLon) bool { return greatCircle(p, geo.LatLon{}) > maxFieldRadius })
	unfixed := func(p geo.LatLon) bool { return p == geo.LatLon{} || elsewhere && p.NearZero() }
	places = slices.DeleteFunc(places, unfixed)
	if len(places) == 0 {
		if len(located) > 0 {
			l.report.Errorf(from, "every position is at latitude 0, longitude 0, which is what a receiver without a fix writes")
		}
		return
	}

	l.geographic = l.geographic || len(s.Nodes) == 0
	centred := centredFrame(places)
	middle := centred.Origin
	radius := typicalRadius(mapSlice(places, func(p geo.LatLon) geom.Metres { return greatCircle(middle, p) }))
	l.warnOfFrame(s.Frame, middle, radius, from)
	if s.Frame == nil {
		if slices.ContainsFunc(rows, func(row nodefile.Row) bool { return row.X != nil }) && !l.report.Failed() {
			l.report.Errorf(from, "some nodes have x and y and others lat and lon; say where 0,0 is with frame.origin or --origin; "+
				"if it is at the first of those others, give --origin %.10g,%.10g", places[0].Lat, places[0].Lon)
		}
		s.Frame = centred
	}

	noFix, outliers := cappedWarnings{report: l.report}, cappedWarnings{report: l.report}
	for _, row := range located {
		place := row.Place()
		far, hint := isOutlier(greatCircle(middle, place), radius), "check its position"
		if other := swapped(place); far && other.Valid() && !isOutlier(greatCircle(middle, other), radius) {
			hint = "its latitude and longitude seem to be swapped"
		}
		point, near := s.Frame.Project(place)
		switch {
		case far && unfixed(place):
			noFix.warnf(row.At, "node %q is at or near latitude 0, longitude 0, which is taken as no position", row.ID)
			continue
		case !near && far:
			row.Errorf(l.report, "node %q is on the far side of the Earth from the origin; %s", row.ID, hint)
		case !near:
			l.report.Errorf(from, "node %q is on the far side of the Earth from the origin %g,%g; "+
				"check the origin, the order of latitude and longitude, and that the file is not in metres (--frame metres)",
				row.ID, s.Frame.Origin.Lat, s.Frame.Origin.Lon)
			return
		case far:
			outliers.warnf(row.At, "node %q is %s from the middle of the others; %s", row.ID, formatDistance(greatCircle(middle, place)), hint)
		}
		row.X, row.Y = &point.X, &point.Y
	}
	noFix.close(from, "at 0,0")
	outliers.close(from, "far from the others")
}

// warnOfFrame warns if the positions in degrees look wrong as a whole.
func (l *loader) warnOfFrame(stated *geo.Frame, middle geo.LatLon, radius geom.Metres, from source.Place) {
	switch {
	case radius > maxFieldRadius:
		l.report.Warnf(from, "read as degrees, the nodes lie up to %s and more from their middle, where a flat map is inaccurate; "+
			"if the file is a plan in metres, name its columns x and y, and give --frame metres", formatDistance(radius))
	case stated == nil:
		// With the two swapped, the eastern Americas end up in Antarctica.
		if (middle.Lat < -60 || middle.Lat > 82) && swapped(middle).Valid() {
			l.report.Warnf(from, "the nodes are near a pole, at latitude %.4g; if that is their longitude, the two are swapped, "+
				"and if not, give --origin %g,%g", middle.Lat, middle.Lat, middle.Lon)
		}
	case greatCircle(stated.Origin, middle) <= maxFieldRadius:
	case greatCircle(stated.Origin, swapped(middle)) <= maxFieldRadius:
		l.report.Warnf(from, "the origin is %s from the nodes; latitude and longitude seem to be swapped in one or the other",
			formatDistance(greatCircle(stated.Origin, middle)))
	default:
		l.report.Warnf(from, "the origin is %s from the nodes, which distorts the distances between them; give --origin %g,%g",
			formatDistance(greatCircle(stated.Origin, middle)), middle.Lat, middle.Lon)
	}
}

// warnOfPlanarPositions warns of suspicious positions among those given as x and y.
func (l *loader) warnOfPlanarPositions(rows []nodefile.Row, stated nodefile.Units, from source.Place) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row nodefile.Row) bool { return row.X == nil || row.Y == nil || row.Lat != nil })
	if len(rows) == 0 {
		return
	}
	points, xs, ys := make([]geom.Point, len(rows)), make([]float64, len(rows)), make([]float64, len(rows))
	for i, row := range rows {
		points[i], xs[i], ys[i] = geom.Point{X: *row.X, Y: *row.Y}, float64(*row.X), float64(*row.Y)
	}
	if stated == "" && nodefile.CouldBeDegrees(points) {
		l.report.Warnf(from, "x and y were read as metres, which puts the nodes suspiciously close together; "+
			"if they are longitude and latitude give --frame degrees, and if not, --frame metres")
		return
	}

	middle := geom.Point{X: geom.Metres(median(xs)), Y: geom.Metres(median(ys))}
	distances := mapSlice(points, func(p geom.Point) geom.Metres { return p.Sub(middle).Norm() })
	radius, outliers := typicalRadius(distances), cappedWarnings{report: l.report}
	for i, row := range rows {
		if isOutlier(distances[i], radius) {
			outliers.warnf(row.At, "node %q is %s from the middle of the others; check its position", row.ID, formatDistance(distances[i]))
		}
	}
	outliers.close(from, "far from the others")
}

// typicalRadius returns the distance that three quarters of the nodes are within.
func typicalRadius(distances []geom.Metres) geom.Metres {
	sorted := slices.Sorted(slices.Values(distances))
	if len(sorted) < 3 {
		return sorted[len(sorted)-1] // two nodes have no outlier
	}
	return sorted[(len(sorted)-1)*3/4]
}

// isOutlier reports whether a distance is far beyond a field's typical radius.
// The minimum of 10 m allows for a field whose nodes are mostly on one spot.
func isOutlier(distance, radius geom.Metres) bool { return distance > 10*max(radius, 10) }

func swapped(p geo.LatLon) geo.LatLon { return geo.LatLon{Lat: p.Lon, Lon: p.Lat} }

// greatCircle is the great-circle distance, which is accurate enough for warnings.
func greatCircle(a, b geo.LatLon) geom.Metres {
	const earth, radian = 6_371_000, 180 / math.Pi
	haversine := func(d geo.Degrees) float64 { return math.Pow(math.Sin(float64(d)/radian/2), 2) }
	h := haversine(a.Lat-b.Lat) + math.Cos(float64(a.Lat)/radian)*math.Cos(float64(b.Lat)/radian)*haversine(a.Lon-b.Lon)
	return geom.Metres(2 * earth * math.Asin(math.Sqrt(min(max(h, 0), 1))))
}

func formatDistance(d geom.Metres) string {
	if d < 10_000 {
		return fmt.Sprintf("%.0f m", d)
	}
	return fmt.Sprintf("%.0f km", d/1000)
}

// cappedWarnings reports the first warnings of a kind, and counts the rest.
type cappedWarnings struct {
	report *source.Report
	count  int
}

func (w *cappedWarnings) warnf(at source.Place, format string, args ...any) {
	w.count++
	if w.count <= maxNodeWarnings {
		w.report.Warnf(at, format, args...)
	}
}

func (w *cappedWarnings) close(at source.Place, kind string) {
	if w.count > maxNodeWarnings {
		w.report.Warnf(at, "in all, %d nodes are %s", w.count, kind)
	}
}
