package runfile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// maxCollections is how deep GeoJSON objects may nest.
const maxCollections = 8

var (
	namesDegrees = regexp.MustCompile(`(?i)CRS:?8[34]|WGS ?84"`)
	wholeNumber  = regexp.MustCompile(`\b\d+\b`)
)

// parseGeoJSON reads the polygons of a file (RFC 7946), and for walls its lines too. It skips points.
func parseGeoJSON(name, data string, of *subject, report *source.Report) (*drawing, error) {
	text, err := source.Text(name, data, report)
	if err != nil {
		return nil, err
	}
	const formats = "GeoJSON, KML, WKT, a Shapefile or a GeoPackage"
	text, isJSON := nodefile.StrictJSON(text)
	if !isJSON {
		return nil, input.Errorf("%s: there are no shapes in it; the file of %s must be %s", name, of.name, formats)
	}
	r := geoJSONReader{report: report, drawing: drawing{subject: of, at: source.Place{Name: name}, units: unstated}}
	body := strings.TrimLeft(text, " \t\n")
	top := source.JSON{Text: strings.TrimRight(body, " \t\n"), Line: source.PlaceOf(name, text, len(text)-len(body)).Line}
	if line, err := top.Check(); err != nil {
		return nil, input.Errorf("%s: not valid JSON: %v; the file of %s must be %s", r.line(line), err, of.name, formats)
	}
	if err := r.object(top, maxCollections); err != nil {
		return nil, err
	}
	switch {
	case len(r.shapes) == 0 && of == ofWalls:
		return nil, input.Errorf("%s: the file has no LineString or Polygon; draw each wall as a line", name)
	case len(r.shapes) == 0:
		return nil, input.Errorf("%s: the file has no Polygon or MultiPolygon; if the border is drawn as a line, convert it to a polygon", name)
	case r.sawLine:
		report.Warnf(r.at, "the file's lines are ignored; only its polygons make the area")
	}
	return &r.drawing, nil
}

type geoJSONReader struct {
	drawing
	report  *source.Report
	sawLine bool
	scale   geom.Metres // of the unit that the file states, or 0
}

func (r *geoJSONReader) line(n int) source.Place { return source.Place{Name: r.at.Name, Line: n} }

func (r *geoJSONReader) errorf(v source.JSON, format string, args ...any) error {
	return input.Errorf("%s: %s", r.line(v.Line), fmt.Sprintf(format, args...))
}

// each reads the items of a list, up to the first error.
func (r *geoJSONReader) each(list source.JSON, want string, read func(source.JSON) error) error {
	if !list.IsList() {
		return r.errorf(list, "expected %s, found %s", want, source.Quote(list.Text))
	}
	for _, item := range list.Parts() {
		if err := read(item); err != nil {
			return err
		}
	}
	return nil
}

func (r *geoJSONReader) object(v source.JSON, depth int) error {
	switch {
	case v.Text == "null": // a feature with no geometry
		return nil
	case depth == 0:
		return r.errorf(v, "collections are nested more than %d deep", maxCollections)
	}
	members := map[string]source.JSON{}
	for name, member := range v.Parts() {
		name = strings.ToLower(name)
		switch name {
		case "type", "crs", "units", "coordinates", "geometry", "geometries", "features":
			if _, repeated := members[name]; repeated && name != "units" {
				return r.errorf(member, "%q is given twice; keep one", name)
			}
			members[name] = member
		}
	}
	if err := r.crs(members["crs"]); err != nil {
		return err
	}
	if length := nodefile.Length(members["units"].String()); length != 0 && r.units != projectedMetres && (r.subject == ofWalls || length != 1) {
		r.units, r.scale = siteMetres, length
	}

	part := func(name string) source.JSON {
		if member, ok := members[name]; ok {
			return member
		}
		return source.JSON{Text: "no " + name, Line: v.Line}
	}
	inner := func(v source.JSON) error { return r.object(v, depth-1) }
	switch strings.ToLower(members["type"].String()) {
	case "featurecollection":
		return r.each(part("features"), "a list of features", inner)
	case "geometrycollection":
		return r.each(part("geometries"), "a list of geometries", inner)
	case "feature":
		return inner(part("geometry"))
	case "multipolygon":
		return r.each(part("coordinates"), "a list of polygons", r.polygon)
	case "polygon":
		return r.polygon(part("coordinates"))
	case "multilinestring":
		return r.lineStrings(part("coordinates"), true)
	case "linestring":
		return r.lineStrings(part("coordinates"), false)
	case "point", "multipoint":
	default:
		return r.errorf(v, "expected a GeoJSON object whose type is %s, Feature or FeatureCollection, found %s",
			map[*subject]string{ofArea: "Polygon, MultiPolygon", ofWalls: "LineString, Polygon"}[r.subject], source.Quote(v.Text))
	}
	return nil
}

// crs reads the member that names a coordinate system. Its EPSG code may appear
// anywhere in it: in a name, a URN or a link.
func (r *geoJSONReader) crs(v source.JSON) error {
	codes := mapSlice(wholeNumber.FindAllString(v.Text, -1), func(digits string) geo.EPSG {
		code, _ := strconv.Atoi(digits) // a code that overflows is unknown
		return geo.EPSG(code)
	})
	switch {
	case slices.ContainsFunc(codes, geo.EPSG.IsMercator):
		return r.errorf(v, "Web Mercator stretches lengths; save %s as WGS 84 (EPSG:4326)", r.subject.name)
	case !v.IsObject() || namesDegrees.MatchString(v.Text) || slices.ContainsFunc(codes, geo.EPSG.NearWGS84):
		return nil
	case r.units != projectedMetres && !slices.ContainsFunc(codes, geo.EPSG.InMetres):
		r.report.Warnf(r.line(v.Line), "the crs is taken to be in metres; if it is not, save %s as WGS 84 (EPSG:4326)", r.subject.name)
	}
	r.units, r.system = projectedMetres, cmp.Or(geo.ParseEPSG(nodefile.CRSName(v)), r.system)
	return nil
}

func (r *geoJSONReader) polygon(rings source.JSON) error {
	if rings.Count(1) > 0 { // in GeoJSON, a polygon with no rings is absent
		r.startShape()
	}
	return r.each(rings, "a list of rings, as in [[[0, 0], [9, 0], [0, 9]]]", func(v source.JSON) error { return r.ring(v, true) })
}

// lineStrings reads one line, or a list of many. Only walls have a use for them.
func (r *geoJSONReader) lineStrings(v source.JSON, many bool) error {
	switch {
	case r.subject == ofArea:
		r.sawLine = true
	case many:
		return r.each(v, "a list of lines", func(line source.JSON) error { return r.lineStrings(line, false) })
	case !v.IsList() || v.Count(1) > 0: // in GeoJSON, a line with no positions is absent
		r.startShape()
		return r.ring(v, false)
	}
	return nil
}

func (r *geoJSONReader) ring(positions source.JSON, closed bool) error {
	var ring geom.Ring
	var lines []int
	err := r.each(positions, "a ring or line, as in [[0, 0], [9, 0], [0, 9]]", func(v source.JSON) error {
		p, ok := position(v)
		switch {
		case !ok:
			return r.errorf(v, "expected a position such as [-87.63, 41.88], found %s; check the numbers and the depth of the brackets", source.Quote(v.Text))
		case len(ring) > r.subject.limit:
			return r.errorf(v, "%v", r.subject.tooMany)
		}
		if r.scale != 0 {
			p = geom.Point{X: p.X * r.scale, Y: p.Y * r.scale}
		}
		ring, lines = append(ring, p), append(lines, v.Line)
		return nil
	})
	if err != nil {
		return err
	}
	if closed && r.subject == ofWalls && len(ring) > 0 && ring[0] != ring[len(ring)-1] {
		ring, lines = append(ring, ring[0]), append(lines, lines[0])
	}
	if err := r.addRing(ring, lines); err != nil {
		return r.errorf(positions, "%v", err)
	}
	return nil
}

// position reads two numbers, quoted or not. A height and a measure may follow.
func position(v source.JSON) (_ geom.Point, ok bool) {
	x, errX := strconv.ParseFloat(v.Get("1").String(), 64)
	y, errY := strconv.ParseFloat(v.Get("2").String(), 64)
	finite := func(f float64) bool { return !math.IsNaN(f) && !math.IsInf(f, 0) }
	ok = v.IsList() && v.Count(5) <= 4 && errX == nil && errY == nil && finite(x) && finite(y)
	return geom.Point{X: geom.Metres(x), Y: geom.Metres(y)}, ok
}
