package runfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"saraband/field"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// site resolves the frame, the area, the nodes and the walls. Listed nodes come first,
// since they may set the frame, and generated ones last, since they need the area.
func (l *loader) site(s *Spec) {
	devices := l.catalogue()
	s.Frame = l.statedFrame()
	from, generated := l.givenNodes(s, devices)

	areaKey, hull := l.area(s)
	l.walls(s)
	if generated {
		if hull {
			areaKey.Errorf("generated nodes need an area to lie in, such as 80x80")
		}
		s.Nodes = l.generate(l.root.Key("nodes").Key("generate"), s, devices)
	}
	if l.report.Failed() {
		return
	}
	if l.vacancy(s, devices, hull); len(s.Nodes) == 0 && s.Vacancy != nil {
		if hull {
			areaKey.Errorf("a site without nodes needs an area, such as 80x80 or a GeoJSON file")
		}
		return
	}
	if len(s.Nodes) == 0 {
		l.report.Errorf(from, "no node has a position; each needs x and y in metres, or lat and lon")
		return
	}

	slices.SortFunc(s.Nodes, func(a, b field.Node) int { return cmp.Compare(a.ID, b.ID) })
	if !hull {
		l.warnOfNodesOutside(s, from)
	} else if area, ok := geom.Hull(positions(s.Nodes)); ok {
		s.Area = area
	} else {
		advice := "give --area and a file with its outline"
		if low, high := (geom.Area{positions(s.Nodes)}).Bounds(); min(low.X, low.Y) >= 0 && s.Frame == nil && !geo.CouldBeUTM(low) {
			advice = fmt.Sprintf("give one from 0,0 as its width and height, as in --area %.0fx%.0f", high.X+s.Nodes[0].MaxRadius+1, high.Y+s.Nodes[0].MaxRadius+1)
		}
		l.report.Errorf(from, "the nodes lie on one spot or one line, so they enclose no area; %s", advice)
		return
	}
	for i := range s.Nodes {
		if n := &s.Nodes[i]; l.flags.Sonars != nil {
			n.Beams = cmp.Or(n.Beams, l.flags.Sonars.Beams(n.ID))
		}
	}
	l.checkDensity(s)
	if !l.report.Failed() {
		l.checkFootprints(s, from)
	}
}

// givenNodes fills in the nodes of a file or a list, and returns where they are
// from. It reports whether the nodes are to be generated instead.
func (l *loader) givenNodes(s *Spec, devices catalogue) (from source.Place, generated bool) {
	given, key := l.doc.Nodes, l.root.Key("nodes")
	from = key.Place()
	var rows []nodefile.Row
	options := l.parseOptions()
	switch {
	case l.flags.Nodes != "":
		from = source.Place{Name: l.flags.Nodes}
		rows = l.readRows(from.Name, l.flag("nodes"), options, devices)
	case given.File != "" && given.List != nil, given.Generate != nil && (given.File != "" || given.List != nil):
		key.Errorf("give only one of file, list and generate")
	case given.File != "":
		from = source.Place{Name: l.resolvePath(given.File)}
		rows = l.readRows(from.Name, key, options, devices)
	case given.List != nil:
		rows = l.listedRows(key, options)
	case given.Generate != nil:
		return from, true
	case l.flags.Vacancy != nil:
		return from, false
	case l.file == "":
		l.flag("nodes").Errorf("there are no nodes; name a node file with this flag, or give a run file")
	default:
		key.Errorf("there are no nodes; name a node file here or with --nodes, or write nodes: {generate: {count: 100}}")
	}
	l.chooseGrid(s, rows, from)
	l.warnOfPlanarPositions(rows, options.Units, from)
	l.projectRows(s, rows, from)
	l.fill(s, rows, devices)
	return from, false
}

func (l *loader) readRows(path string, at yamlfile.Key, o nodefile.Options, devices catalogue) []nodefile.Row {
	var rows []nodefile.Row
	f, err := l.open(path, nodefile.Request{Subject: nodefile.Nodes, Limit: nodefile.MaxSize, Options: o})
	if err == nil {
		rows, err = nodefile.Parse(f.Name, f.Data, o, l.report)
	}
	if err != nil {
		at.Errorf("%v", err)
	}
	// A user's file may have a column named device for some other purpose.
	if len(devices.byName) == 0 && slices.ContainsFunc(rows, func(row nodefile.Row) bool { return row.Device != "" }) {
		l.report.Warnf(source.Place{Name: path}, "column \"device\" is ignored, because no run file describes any devices")
		for i := range rows {
			rows[i].Device = ""
		}
	}
	return rows
}

func (l *loader) listedRows(key yamlfile.Key, o nodefile.Options) []nodefile.Row {
	if !key.IsList() {
		key = key.Key("list")
	}
	rows := l.doc.Nodes.List
	for i := range rows {
		item := key.Index(i)
		rows[i].At, rows[i].Garbled = item.Place(), item.Faulty()
		rows[i].Class = field.Class(strings.ToLower(string(rows[i].Class)))
		rows[i].CRS = o.CRS
		if row := &rows[i]; o.Units == nodefile.Degrees && row.Lat == nil && row.Lon == nil {
			row.Lon, row.Lat, row.X, row.Y = (*geo.Degrees)(row.X), (*geo.Degrees)(row.Y), nil, nil
		}
	}
	nodefile.Check(rows, l.report)
	return rows
}

// maxUnknownDevices bounds the cost of suggesting spellings.
const maxUnknownDevices = 25

// fill makes nodes of rows, and lists those that have no position.
func (l *loader) fill(s *Spec, rows []nodefile.Row, devices catalogue) {
	s.Nodes = make([]field.Node, 0, len(rows))
	l.places = make(map[field.NodeID]source.Place, len(rows))
	reported := map[string]bool{}
	for _, row := range rows {
		if row.X == nil || row.Y == nil {
			s.LeftOut = append(s.LeftOut, LeftOut{ID: row.ID, File: row.At.Name, Line: row.At.Line})
			continue
		}
		t, known := devices.resolve(row.Device, row.Traits)
		if !known && !reported[row.Device] && len(reported) < maxUnknownDevices {
			reported[row.Device] = true
			row.Errorf(l.report, "device: %s", devices.unknown(row.Device))
		}
		l.warnOfBeams(t, row.At)
		l.places[row.ID] = row.At
		s.Nodes = append(s.Nodes, t.place(row.ID, geom.Point{X: *row.X, Y: *row.Y}))
	}
}

// parseOptions resolves the settings that say how to parse the nodes.
func (l *loader) parseOptions() nodefile.Options {
	o := nodefile.Options{Columns: l.columns(), GDAL: !l.untrusted}
	if units, at := l.option("frame", l.doc.Frame.Units); strings.EqualFold(units, "meters") {
		o.Units = nodefile.Metres
	} else if units != "" {
		o.Units = oneOf(units, at, nodefile.Metres, nodefile.Degrees)
	}
	if mark, at := l.option("decimal", l.doc.Decimal); mark != "" {
		o.Decimal = map[string]string{"point": ".", "comma": ","}[oneOf(mark, at, "point", "comma")]
	}
	if name, at := l.option("crs", l.doc.CRS); name != "" {
		if o.CRS = geo.ParseEPSG(name); o.CRS.NearWGS84() {
			o.CRS, o.Units = 0, cmp.Or(o.Units, nodefile.Degrees)
		} else if !o.CRS.InMetres() {
			at.Errorf("expected the code of a UTM zone or a national grid in metres, such as EPSG:32633, found %s", source.Quote(name))
		}
	}
	return o
}

// columns returns the columns that the flag names, or else the run file.
func (l *loader) columns() nodefile.ColumnMap {
	naming := nodefile.ColumnMap{}
	if l.flags.Columns == "" {
		for _, what := range slices.Sorted(maps.Keys(l.doc.Columns)) {
			if err := naming.Set(what, l.doc.Columns[what]); err != nil {
				l.root.Key("columns").Key(what).Errorf("%v", err)
			}
		}
		return naming
	}
	var parts []string
	for part := range strings.SplitSeq(l.flags.Columns, ",") {
		if len(parts) > 0 && strings.HasPrefix(part, " ") && !strings.Contains(part, "=") { // a name such as "Range, m"
			parts[len(parts)-1] += "," + part
		} else {
			parts = append(parts, part)
		}
	}
	for _, part := range parts {
		if what, name, ok := strings.Cut(part, "="); !ok {
			l.flag("columns").Errorf("expected pairs such as id=tag,x=east,y=north, found %s", source.Quote(part))
		} else if err := naming.Set(what, name); err != nil {
			l.flag("columns").Errorf("%v", err)
		}
	}
	return naming
}
