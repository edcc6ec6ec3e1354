package runfile

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"saraband/field"
	"saraband/field/geom"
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
	if d, hasPolygons := l.readPolygons(text, at); !hasPolygons {
		s.Area, hull = parseArea(text, at)
	} else if !l.report.Failed() {
		s.Area = l.buildArea(d, s)
	}
	return at, hull
}

// readPolygons reads the area's polygons, if it has any. They are nil after an error.
func (l *loader) readPolygons(path string, key yamlfile.Key) (_ *rawArea, hasPolygons bool) {
	given := l.doc.Area
	switch {
	case l.flags.Area == "" && (given.given() || given.Polygons != nil):
		return given.readPolygons(key), true
	case !isPath(path):
		return nil, false
	case l.flags.Area == "":
		path = l.resolvePath(path)
		if path == "" {
			return nil, true
		}
	}
	var d *rawArea
	data, err := source.ReadString(path, maxAreaFileSize)
	if err == nil {
		d, err = parseGeoJSON(path, data, l.report)
	}
	if err != nil {
		key.Errorf("%v", err)
	}
	return d, true
}

var extension = regexp.MustCompile(`\.[a-zA-Z]\w*$`)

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
		l.report.Warnf(from, "%d of %d nodes lie outside the area, which spans %s to %s; the first is %q",
			len(outside), len(s.Nodes), formatPoint(low, nil), formatPoint(high, nil), s.Nodes[outside[0]].ID)
	}
}
