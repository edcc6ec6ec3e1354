// Package geo maps latitude and longitude (WGS 84) to a field's metres and back.
package geo

import (
	"math"
	"strconv"
	"strings"

	"saraband/field/geom"
)

// Degrees is a latitude, north positive, or a longitude, east positive.
type Degrees float64

// LatLon is a place on the Earth.
type LatLon struct {
	Lat Degrees `json:"lat" yaml:"lat"`
	Lon Degrees `json:"lon" yaml:"lon"`
}

// Rounded returns the place to a number of decimals. Seven are about a centimetre.
func (p LatLon) Rounded(decimals int) LatLon {
	scale := math.Pow10(decimals)
	round := func(angle Degrees) Degrees { return Degrees(math.Round(float64(angle)*scale) / scale) }
	return LatLon{Lat: round(p.Lat), Lon: round(p.Lon)}
}

// Text returns the place as [ParseLatLon] reads it.
func (p LatLon) Text() string {
	return strconv.FormatFloat(float64(p.Lat), 'f', -1, 64) + "," + strconv.FormatFloat(float64(p.Lon), 'f', -1, 64)
}

// ParseLatLon parses "LAT,LON". It does not check the range; see [LatLon.Valid].
func ParseLatLon(text string) (_ LatLon, ok bool) {
	first, second, _ := strings.Cut(text, ",")
	lat, latErr := strconv.ParseFloat(strings.TrimSpace(first), 64)
	lon, lonErr := strconv.ParseFloat(strings.TrimSpace(second), 64)
	return LatLon{Degrees(lat), Degrees(lon)}, latErr == nil && lonErr == nil
}

// Valid reports whether both angles are in range.
func (p LatLon) Valid() bool { return p.Lat >= -90 && p.Lat <= 90 && p.Lon >= -180 && p.Lon <= 180 }

// Wrapped returns p with a longitude from 180 to 360 turned into one west of Greenwich.
func (p LatLon) Wrapped() LatLon {
	if p.Lon > 180 && p.Lon <= 360 {
		p.Lon -= 360
	}
	return p
}

// NearZero reports whether p is within about a kilometre of 0,0, where receivers without a fix put themselves.
func (p LatLon) NearZero() bool { return math.Hypot(float64(p.Lat), float64(p.Lon)) < 0.01 }

// Frame is the local tangent plane of the ellipsoid at an origin, with x to the
// east and y to the north. The projection is orthographic, which shortens
// lengths by 5 parts in a million at 20 km from the origin and 0.012% at 100 km.
type Frame struct{ Origin LatLon }

// WGS 84: the equatorial radius in metres, and the squared ratio of the polar one to it.
const (
	equatorialRadius = 6378137.0
	axisRatio2       = (1 - 1/298.257223563) * (1 - 1/298.257223563)
)

// xyz is a vector in Earth-centred (ECEF) coordinates.
type xyz struct{ x, y, z float64 }

func (a xyz) dot(b xyz) float64 { return a.x*b.x + a.y*b.y + a.z*b.z }

func (a xyz) plus(k float64, b xyz) xyz { return xyz{a.x + k*b.x, a.y + k*b.y, a.z + k*b.z} }

// axes returns p's position on the ellipsoid, and its east, north and up vectors.
func (p LatLon) axes() (at, east, north, up xyz) {
	sinLat, cosLat := math.Sincos(float64(p.Lat) * math.Pi / 180)
	sinLon, cosLon := math.Sincos(float64(p.Lon) * math.Pi / 180)
	up = xyz{cosLat * cosLon, cosLat * sinLon, sinLat}
	normal := equatorialRadius / math.Sqrt(1-(1-axisRatio2)*sinLat*sinLat)
	return xyz{normal * up.x, normal * up.y, normal * axisRatio2 * up.z},
		xyz{-sinLon, cosLon, 0}, xyz{-sinLat * cosLon, -sinLat * sinLon, cosLat}, up
}

// Project returns where p lies in the frame. It reports false for a place on
// the far half of the Earth, which has no position there.
func (f Frame) Project(p LatLon) (geom.Point, bool) {
	origin, east, north, up := f.Origin.axes()
	at, _, _, upAtP := p.axes()
	offset := at.plus(-1, origin)
	return geom.Point{X: geom.Metres(offset.dot(east)), Y: geom.Metres(offset.dot(north))}, upAtP.dot(up) > 0
}

// Locate is the inverse of [Frame.Project]. A point beyond the Earth's rim maps to the rim.
func (f Frame) Locate(p geom.Point) LatLon {
	origin, east, north, up := f.Origin.axes()
	at := origin.plus(float64(p.X), east).plus(float64(p.Y), north)
	// Move along the up vector to the ellipsoid, by solving a quadratic in the height.
	form := func(a, b xyz) float64 { return a.x*b.x + a.y*b.y + a.z*b.z/axisRatio2 }
	a, b, c := form(up, up), form(at, up), form(at, at)-equatorialRadius*equatorialRadius
	at = at.plus((math.Sqrt(max(b*b-a*c, 0))-b)/a, up)
	return LatLon{
		Lat: Degrees(math.Atan2(at.z, axisRatio2*math.Hypot(at.x, at.y)) * 180 / math.Pi),
		Lon: Degrees(math.Atan2(at.y, at.x) * 180 / math.Pi),
	}
}
