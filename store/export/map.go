package export

import (
	"io"
	"math"
	"slices"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/export/internal/geojson"
)

// MapOptions choose a round, and place a run that has no frame of its own. Such
// a run needs either Origin or EPSG.
type MapOptions struct {
	Round  int         // from 1; zero means the last
	Origin *geo.LatLon // of x = 0, y = 0, with x to the east and y to the north
	EPSG   int         // the projected system that x and y are in
}

// Map is one round, georeferenced.
type Map struct {
	run   history.Run
	round history.Round
	place geojson.Placement
}

// ReadMap reads a run up to the chosen round. Options that would evidently put
// it in the wrong place are input errors.
func ReadMap(source history.Source, o MapOptions) (_ *Map, err error) {
	m := &Map{run: source.Run()}
	if m.place, err = o.placement(m.run); err != nil {
		return nil, err
	}
	m.run.Nodes = slices.Clone(m.run.Nodes) // those that join are added
	for r, err := range source.Rounds() {
		if err != nil {
			return nil, err
		}
		m.run.Nodes = append(m.run.Nodes, r.Joined...)
		m.round = history.Round{Number: r.Number, Start: r.Start, Coverage: r.Coverage, Nodes: append(m.round.Nodes[:0], r.Nodes...)}
		if r.Number == o.Round {
			break
		}
	}
	switch {
	case m.round.Number == 0:
		return nil, input.Errorf("run %s has no round yet, so there is nothing to map", m.run.ID)
	case o.Round != 0 && o.Round != m.round.Number:
		return nil, input.Errorf("--round: run %s has rounds 1 to %d, and no round %d", m.run.ID, m.round.Number, o.Round)
	}
	return m, nil
}

// Round returns the number of the map's round.
func (m *Map) Round() int { return m.round.Number }

// Write writes the map as GeoJSON.
func (m *Map) Write(w io.Writer) error { return geojson.Write(w, m.run, &m.round, m.place) }

// Save writes the map to a file. Unless replace is set, one that exists is an input error.
func (m *Map) Save(path string, replace bool) error {
	file, err := createOutput(path, replace)
	if err != nil {
		return err
	}
	return finishOutputs(m.Write(file), file)
}

func (o MapOptions) placement(run history.Run) (geojson.Placement, error) {
	const (
		// A field further than this from 0,0, in metres, is in a national grid or UTM.
		maxLocalOffset = 100_000
		// The eastings of every UTM zone lie between these.
		minEasting, maxEasting = 100_000, 900_000
	)
	low, high := run.Area.Bounds()
	middle := geom.Point{X: (low.X + high.X) / 2, Y: (low.Y + high.Y) / 2}

	var none geojson.Placement
	switch {
	case run.Frame != nil && (o.Origin != nil || o.EPSG != 0):
		return none, input.Errorf("run %s is already georeferenced, with x = 0, y = 0 at %g,%g; leave out --origin and --crs",
			run.ID, run.Frame.Origin.Lat, run.Frame.Origin.Lon)
	case run.Frame != nil:
		return geojson.Placement{Frame: run.Frame}, nil
	case o.Origin != nil && o.EPSG != 0:
		return none, input.Errorf("--origin and --crs each place the run; give only one")
	case o.Origin != nil && math.Hypot(float64(middle.X), float64(middle.Y)) > maxLocalOffset:
		return none, input.Errorf("--origin: the field is at x = %.0f, y = %.0f, too far from 0,0 to be measured from there; "+
			"name its projected system instead, as in --crs EPSG:32633", middle.X, middle.Y)
	case o.Origin != nil:
		return geojson.Placement{Frame: &geo.Frame{Origin: *o.Origin}}, nil
	case geo.EPSG(o.EPSG).InDegrees():
		return none, input.Errorf("--crs: EPSG:%d is in degrees, and the run is in metres; for a map in degrees give --origin LAT,LON", o.EPSG)
	case geo.EPSG(o.EPSG).IsUTM() && (middle.X < minEasting || middle.X > maxEasting):
		return none, input.Errorf("--crs: x = %.0f is not a UTM easting; if the nodes are measured from a local origin, give that as --origin LAT,LON", middle.X)
	case o.EPSG != 0:
		return geojson.Placement{EPSG: o.EPSG}, nil
	}
	return none, input.Errorf("run %s is in metres, and does not say where on the Earth it is. Give one of:\n"+
		"  --origin LAT,LON   the place of x = 0, y = 0, if x points east and y north\n"+
		"  --crs EPSG:N       the projected system that x and y are in, such as EPSG:32633 for UTM zone 33N", run.ID)
}
