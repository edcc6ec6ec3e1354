package geo

import (
	"math"
	"math/cmplx"

	"saraband/field/geom"
)

// A Projection maps between the Earth and a plane in metres. [Frame] and [UTM] are projections.
type Projection interface {
	Project(LatLon) (_ geom.Point, ok bool)
	Locate(geom.Point) LatLon
}

// UTM is a zone, from 1 to 60, of the Universal Transverse Mercator grid on WGS 84.
type UTM struct {
	Zone  int
	South bool
}

// Krüger's series, to the third power of the third flattening, are right to a millimetre.
const (
	n3 = 1 / (2*298.257223563 - 1)
	// gridRadius is the radius of a circle as long as a meridian, at the grid's scale.
	gridRadius = 0.9996 * equatorialRadius / (1 + n3) * (1 + n3*n3/4 + n3*n3*n3*n3/64)
	radian     = 180 / math.Pi
)

var (
	toGrid     = [3]float64{n3/2 - 2*n3*n3/3 + 5*n3*n3*n3/16, 13*n3*n3/48 - 3*n3*n3*n3/5, 61 * n3 * n3 * n3 / 240}
	fromGrid   = [3]float64{-n3/2 + 2*n3*n3/3 - 37*n3*n3*n3/96, -n3*n3/48 - n3*n3*n3/15, -17 * n3 * n3 * n3 / 480}
	toLatitude = [3]float64{2*n3 - 2*n3*n3/3 - 2*n3*n3*n3, 7*n3*n3/3 - 8*n3*n3*n3/5, 56 * n3 * n3 * n3 / 15}
)

func series(z complex128, terms [3]float64) complex128 {
	sum := z
	for i, term := range terms {
		sum += complex(term, 0) * cmplx.Sin(complex(float64(2*i+2), 0)*z)
	}
	return sum
}

// centre returns the zone's central meridian, and where that meets the equator on the grid.
func (u UTM) centre() (lon float64, at geom.Point) {
	at.X = 500_000
	if u.South {
		at.Y = 10_000_000
	}
	return float64(6*u.Zone - 183), at
}

// Project returns the easting and northing of p. It reports false a quarter of the Earth from the zone.
func (u UTM) Project(p LatLon) (geom.Point, bool) {
	meridian, at := u.centre()
	e, sinLat := math.Sqrt(1-axisRatio2), math.Sin(float64(p.Lat)/radian)
	t := math.Sinh(math.Atanh(sinLat) - e*math.Atanh(e*sinLat))
	sin, cos := math.Sincos((float64(p.Lon) - meridian) / radian)
	z := gridRadius * series(complex(math.Atan2(t, cos), math.Atanh(sin/math.Hypot(1, t))), toGrid)
	return geom.Point{X: at.X + geom.Metres(imag(z)), Y: at.Y + geom.Metres(real(z))}, cos > 0.1
}

// Locate is the inverse of [UTM.Project].
func (u UTM) Locate(p geom.Point) LatLon {
	meridian, at := u.centre()
	z := series(complex(float64(p.Y-at.Y)/gridRadius, float64(p.X-at.X)/gridRadius), fromGrid)
	conformal := math.Asin(math.Sin(real(z)) / math.Cosh(imag(z)))
	return LatLon{
		Lat: Degrees(real(series(complex(conformal, 0), toLatitude)) * radian),
		Lon: Degrees(math.Remainder(meridian+math.Atan2(math.Sinh(imag(z)), math.Cos(real(z)))*radian, 360)),
	}
}

// EPSG returns the zone's code.
func (u UTM) EPSG() EPSG {
	if u.South {
		return EPSG(32700 + u.Zone)
	}
	return EPSG(32600 + u.Zone)
}

// CouldBeUTM reports whether p is in the range of eastings and northings.
func CouldBeUTM(p geom.Point) bool {
	return p.X >= 100_000 && p.X <= 900_000 && p.Y >= 0 && p.Y <= 10_000_000
}
