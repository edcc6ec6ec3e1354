package geojson

import (
	"math"
	"slices"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/input"
)

// position is a longitude and a latitude, or an easting and a northing.
type position [2]float64

// Placement puts a field's metres on a map. Exactly one of its fields is set.
type Placement struct {
	Frame *geo.Frame // the output is in longitude and latitude
	EPSG  int        // the metres are in this projected system, and stay as they are
}

func (p Placement) position(at geom.Point) position {
	if p.Frame == nil {
		return position{float64(at.X), float64(at.Y)}
	}
	place := p.Frame.Locate(at)
	return position{float64(place.Lon), float64(place.Lat)}
}

// rounded keeps about a tenth of a millimetre.
func (p Placement) rounded(at position) position {
	scale := 1e9
	if p.Frame == nil {
		scale = 1e4
	}
	return position{math.Round(at[0]*scale) / scale, math.Round(at[1]*scale) / scale}
}

// appendEdge appends the positions of a straight line, without its end.
func (p Placement) appendEdge(line []position, from, to geom.Point) []position {
	// An edge that is straight on the ground is bent in degrees.
	const maxStepMetres, maxSteps = 250, 1000
	steps := geom.Metres(1)
	if p.Frame != nil {
		steps = geom.Metres(min(math.Ceil(float64(to.Sub(from).Norm())/maxStepMetres), maxSteps))
	}
	for k := geom.Metres(0); k < steps; k++ {
		line = append(line, p.position(geom.Point{X: from.X + (to.X-from.X)*k/steps, Y: from.Y + (to.Y-from.Y)*k/steps}))
	}
	return line
}

// lines returns a wall as one line, or as two if it crosses the antimeridian.
func (p Placement) lines(wall geom.Wall) [][]position {
	lines := [][]position{{p.rounded(p.position(wall.From))}}
	along := append(p.appendEdge(nil, wall.From, wall.To), p.position(wall.To))
	for _, to := range along[min(1, len(along)-1):] {
		last := &lines[len(lines)-1]
		if from := (*last)[len(*last)-1]; p.Frame != nil && math.Abs(to[0]-from[0]) > 180 {
			edge := math.Copysign(180, from[0])
			lat := from[1]
			if edge != from[0] {
				lat += (to[1] - from[1]) * (edge - from[0]) / (to[0] + 2*edge - from[0])
			}
			*last = append(*last, p.rounded(position{edge, lat}))
			lines = append(lines, []position{p.rounded(position{-edge, lat}), p.rounded(to)})
		} else {
			*last = append(*last, p.rounded(to))
		}
	}
	return lines
}

// polygons returns a counter-clockwise outline as one polygon, or as two
// if it crosses the antimeridian (RFC 7946, 3.1.9).
func (p Placement) polygons(outline geom.Polygon) ([][][]position, error) {
	var ring []position
	for i, from := range outline {
		ring = p.appendEdge(ring, from, outline[(i+1)%len(outline)])
	}
	rings := [][]position{ring}
	if p.Frame != nil && len(ring) > 0 {
		var err error
		if rings, err = cutAtAntimeridian(ring); err != nil {
			return nil, err
		}
	}
	var polygons [][][]position
	for _, ring := range rings {
		for i := range ring {
			ring[i] = p.rounded(ring[i])
		}
		ring = slices.Compact(ring)
		if len(ring) >= 3 {
			polygons = append(polygons, [][]position{append(ring, ring[0])})
		}
	}
	return polygons, nil
}

func cutAtAntimeridian(ring []position) ([][]position, error) {
	// Unwrap the longitudes, so that they continue beyond 180 without a jump.
	west, east := ring[0][0], ring[0][0]
	for i := 1; i < len(ring); i++ {
		ring[i][0] -= 360 * math.Round((ring[i][0]-ring[i-1][0])/360)
		west, east = min(west, ring[i][0]), max(east, ring[i][0])
	}
	switch {
	case east-west >= 180:
		return nil, input.Errorf("the field contains a pole, which longitude and latitude cannot outline; export it as CSV")
	case west < -180:
		ring = shifted(ring, 360)
	case east <= 180:
		return [][]position{ring}, nil
	}
	return [][]position{clipped(ring, -1), shifted(clipped(ring, 1), -360)}, nil
}

func shifted(ring []position, degrees float64) []position {
	for i := range ring {
		ring[i][0] += degrees
	}
	return ring
}

// clipped returns the part of a ring to the west (-1) or east (1) of longitude 180.
func clipped(ring []position, side float64) (part []position) {
	for i, from := range ring {
		to := ring[(i+1)%len(ring)]
		a, b := side*(from[0]-180), side*(to[0]-180)
		if a >= 0 {
			part = append(part, from)
		}
		if a*b < 0 {
			part = append(part, position{180, from[1] + (to[1]-from[1])*a/(a-b)})
		}
	}
	return part
}
