package nodefile

import (
	"cmp"
	"regexp"
	"strconv"

	"saraband/field/geo"
	"saraband/internal/yamlfile/source"
)

// crsName returns the name in a crs member, which GeoJSON had before RFC 7946.
func crsName(crs source.JSON) string {
	properties := crs.Get("properties")
	return cmp.Or(properties.Get("name").String(), properties.Get("code").String(), properties.Get("href").String(), crs.String())
}

var (
	plainDegrees = regexp.MustCompile(`(?i)\b(CRS:?8[34]h?|WGS ?84)$`)
	epsgCode     = regexp.MustCompile(`(?i)(?:^|EPSG(?:.*[:/#])?)(\d+)$`)
)

// crs returns the columns that coordinates map to under a crs member, which may be
// absent.
func (r *reader) crs(crs source.JSON) (columnPair, *fatalError) {
	name, units, code := crsName(crs), Units(""), geo.EPSG(0)
	match := epsgCode.FindStringSubmatch(name)
	if match != nil {
		number, _ := strconv.Atoi(match[1]) // a code that overflows is unknown
		code = geo.EPSG(number)
	}
	switch {
	case code.InMetres():
		units = Metres
	case code.NearWGS84(), match == nil && plainDegrees.MatchString(name):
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
