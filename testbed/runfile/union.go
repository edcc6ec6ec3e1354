package runfile

import (
	"errors"
	"math"
	"slices"

	sf "github.com/peterstace/simplefeatures/geom"

	"saraband/field/geom"
)

// unite merges polygons two at a time. The library's UnionMany gets the ground wrong for some that overlap.
func unite(polygons []sf.Geometry) (sf.Geometry, error) {
	if len(polygons) == 1 {
		return polygons[0], nil
	}
	a, errA := unite(polygons[:len(polygons)/2])
	b, errB := unite(polygons[len(polygons)/2:])
	if err := errors.Join(errA, errB); err != nil {
		return sf.Geometry{}, err
	}
	return sf.Union(a, b)
}

// decompose is [geom.Decompose] for polygons that may overlap. Only those that do are
// merged, since a union rounds the points at which edges cross.
func decompose(shapes []geom.Shape) (geom.Area, *geom.Flaw) {
	area, flaw := geom.Decompose(shapes)
	if flaw == nil || flaw.Kind != geom.ShapesOverlap {
		return area, flaw
	}
	// Near 0 the library's tolerance, which grows with the coordinates, is smallest.
	origin := geom.Point{X: geom.Metres(math.Round(float64(shapes[0][0][0].X))), Y: geom.Metres(math.Round(float64(shapes[0][0][0].Y)))}
	var polygons []sf.Geometry
	for _, shape := range shapes {
		alone, _ := geom.Decompose([]geom.Shape{shape}) // each is valid, or its flaw would have come first
		for _, tidy := range alone.Shapes() {
			polygons = append(polygons, sf.NewPolygon(mapSlice(tidy, func(ring geom.Ring) sf.LineString {
				var xy []float64
				for _, p := range slices.Concat(ring, ring[:1]) {
					xy = append(xy, float64(p.X-origin.X), float64(p.Y-origin.Y))
				}
				return sf.NewLineString(sf.NewSequence(xy, sf.DimXY))
			})).AsGeometry())
		}
	}
	union, err := unite(polygons)
	if err != nil {
		return nil, flaw
	}
	var merged []geom.Shape
	for _, part := range union.Dump() {
		if polygon, ok := part.AsPolygon(); ok {
			merged = append(merged, mapSlice(polygon.Coordinates(), func(xy sf.Sequence) (ring geom.Ring) {
				for i := range xy.Length() {
					ring = append(ring, geom.Point{X: origin.X + geom.Metres(xy.GetXY(i).X), Y: origin.Y + geom.Metres(xy.GetXY(i).Y)})
				}
				return ring
			}))
		}
	}
	if area, again := geom.Decompose(merged); again == nil {
		return area, nil
	}
	return nil, flaw
}
