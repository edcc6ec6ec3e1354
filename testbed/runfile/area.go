package runfile

import (
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"saraband/field"
	"saraband/field/geom"
	"saraband/internal/say"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
)

const (
	// hullArea names the default area, the convex hull of the nodes.
	hullArea = "hull"
	// minSide keeps an area well above geom.Margin.
	minSide geom.Metres = 0.001
)

var rectangle = regexp.MustCompile(`^([\d.]+) *m? *[x×*] *([\d.]+) *m?$`)

// area resolves every form of area except the hull, which needs the nodes. Listed
// nodes must be read first, since they may set the frame that polygons need.
func (l *loader) area(s *Spec) (at yamlfile.Key, hull bool) {
	text, at := l.option("area", l.doc.Area.Text)
	if d, hasPolygons := l.readPolygons(text, at, s); !hasPolygons {
		s.Area, hull = parseArea(text, at)
	} else if !l.report.Failed() {
		s.Area = l.buildArea(d, s)
	}
	return at, hull
}

// readPolygons reads the area's polygons, if it has any. They are nil after an error.
func (l *loader) readPolygons(path string, key yamlfile.Key, s *Spec) (_ *drawing, hasPolygons bool) {
	given := l.doc.Area
	switch {
	case l.flags.Area == "" && (given.given() || given.Polygons != nil):
		return given.readPolygons(key), true
	case !isPath(path):
		return nil, false
	}
	return l.readDrawing(l.locate(path, l.flags.Area, ""), key, ofArea, s), true
}

var extension = regexp.MustCompile(`\.[a-zA-Z]\w*(#.*)?$`)

// isPath distinguishes a path from a size, even a mistyped one.
func isPath(text string) bool {
	return extension.MatchString(text) || strings.ContainsAny(text, "/"+string(filepath.Separator))
}

// parseArea returns nil for the hull, and after an error.
func parseArea(text string, at yamlfile.Key) (_ geom.Area, hull bool) {
	clean := strings.ToLower(strings.TrimSpace(text))
	if clean == "" || clean == hullArea {
		return nil, true
	}
	sides := rectangle.FindStringSubmatch(clean)
	if sides == nil {
		at.Errorf("expected WIDTHxHEIGHT in metres, such as 80x80, or hull, or a .geojson file, found %s", source.Quote(text))
		return nil, false
	}
	var size [2]geom.Metres
	for i, side := range sides[1:] {
		length, err := strconv.ParseFloat(side, 64)
		size[i] = geom.Metres(length)
		if err != nil || size[i] < minSide || size[i] > field.MaxCoordinate {
			at.Errorf("each side must be from %g to %g m, not %s", minSide, field.MaxCoordinate, source.Quote(side))
			return nil, false
		}
	}
	return geom.Rectangle(size[0], size[1]), false
}

func positions(nodes []field.Node) []geom.Point {
	return mapSlice(nodes, func(n field.Node) geom.Point { return n.Position })
}

func (l *loader) warnOfNodesOutside(s *Spec, from source.Place) {
	if outside := s.Area.Outside(positions(s.Nodes)); len(outside) > 0 {
		low, high := s.Area.Bounds()
		l.report.Warnf(from, "%d of %s %s outside the area, which spans %s to %s; the first is %q",
			len(outside), say.Count(len(s.Nodes), "node"), say.Agree(len(outside), "lies", "lie"), formatPoint(low, nil), formatPoint(high, nil), s.Nodes[outside[0]].ID)
	}
}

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

// Want describes a vertex to a user who has left out a pair of brackets.
func (vertexSection) Want() string {
	return "a vertex such as [3, 4], in a line or ring such as [[0, 0], [3, 4]]"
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
func (a areaSection) readPolygons(key yamlfile.Key) *drawing {
	d := &drawing{subject: ofArea, at: key.Place()}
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

func (d *drawing) addPolygon(p polygonSection, key yamlfile.Key) {
	d.startShape()
	d.addVertices(p.Outline, key.Key("outline"))
	for i, hole := range p.Holes {
		d.addVertices(hole, key.Key("holes").Index(i))
	}
}

func (d *drawing) addVertices(vertices []vertexSection, key yamlfile.Key) {
	if key.Faulty() || d.count > d.subject.limit {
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
