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
	// hullArea asks outright for the default area.
	hullArea = "hull"
	// shortestSide keeps an area well above geom.Margin.
	shortestSide geom.Metres = 0.001
)

var rectangle = regexp.MustCompile(`^([\d.]+) *m? *[x×*] *([\d.]+) *m?$`)

// area resolves any form of area but the hull, which has to wait for the nodes.
// Given nodes come before it, as they may fix the frame that polygons need.
func (l *loader) area(s *Spec) (at yamlfile.Key, hull bool) {
	text, at := pick(l.flags.Area, l.flag("area"), l.doc.Area.Text, l.root.Key("area"))
	if d, drawn := l.drawing(text, at); !drawn {
		s.Area, hull = parseArea(text, at)
	} else if !l.report.Failed() {
		s.Area = l.cut(d, s)
	}
	return at, hull
}

// drawing reads the area's polygons, if it has any. It is nil after a fault.
func (l *loader) drawing(path string, key yamlfile.Key) (_ *drawing, drawn bool) {
	given := l.doc.Area
	switch {
	case l.flags.Area == "" && (given.given() || given.Polygons != nil):
		return given.drawing(key), true
	case !namesFile(path):
		return nil, false
	case l.flags.Area == "":
		if path = l.beside(path); path == "" {
			return nil, true
		}
	}
	var d *drawing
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

// namesFile tells a path from a size, even from a mistyped one.
func namesFile(text string) bool {
	return extension.MatchString(text) || strings.ContainsAny(text, "/"+string(filepath.Separator))
}

// parseArea returns nil for the hull, and after a fault.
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
		if size[i] = geom.Metres(length); err != nil || size[i] < shortestSide || size[i] > field.MaxCoordinate {
			at.Errorf("each side must be from %g to %g m, not %s", shortestSide, field.MaxCoordinate, source.Quote(side))
			return nil, false
		}
	}
	return geom.Rectangle(size[0], size[1]), false
}

func positions(nodes []field.Node) []geom.Point {
	points := make([]geom.Point, len(nodes))
	for i, n := range nodes {
		points[i] = n.Position
	}
	return points
}

func (l *loader) warnOfOutsiders(s *Spec, from source.Place) {
	if outside := s.Area.Outside(positions(s.Nodes)); len(outside) > 0 {
		low, high := s.Area.Bounds()
		l.report.Warnf(from, "%d of %d nodes lie outside the area, which spans %s to %s; the first is %q",
			len(outside), len(s.Nodes), coordinates(low, nil), coordinates(high, nil), s.Nodes[outside[0]].ID)
	}
}
