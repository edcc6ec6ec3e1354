package nodefile

import (
	"cmp"
	"slices"
	"strconv"

	"saraband/field/geo"
	"saraband/internal/yamlfile/source"
)

// The column names of a point's coordinates, chosen not to clash with a property.
const (
	pointEast  = "coordinates[0]"
	pointNorth = "coordinates[1]"
)

func isGeoJSON(v source.JSON) bool {
	if !v.IsObject() {
		return false
	}
	kind := v.Get("type").String()
	return kind == "FeatureCollection" || kind == "Feature" || kind == "MultiPoint" && v.Get("coordinates").IsList()
}

// geoJSON makes a record of each point in a collection, a list of features, or a
// single feature. Positions come from the geometry, never from the properties.
func (r *reader) geoJSON(top source.JSON) (table, *fatalError) {
	crs := top.Get("crs")
	position, err := r.crs(crs)
	features := top
	if list := top.Get("features"); list.IsList() {
		features = list
	} else if top.IsObject() {
		features = listOf(top)
	}
	if err := cmp.Or(err, checkNodeCount(features)); err != nil {
		return table{}, err
	}
	r.Columns = r.Columns.withPosition(position, pointEast, pointNorth)

	b, shapes, system := r.newBuilder(), record{}, CRSName(crs)
	for _, feature := range features.Parts() {
		geometry := feature.Get("geometry")
		if feature.Get("coordinates").IsList() {
			geometry = feature
		}
		for _, own := range []source.JSON{feature.Get("crs"), geometry.Get("crs")} {
			if !own.IsObject() {
				continue
			}
			if its, err := r.crs(own); err != nil {
				return table{}, err
			} else if name := CRSName(own); name != system && (its != geographic || position != geographic) {
				return table{}, fatalf(own.Line, "the feature has a crs of its own, %s; state one for the whole file", source.Quote(name))
			}
		}
		switch kind, at := geometry.Get("type").String(), geometry.Get("coordinates"); {
		case !feature.IsObject():
			r.errorf(feature.Line, "expected a feature, found %s", source.Quote(feature.Text))
		case kind == "MultiPoint" && at.Count(1) > 0:
			for _, point := range at.Parts() {
				b.point(feature, point)
				if b.err != nil {
					break
				}
			}
		case kind == "Point" || kind == "MultiPoint" || geometry.IsScalar() && geometry.String() == "":
			b.point(feature, at)
		case slices.Contains([]string{"LineString", "MultiLineString", "Polygon", "MultiPolygon"}, kind):
			shapes = record{cmp.Or(shapes.line, feature.Line), append(shapes.cells, kind)}
		default:
			r.errorf(feature.Line, "expected a geometry of type Point, found %s", source.Quote(cmp.Or(kind, geometry.Text)))
		}
		if b.err != nil {
			return table{}, b.err
		}
	}
	if len(b.table.records) == 0 {
		return table{}, fatalf(top.Line, "the GeoJSON has no points; each node must be a feature of type Point")
	}
	if shapes.cells != nil {
		r.warnf(shapes.line, "lines and polygons are not nodes; the file has %d, and this %s is the first", len(shapes.cells), shapes.cells[0])
	}
	if code := geo.ParseEPSG(system); r.Columns[colX] == pointEast && !code.InDegrees() {
		r.CRS = cmp.Or(r.CRS, code)
	}
	if oldDatum(system) != nil {
		b.table.note("datum", system)
	}
	b.table.note("units", top.Get("units").String())
	return b.table, nil
}

func (b *builder) point(feature, at source.JSON) {
	b.begin(feature.Line)
	east, north := at.Get("1"), at.Get("2")
	if !east.IsScalar() || !north.IsScalar() || at.IsObject() || at.String() != "" {
		b.errorf(at.Line, "expected coordinates such as [8.54, 47.37], found %s", source.Quote(at.Text))
		return
	}
	b.set(pointEast, east.String())
	b.set(pointNorth, north.String())
	if id := feature.Get("id").String(); id != "" {
		b.set(formatID, id)
	}
	flatten("", feature.Get("properties"), b.set)
}

// CRSName returns the name in a crs member, which GeoJSON had before RFC 7946.
func CRSName(crs source.JSON) string {
	properties := crs.Get("properties")
	return cmp.Or(properties.Get("name").String(), properties.Get("code").String(), properties.Get("href").String(), crs.String())
}

// crs returns the columns that coordinates map to under a crs member, which may be
// absent.
func (r *reader) crs(crs source.JSON) (columnPair, *fatalError) {
	name, units := CRSName(crs), Units("")
	if r.CRS != 0 {
		name = "EPSG:" + strconv.Itoa(int(r.CRS))
	}
	code := geo.ParseEPSG(name)
	switch {
	case code.InMetres():
		units = Metres
	case code.InDegrees():
		units = Degrees
	}
	const export = "export the layer as EPSG:4326"
	switch {
	case name == "" && !crs.IsObject():
	case code.IsMercator():
		return columnPair{}, fatalf(crs.Line, "the crs %s is Mercator, which distorts distances; %s", source.Quote(name), export)
	case units == "" && r.Units == "":
		return columnPair{}, fatalf(crs.Line, "the unit of the crs %s is not known; %s, or state it with --frame metres or --frame degrees", source.Quote(name), export)
	case units == Metres && r.Units == Degrees:
		return columnPair{}, fatalf(crs.Line, "the crs %s is in metres, but the frame is stated as degrees; remove that setting", source.Quote(name))
	}
	// The frame setting overrides a crs in degrees: GIS tools put one on site plans too.
	if cmp.Or(r.Units, units) == Metres {
		return planar, nil
	}
	return geographic, nil
}
