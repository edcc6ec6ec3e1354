package nodefile

import (
	"maps"
	"math"
	"slices"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/yamlfile/source"
)

// position chooses between x and y, and longitude and latitude.
func (r *reader) position(t table) (p columnPair, ok bool) {
	has, filled := map[column]bool{}, map[column]bool{}
	for i, name := range t.header.cells {
		if col := r.Columns.lookUp(name).column; col.isPosition() {
			has[col], filled[col] = true, filled[col] || t.filled(i)
		}
	}
	hasPlanar, hasGeographic := has[colX] && has[colY], has[colLon] && has[colLat]
	switch {
	case !hasPlanar && !hasGeographic:
		r.errorf(t.header.line, "none of %s gives a position; %s", quoteList(t.header.cells), r.positionAdvice(t))
	case !hasPlanar && r.Units == Metres && !slices.ContainsFunc(r.try(t, geographic), func(row Row) bool { return row.Lat != nil && row.Lon != nil && !row.Place().Valid() }):
		r.errorf(t.header.line, "the positions are latitude and longitude, but the frame is stated as metres; remove that setting, or give %s",
			r.advise("x", r.nameOf(t, colLon), "y", r.nameOf(t, colLat), "lat", "", "lon", ""))
	case !hasPlanar && r.Units == Metres:
		with := maps.Clone(r.Columns.withPosition(geographic, "", ""))
		with[colX], with[colY], with[colLon], with[colLat] = r.nameOf(t, colLon), r.nameOf(t, colLat), "", ""
		r.Columns = with
		return planar, true
	case !hasPlanar || hasGeographic && r.Units != Metres && !filled[colX] && !filled[colY]:
		return geographic, true
	case hasGeographic && filled[colLat] && r.Units != Metres:
		return r.compare(t), true
	default:
		return planar, true
	}
	return columnPair{}, false
}

// try reads the rows without a report.
func (r *reader) try(t table, p columnPair) []Row {
	quiet := *r
	quiet.report = new(source.Report)
	return quiet.rowsAt(t, p)
}

// compare chooses for a file with both kinds of position. It is x and y, unless latitude
// and longitude show that those are not metres.
func (r *reader) compare(t table) columnPair {
	r.twoKinds = true
	onEarth, onPlan := r.try(t, geographic), r.try(t, planar)
	placed := func(row Row) bool {
		return row.Lat != nil && row.Lon != nil && row.Place().Valid() && !row.Place().NearZero()
	}
	switch {
	case !slices.ContainsFunc(onEarth, placed):
		if r.Units == "" && slices.ContainsFunc(onEarth, func(row Row) bool { return row.Lat != nil && math.Abs(float64(*row.Lat)) > 1000 }) && CouldBeDegrees(Points(onPlan)) {
			r.warnf(t.header.line, "the latitudes and longitudes are not degrees, so x and y were read as degrees; if they are metres, give --frame metres")
			r.Units = Degrees
		}
		return planar
	case r.Units == Degrees, slices.ContainsFunc(onPlan, func(row Row) bool { return row.CRS.IsMercator() }):
		return geographic
	case len(onPlan) != len(onEarth):
		return planar // reading it reports why it failed
	}

	var scales []float64 // of the steps from each node to the next
	last := -1
	for i, row := range onPlan {
		if row.X == nil || row.Y == nil || !placed(onEarth[i]) {
			continue
		}
		if last >= 0 && row.CRS == onPlan[last].CRS {
			if step, _ := (geo.Frame{Origin: onEarth[last].Place()}).Project(onEarth[i].Place()); step.Norm() > 0.01 {
				scales = append(scales, float64(geom.Point{X: *row.X - *onPlan[last].X, Y: *row.Y - *onPlan[last].Y}.Norm()/step.Norm()))
			}
		}
		last = i
	}
	if len(scales) == 0 {
		return planar
	}
	slices.Sort(scales)
	low, scale, high := scales[len(scales)/4], scales[len(scales)/2], scales[len(scales)-1-len(scales)/4]
	const differ = "distances in x and y are %.3g times those in latitude and longitude, so "
	switch off := math.Abs(math.Log(scale)); {
	case off > 0.05 && len(scales) > 1 && high < 1.05*low, scale > 0 && scale < 1e-3: // a copy to another scale, or degrees
		r.warnf(t.header.line, differ+"x and y are not metres and were not used; to use them, give --frame metres", scale)
		return geographic
	case off > 0.25: // the fixes may just be rough
		r.warnf(t.header.line, differ+"one of them is wrong; x and y were used, so give --frame degrees for the others, or else --frame metres", scale)
	}
	return planar
}

// Points returns the positions of the rows that are given as x and y.
func Points(rows []Row) (points []geom.Point) {
	for _, row := range rows {
		if row.X != nil && row.Y != nil {
			points = append(points, geom.Point{X: *row.X, Y: *row.Y})
		}
	}
	return points
}

// CouldBeDegrees reports whether points make more sense as a site's longitudes and latitudes
// than as metres: they are in range, and huddle far from 0,0. Points at 0,0 are ignored.
func CouldBeDegrees(points []geom.Point) bool {
	points = slices.DeleteFunc(slices.Clone(points), func(p geom.Point) bool { return p == geom.Point{} })
	low, high := geom.Area{points}.Bounds()
	extent, farthest := high.Sub(low).Norm(), max(-low.X, -low.Y, high.X, high.Y)
	return extent > 0 && farthest > 1 && (extent < 1 && farthest <= 360 || extent < farthest/10 && farthest <= 180 && max(-low.Y, high.Y) <= 90)
}
