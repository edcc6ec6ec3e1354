package nodefile

import (
	"cmp"
	"regexp"
	"strconv"

	"saraband/field/geo"
	"saraband/internal/yamlfile/source"
)

// crsName returns what the crs member of GeoJSON before RFC 7946 names.
func crsName(crs source.JSON) string {
	properties := crs.Get("properties")
	return cmp.Or(properties.Get("name").String(), properties.Get("code").String(), properties.Get("href").String(), crs.String())
}

var (
	plainDegrees = regexp.MustCompile(`(?i)\b(CRS:?8[34]h?|WGS ?84)$`)
	epsgCode     = regexp.MustCompile(`(?i)(?:^|EPSG(?:.*[:/#])?)(\d+)$`)
)

// crs returns what the coordinates are, in the light of a crs member if any.
func (r reader) crs(crs source.JSON) (pair, bool) {
	name, units, code := crsName(crs), Units(""), geo.EPSG(0)
	if match := epsgCode.FindStringSubmatch(name); match != nil {
		number, _ := strconv.Atoi(match[1]) // too long a code is not known
		code = geo.EPSG(number)
		units = unitsOf(code)
	} else if plainDegrees.MatchString(name) {
		units = Degrees
	}
	const export = "export the layer as EPSG:4326"
	switch {
	case name == "" && !crs.IsObject():
	case code.IsMercator():
		r.errorf(crs.Line, "the crs %s is Mercator, whose metres are not those on the ground; %s", source.Quote(name), export)
		return pair{}, false
	case units == "" && r.Units == "":
		r.errorf(crs.Line, "the unit of the crs %s is not known; %s, or state it with --frame metres or --frame degrees", source.Quote(name), export)
		return pair{}, false
	case units == Metres && r.Units == Degrees:
		r.errorf(crs.Line, "the crs %s is in metres, but the frame is stated as degrees; leave that out", source.Quote(name))
		return pair{}, false
	}
	// A stated frame outranks a crs in degrees, which GIS tools also put on plans.
	if cmp.Or(r.Units, units) == Metres {
		return plan, true
	}
	return globe, true
}

// unitsOf is empty for a system that is not known, or that nodes cannot be in.
func unitsOf(code geo.EPSG) Units {
	switch {
	case code.NearWGS84():
		return Degrees
	case code.InMetres():
		return Metres
	}
	return ""
}
