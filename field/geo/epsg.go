package geo

import (
	"regexp"
	"slices"
	"strconv"
)

// EPSG is the code of a coordinate system. Only the common ones are known.
type EPSG int

var (
	epsgCode = regexp.MustCompile(`(?i)(?:^|EPSG(?:.*[:/# ])?)(\d+)$`)
	wgs84    = regexp.MustCompile(`(?i)\b(CRS:?8[34]h?|WGS[ _]?(19)?84)$`)
)

// ParseEPSG returns the code in the name, URN or link of a coordinate system, or 0.
func ParseEPSG(name string) EPSG {
	if match := epsgCode.FindStringSubmatch(name); match != nil {
		code, _ := strconv.Atoi(match[1]) // a code that overflows is unknown
		return EPSG(code)
	}
	if wgs84.MatchString(name) {
		return 4326
	}
	return 0
}

// UTM returns the zone of a UTM grid on WGS 84, or on a datum within a few metres of it.
func (c EPSG) UTM() (_ UTM, ok bool) {
	for _, run := range []struct {
		first, last EPSG
		UTM
	}{
		{32601, 32660, UTM{1, false}}, {32701, 32760, UTM{1, true}},
		{25828, 25838, UTM{28, false}},                             // ETRS89
		{26901, 26923, UTM{1, false}}, {6330, 6348, UTM{1, false}}, // NAD83 and NAD83(2011)
		{28348, 28358, UTM{48, true}}, {7846, 7859, UTM{46, true}}, // GDA94 and GDA2020
	} {
		if c.within(run.first, run.last) {
			return UTM{run.Zone + int(c-run.first), run.South}, true
		}
	}
	return UTM{}, false
}

// NearWGS84 is true of WGS 84, and of national datums within a few metres of it.
func (c EPSG) NearWGS84() bool {
	return slices.Contains([]EPSG{4326, 4979, 4258, 4269, 4283, 7844, 4167, 4171, 4490, 4612, 4617, 4674, 6318, 6668}, c)
}

// InDegrees is true of the NearWGS84 systems, and of ED50, NAD27 and OSGB36.
func (c EPSG) InDegrees() bool {
	return c.NearWGS84() || slices.Contains([]EPSG{4230, 4267, 4277}, c)
}

// IsMercator is true of the Mercator projections, whose metres are stretched.
func (c EPSG) IsMercator() bool {
	return slices.Contains([]EPSG{3857, 3785, 3395, 900913, 102100, 102113}, c)
}

// IsUTM is true of the UTM zones on WGS 84, north and south.
func (c EPSG) IsUTM() bool { return c.within(32601, 32660) || c.within(32701, 32760) }

// InMetres is true of the projections whose unit is a metre on the ground.
func (c EPSG) InMetres() bool {
	// Britain, France, Switzerland (two), the Netherlands, Belgium, Sweden, Finland, New Zealand.
	national := []EPSG{27700, 2154, 2056, 21781, 28992, 31370, 3006, 3067, 2193}
	_, zoned := c.UTM()
	return zoned || slices.Contains(national, c)
}

func (c EPSG) within(first, last EPSG) bool { return c >= first && c <= last }
