package runfile

import (
	"slices"
	"strconv"

	"saraband/field/geom"
	"saraband/internal/yamlfile"
)

// areaSection is a run file's area: a word, one polygon or several.
type areaSection struct {
	Text string `yaml:"file,short"` // a size, hull, or the name of a file
	polygonSection
	Polygons []polygonSection `yaml:"polygons"`
}

type polygonSection struct {
	Outline []vertexSection   `yaml:"outline" want:"a list of vertices, such as [[0, 0], [9, 0], [0, 9]]"`
	Holes   [][]vertexSection `yaml:"holes" want:"a list of holes, each a list of vertices"`
}

type vertexSection struct {
	Pair []geom.Metres `yaml:"xy,short"`
	X    *geom.Metres  `yaml:"x"`
	Y    *geom.Metres  `yaml:"y"`
	Lat  *geom.Metres  `yaml:"lat"` // degrees, held as a point until it is projected
	Lon  *geom.Metres  `yaml:"lon"`
}

func (p polygonSection) given() bool { return p.Outline != nil || p.Holes != nil }

func (v vertexSection) point() (_ geom.Point, _ units, ok bool) {
	plan, earth := v.X != nil || v.Y != nil, v.Lat != nil || v.Lon != nil
	switch {
	case len(v.Pair) == 2 && !plan && !earth:
		return geom.Point{X: v.Pair[0], Y: v.Pair[1]}, siteMetres, true
	case v.X != nil && v.Y != nil && v.Pair == nil && !earth:
		return geom.Point{X: *v.X, Y: *v.Y}, siteMetres, true
	case v.Lat != nil && v.Lon != nil && v.Pair == nil && !plan:
		return geom.Point{X: *v.Lon, Y: *v.Lat}, latAndLon, true
	}
	return geom.Point{}, siteMetres, false
}

// readPolygons reads the polygons that were decoded at key, and reports their errors.
func (a areaSection) readPolygons(key yamlfile.Key) *rawArea {
	d := &rawArea{at: key.Place()}
	switch {
	case a.Text != "", a.given() && a.Polygons != nil:
		key.Errorf("give only one of file, outline and polygons")
	case a.given():
		d.addPolygon(a.polygonSection, key)
	case len(a.Polygons) == 0:
		key.Key("polygons").Errorf("the list is empty; give each polygon an outline")
	}
	for i, polygon := range a.Polygons {
		d.addPolygon(polygon, key.Key("polygons").Index(i))
	}
	return d
}

func (d *rawArea) addPolygon(p polygonSection, key yamlfile.Key) {
	d.startShape()
	d.addVertices(p.Outline, key.Key("outline"))
	for i, hole := range p.Holes {
		d.addVertices(hole, key.Key("holes").Index(i))
	}
}

func (d *rawArea) addVertices(vertices []vertexSection, key yamlfile.Key) {
	if key.Faulty() || d.count > maxVertices {
		return
	}
	ring, lines := make(geom.Ring, len(vertices)), make([]int, len(vertices))
	for i, v := range vertices {
		p, in, ok := v.point()
		if i == 0 && d.count == 0 {
			d.units = in
		}
		if !ok || in != d.units {
			key.Index(i).Errorf("write every vertex as [x, y] in metres, or every one as {lat: 41.88, lon: -87.63}")
			return
		}
		ring[i], lines[i] = p, key.Index(i).Place().Line
	}
	if err := d.addRing(ring, lines); err != nil {
		key.Errorf("%v", err)
	}
}

type resolvedPolygon struct {
	Outline [][2]geom.Metres   `json:"outline" yaml:"outline,flow"`
	Holes   [][][2]geom.Metres `json:"holes,omitempty" yaml:"holes,omitempty,flow"`
}

// resolvedArea returns the shortest form that loads as exactly the same pieces.
func (s *Spec) resolvedArea() member {
	is := func(other geom.Area) bool { return slices.EqualFunc(s.Area, other, slices.Equal) }
	if _, high := s.Area.Bounds(); is(geom.Rectangle(high.X, high.Y)) && min(high.X, high.Y) >= minSide {
		return member{"area", strconv.FormatFloat(float64(high.X), 'f', -1, 64) + "x" + strconv.FormatFloat(float64(high.Y), 'f', -1, 64)}
	}
	if hull, _ := geom.Hull(positions(s.Nodes)); is(hull) {
		return member{"area", hullArea}
	}
	pairs := func(ring geom.Ring) [][2]geom.Metres {
		return mapSlice(ring, func(p geom.Point) [2]geom.Metres { return [2]geom.Metres{p.X, p.Y} })
	}
	polygons := mapSlice(s.Area.Shapes(), func(shape geom.Shape) resolvedPolygon {
		return resolvedPolygon{Outline: pairs(shape[0]), Holes: mapSlice(shape[1:], pairs)}
	})
	return member{"area", object{{"polygons", polygons}}}
}
