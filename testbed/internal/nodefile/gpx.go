package nodefile

import "saraband/internal/yamlfile/source"

// gpx makes a record of each waypoint. Its cells are lat and lon, and the
// elements in it or in its extensions, where GIS tools put a layer's fields.
func (r *reader) gpx(text string) (table, *fatalError) {
	r.Columns = r.Columns.withPosition(geographic, "lon", "lat")
	b := r.newBuilder()
	err := walkXML(text, func(e *element) *fatalError {
		switch {
		case e.path[0] != "gpx":
			return fatalf(e.line, "this is XML of the kind %s, not GPX, KML or a Cooja simulation; export the nodes as GPX, GeoJSON or CSV", source.Quote(e.Name.Local))
		case len(e.path) == 2 && e.is("wpt"):
			b.begin(e.line)
			b.set("lat", e.attribute("lat"))
			b.set("lon", e.attribute("lon"))
		}
		return b.err
	}, func(e *element) *fatalError {
		if isField(e.path) {
			b.set(e.Name.Local, e.value())
		}
		return b.err
	})
	if err == nil && len(b.table.records) == 0 {
		err = fatalf(0, "the file has no waypoints (wpt), and the points of tracks and routes are not nodes; mark each node as a waypoint")
	}
	return b.table, err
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
