package nodefile

import (
	"cmp"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"saraband/internal/yamlfile/source"
)

// kml converts a KML file, or the one in a KMZ that has what is wanted, to GeoJSON.
func (c *converter) kml(files []File) (File, error) {
	if c.Subject == Nodes && c.Units == Metres {
		return File{}, c.errorf("KML is in latitude and longitude, but the frame is stated as metres; remove that setting")
	}
	var found File
	var fitting []string
	link := false
	for _, f := range files {
		stem := strings.TrimSuffix(path.Base(f.Name), path.Ext(f.Name))
		k := kmlReader{converter: c}
		if len(files) > 1 {
			k.names[0] = stem
		}
		if err := walkXML(f.Data, k.start, k.end); err != nil {
			return File{}, err.in(f.Name)
		}
		if k.fits {
			found, fitting = File{Name: f.Name, Data: k.out.collection(""), Degrees: true}, append(fitting, stem)
		}
		link = link || k.link && len(files) == 1
	}
	const linkAdvice = "its NetworkLink is not followed; save the linked places in the file itself"
	switch {
	case len(fitting) > 1:
		whole := converter{Request: c.Request, path: c.path}
		_, err := whole.choose("KML file in it", nil, fitting)
		return File{}, err
	case fitting == nil && link:
		return File{}, c.errorf("the file has no %s, and %s", c.Subject, linkAdvice)
	case fitting == nil && c.part != "":
		return File{}, c.errorf("no folder or placemark named %s has %s", source.Quote(c.part), c.Subject)
	case fitting == nil:
		return File{}, c.errorf("no placemark has %s; draw %s", c.Subject, [...]string{"each node as a placemark", "the area as a polygon, not a path", "each wall as a path"}[c.Subject])
	case link:
		c.report.Warnf(source.Place{Name: c.path}, linkAdvice)
	}
	return found, nil
}

type kmlReader struct {
	*converter
	out        jsonWriter
	names      [maxDepth + 1]string // of the open folders and placemark, by depth
	data       []property
	shapes     []kmlShape
	fits, link bool
}

// A kmlShape is a geometry, with its GeoJSON type and its coordinates elements.
type kmlShape struct {
	kind  string
	rings []record // each has one cell
}

var kmlKinds = map[string]string{"point": "Point", "linestring": "LineString", "polygon": "Polygon", "linearring": "Polygon", "track": "Track"}

func (k *kmlReader) start(e *element) *fatalError {
	name := e.path[len(e.path)-1]
	k.names[len(e.path)] = ""
	switch {
	case name == "placemark":
		k.data, k.shapes = nil, nil
	case name == "networklink":
		k.link = true
	case e.is("extendeddata", "data"), name == "simpledata":
		k.data = append(k.data, property{name: e.attribute("name")})
	case kmlKinds[name] != "" && !slices.Contains(e.path[:len(e.path)-1], "polygon"):
		k.shapes = append(k.shapes, kmlShape{kind: kmlKinds[name]})
	}
	if len(k.data) > maxColumns || len(k.shapes) > MaxNodes {
		return tooMany(e.line)
	}
	return nil
}

func (k *kmlReader) end(e *element) *fatalError {
	switch {
	case e.is("name") && len(e.path) > 1:
		k.names[len(e.path)-1] = e.value()
	case (e.is("data", "value") || e.is("simpledata")) && k.data != nil:
		k.data[len(k.data)-1].value = e.value()
	case e.is("coordinates") && k.shapes != nil:
		shape := &k.shapes[len(k.shapes)-1]
		at := len(shape.rings)
		if slices.Contains(e.path, "outerboundaryis") {
			at = 0
		}
		shape.rings = slices.Insert(shape.rings, at, record{line: e.line, cells: []string{string(e.text)}})
	case e.is("placemark"):
		if k.part == "" || slices.ContainsFunc(k.names[:len(e.path)+1], func(name string) bool { return strings.EqualFold(name, k.part) }) {
			return k.placemark(e.line, k.names[len(e.path)])
		}
	}
	return nil
}

// placemark writes a feature for each geometry. One without any is a node without a position.
func (k *kmlReader) placemark(line int, name string) *fatalError {
	if !slices.ContainsFunc(k.data, func(p property) bool { return normaliseName(p.name) == "name" && p.value != "" }) {
		k.data = append(slices.DeleteFunc(k.data, func(p property) bool { return normaliseName(p.name) == "name" }), property{"name", name})
	}
	if k.Subject != Nodes {
		k.data = nil
	}
	if k.shapes == nil {
		k.out.feature(line, k.data)
		k.out.WriteString("null}")
	}
	for _, shape := range k.shapes {
		k.out.feature(line, k.data)
		k.fits = k.fits || k.Subject.uses(shape.kind)
		var err *fatalError
		if k.Subject.uses(shape.kind) {
			err = k.geometry(shape)
		} else { // the readers skip it, so it needs no coordinates
			k.out.WriteString(`{"type":"` + strings.Replace(shape.kind, "Track", "LineString", 1) + `","coordinates":[]}}`)
		}
		if err != nil {
			return fatalf(cmp.Or(err.line, line), "placemark %s: %s", source.Quote(name), err.text)
		}
		if k.out.Len() > 2*k.Limit {
			return tooMany(line)
		}
	}
	return nil
}

// kmlTuple matches a position. People put spaces after its commas, and Google Earth lets them.
var kmlTuple = regexp.MustCompile(`[^\s,]*(?:\s*,[ \t]*[^\s,]*)+|\S+`)

func (k *kmlReader) geometry(shape kmlShape) *fatalError {
	if shape.kind != "Polygon" && len(shape.rings) > 1 {
		return fatalf(shape.rings[1].line, "a %s has one coordinates element; put several in a MultiGeometry", shape.kind)
	}
	w := &k.out
	outer, inner := shape.kind == "Polygon" || shape.rings == nil, shape.kind != "Point"
	bracket := func(wanted bool, text string) {
		if wanted {
			w.WriteString(text)
		}
	}
	w.WriteString(`{"type":"` + shape.kind + `","coordinates":`)
	bracket(outer, "[")
	for i, ring := range shape.rings {
		bracket(i > 0, ",")
		bracket(inner, "[")
		count, line := 0, ring.line
		for text := ring.cells[0]; ; count++ {
			span := kmlTuple.FindStringIndex(text)
			if span == nil {
				break
			}
			line += strings.Count(text[:span[1]], "\n")
			position, ok := kmlPosition(text[span[0]:span[1]])
			if !ok || count > 0 && !inner {
				return fatalf(line, "expected a longitude and a latitude, such as 8.54,47.37, found %s", source.Quote(strings.TrimSpace(text)))
			}
			bracket(count > 0, ",")
			w.at(line, position)
			text = text[span[1]:]
		}
		bracket(count == 0 && !inner, "[]")
		bracket(inner, "]")
	}
	bracket(outer, "]")
	w.WriteString("}}")
	return nil
}

// kmlPosition converts longitude,latitude[,height] to GeoJSON.
func kmlPosition(tuple string) (string, bool) {
	parts := strings.SplitN(strings.TrimRight(tuple, ", \t"), ",", 4)
	if len(parts) < 2 || len(parts) > 3 {
		return "", false
	}
	for i, part := range parts[:2] {
		value, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || math.IsNaN(value) || math.Abs(value) > 360 {
			return "", false
		}
		parts[i] = strconv.FormatFloat(value, 'g', -1, 64)
	}
	return "[" + parts[0] + "," + parts[1] + "]", true
}
