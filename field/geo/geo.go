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

// ParseLatLon reads two numbers with a comma between. They need not be valid.
func ParseLatLon(text string) (_ LatLon, ok bool) {
	first, second, _ := strings.Cut(text, ",")
	lat, latErr := strconv.ParseFloat(strings.TrimSpace(first), 64)
	lon, lonErr := strconv.ParseFloat(strings.TrimSpace(second), 64)
	return LatLon{Degrees(lat), Degrees(lon)}, latErr == nil && lonErr == nil
}

// Valid reports whether both angles are in range.
func (p LatLon) Valid() bool { return p.Lat >= -90 && p.Lat <= 90 && p.Lon >= -180 && p.Lon <= 180 }

// Frame is the plane that touches the ellipsoid at an origin, with x to the
// east and y to the north. Ground is projected straight onto it, which shortens
// lengths by 5 parts in a million at 20 km from the origin and 0.012% at 100 km.
type Frame struct{ Origin LatLon }

// WGS 84: the equatorial radius in metres, and the squared ratio of the polar one to it.
const (
	equator = 6378137.0
	squash  = (1 - 1/298.257223563) * (1 - 1/298.257223563)
)

// xyz is a vector in Earth-centred axes.
type xyz struct{ x, y, z float64 }

func (a xyz) dot(b xyz) float64 { return a.x*b.x + a.y*b.y + a.z*b.z }

func (a xyz) plus(k float64, b xyz) xyz { return xyz{a.x + k*b.x, a.y + k*b.y, a.z + k*b.z} }

// axes returns a place on the ellipsoid, and the directions there.
func (p LatLon) axes() (at, east, north, up xyz) {
	sinLat, cosLat := math.Sincos(float64(p.Lat) * math.Pi / 180)
	sinLon, cosLon := math.Sincos(float64(p.Lon) * math.Pi / 180)
	up = xyz{cosLat * cosLon, cosLat * sinLon, sinLat}
	normal := equator / math.Sqrt(1-(1-squash)*sinLat*sinLat)
	return xyz{normal * up.x, normal * up.y, normal * squash * up.z},
		xyz{-sinLon, cosLon, 0}, xyz{-sinLat * cosLon, -sinLat * sinLon, cosLat}, up
}

// Project returns where p lies in the frame. It reports false for a place on
// the far half of the Earth, which has no position there.
func (f Frame) Project(p LatLon) (geom.Point, bool) {
	origin, east, north, up := f.Origin.axes()
	at, _, _, itsUp := p.axes()
	offset := at.plus(-1, origin)
	return geom.Point{X: geom.Metres(offset.dot(east)), Y: geom.Metres(offset.dot(north))}, itsUp.dot(up) > 0
}

// Locate undoes [Frame.Project]. A point beyond the Earth's rim gives the rim.
func (f Frame) Locate(p geom.Point) LatLon {
	origin, east, north, up := f.Origin.axes()
	at := origin.plus(float64(p.X), east).plus(float64(p.Y), north)
	// Drop along up to the ellipsoid: a quadratic in the height.
	form := func(a, b xyz) float64 { return a.x*b.x + a.y*b.y + a.z*b.z/squash }
	a, b, c := form(up, up), form(at, up), form(at, at)-equator*equator
	at = at.plus((math.Sqrt(max(b*b-a*c, 0))-b)/a, up)
	return LatLon{
		Lat: Degrees(math.Atan2(at.z, squash*math.Hypot(at.x, at.y)) * 180 / math.Pi),
		Lon: Degrees(math.Atan2(at.y, at.x) * 180 / math.Pi),
	}
}
