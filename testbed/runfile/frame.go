package runfile

import (
	"math"
	"slices"

	"saraband/field/geo"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// frameSection says what the nodes' numbers mean, and where 0,0 is on the Earth.
type frameSection struct {
	Units  string `yaml:"units,short" want:"metres or degrees"`
	Origin *struct {
		Lat *geo.Degrees `yaml:"lat"`
		Lon *geo.Degrees `yaml:"lon"`
	} `yaml:"origin" want:"a place such as {lat: 41.88, lon: -87.63}"`
}

type resolvedFrame struct {
	Units  string      `json:"units,omitempty" yaml:"units,omitempty"`
	Origin *geo.LatLon `json:"origin,omitempty" yaml:"origin,omitempty,flow"`
}

func (s *Spec) resolvedFrame() (r resolvedFrame) {
	if s.Frame != nil {
		r.Origin = &s.Frame.Origin
	}
	// Write the units only if they are ambiguous, so that the file works with other nodes.
	if couldBeDegrees(positions(s.Nodes)) {
		r.Units = string(nodefile.Metres)
	}
	return r
}

// statedFrame returns the frame at the origin that the user gave, if any.
func (l *loader) statedFrame() *geo.Frame {
	var origin geo.LatLon
	at := l.root.Key("frame").Key("origin")
	switch given := l.doc.Frame.Origin; {
	case l.flags.Origin != "":
		at = l.flag("origin")
		parsed, ok := geo.ParseLatLon(l.flags.Origin)
		if !ok {
			at.Errorf("expected LAT,LON in degrees, such as 41.88,-87.63, found %s", source.Quote(l.flags.Origin))
			return nil
		}
		origin = parsed
	case given == nil:
		return nil
	case given.Lat == nil || given.Lon == nil:
		at.Errorf("give both lat and lon")
		return nil
	default:
		origin = geo.LatLon{Lat: *given.Lat, Lon: *given.Lon}
	}
	if !origin.Valid() {
		at.Errorf("the latitude must be from -90 to 90 and the longitude from -180 to 180, not %g and %g", origin.Lat, origin.Lon)
		return nil
	}
	return &geo.Frame{Origin: origin}
}

// centredFrame returns a frame whose origin is near the middle of some places.
// It uses medians, so that outliers do not move it.
func centredFrame(places []geo.LatLon) *geo.Frame {
	// Longitudes are taken relative to their circular mean, to handle the date line.
	var east, north float64
	for _, p := range places {
		sin, cos := math.Sincos(float64(p.Lon) * math.Pi / 180)
		east, north = east+sin, north+cos
	}
	mean := math.Round(math.Atan2(east, north) * 180 / math.Pi)
	lats, lons := make([]float64, len(places)), make([]float64, len(places))
	for i, p := range places {
		lats[i], lons[i] = float64(p.Lat), math.Remainder(float64(p.Lon)-mean, 360)
	}
	// Five decimals are about a metre, and easy to copy into a board's settings.
	round := func(angle float64) geo.Degrees { return geo.Degrees(math.Round(angle*1e5) / 1e5) }
	return &geo.Frame{Origin: geo.LatLon{Lat: round(median(lats)), Lon: round(math.Remainder(mean+median(lons), 360))}}
}

// median sorts values, which must not be empty, and returns the middle one.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}
