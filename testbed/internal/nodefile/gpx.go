package nodefile

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"saraband/internal/yamlfile/source"
)

// gpx makes a record of each waypoint. Its cells are lat and lon, and the
// elements in it or in its extensions, where GIS tools put a layer's fields.
func (r *reader) gpx(text string) (table, *fatalError) {
	if at := longTag(text); at >= 0 {
		return table{}, fatalf(source.PlaceOf(r.name, text, at).Line, "an XML tag has more than %d attributes", maxColumns)
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, utf8 io.Reader) (io.Reader, error) { return utf8, nil }

	r.Columns = r.Columns.withPosition(geographic, "lon", "lat")
	b := r.newBuilder()
	var path []string // of the open elements
	var content []byte
	for b.err == nil {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			cause := err.Error()
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				line, cause = syntax.Line, syntax.Msg
			}
			return table{}, fatalf(line, "not valid XML: %.100s; check that each tag is closed, and write & as &amp;", cause)
		}
		switch token := token.(type) {
		case xml.StartElement:
			path, content = append(path, strings.ToLower(token.Name.Local)), content[:0]
			switch {
			case path[0] != "gpx":
				return table{}, fatalf(line, "this is XML of the kind %s, not GPX; export the nodes as GPX, GeoJSON or CSV", source.Quote(token.Name.Local))
			case len(path) > maxDepth:
				return table{}, tooDeep(line)
			case len(path) == 2 && path[1] == "wpt":
				b.waypoint(line, token.Attr)
			}
		case xml.CharData:
			if isField(path) {
				content = append(content, token...)
			}
		case xml.EndElement:
			if isField(path) {
				b.set(token.Name.Local, strings.TrimSpace(string(content)))
			}
			path = path[:len(path)-1]
		}
	}
	if len(b.table.records) == 0 {
		return table{}, fatalf(0, "the file has no waypoints (wpt), and the points of tracks and routes are not nodes; mark each node as a waypoint")
	}
	return b.table, b.err
}

func (b *builder) waypoint(line int, attributes []xml.Attr) {
	b.begin(line)
	for _, name := range []string{"lat", "lon"} {
		cell := ""
		if i := slices.IndexFunc(attributes, func(a xml.Attr) bool { return strings.EqualFold(a.Name.Local, name) }); i >= 0 {
			cell = strings.TrimSpace(attributes[i].Value)
		}
		b.set(name, cell)
	}
}

// isField reports whether the element at path is one of a waypoint's cells.
func isField(path []string) bool {
	if len(path) < 3 || path[1] != "wpt" || geographic.has(column(path[len(path)-1])) {
		return false
	}
	if path[2] == "extensions" {
		return len(path) == 4
	}
	return len(path) == 3
}

// longTag returns the offset of a tag with too many attributes, or -1. The XML decoder
// would hold them all in memory before it returned the tag.
func longTag(text string) int {
	start, attributes := -1, 0
	for i := range len(text) {
		switch {
		case text[i] == '<':
			start, attributes = i, 0
		case text[i] == '=' && start >= 0 && !strings.HasPrefix(text[start:], "<!"):
			attributes++
			if attributes > maxColumns {
				return start
			}
		}
	}
	return -1
}
