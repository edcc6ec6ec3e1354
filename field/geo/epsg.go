package geo

import "slices"

// EPSG is the code of a coordinate system. Only the common ones are known.
type EPSG int

// NearWGS84 is true of WGS 84, and of national datums within a few metres of it.
func (c EPSG) NearWGS84() bool {
	return slices.Contains([]EPSG{4326, 4979, 4258, 4269, 4283, 7844, 4167, 4171, 4490, 4612, 4617, 4674, 6668}, c)
}

// InDegrees is true of the NearWGS84 systems, and of ED50, NAD27, OSGB36 and NAD83(2011).
func (c EPSG) InDegrees() bool {
	return c.NearWGS84() || slices.Contains([]EPSG{4230, 4267, 4277, 6318}, c)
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
	// UTM zones on ETRS89, NAD83, GDA94 and GDA2020.
	zoned := c.within(25828, 25838) || c.within(26901, 26923) || c.within(28348, 28358) || c.within(7846, 7859)
	return c.IsUTM() || zoned || slices.Contains(national, c)
}

func (c EPSG) within(first, last EPSG) bool { return c >= first && c <= last }
