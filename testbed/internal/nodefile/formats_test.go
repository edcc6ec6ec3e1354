package nodefile

import (
	"runtime"
	"strings"
	"testing"

	"saraband/field"
	"saraband/internal/input"
	"saraband/internal/yamlfile/source"
)

func feature(properties, coordinates string) string {
	return `{"type": "Feature", "properties": {` + properties + `}, "geometry": {"type": "Point", "coordinates": [` + coordinates + `]}}`
}

func collection(crs string, features ...string) string {
	if crs != "" {
		crs = `, "crs": {"type": "name", "properties": {"name": "` + crs + `"}}`
	}
	return "{\"type\": \"FeatureCollection\", \"features\": [\n" + strings.Join(features, ",\n") + "\n]" + crs + "}"
}

var (
	jsonForms = map[string]string{
		"list":           `[{"id": "007", "x": 1.5, "y": 2}, null, {"y": 4.250, "x": -3e0, "id": 0E1}, {"id": "c"}]`,
		"under one key":  `{"v": 2, "tags": ["a"], "rows": [{"uid": "f", "network_address": "007", "x": "1.5", "y": " 2"}, {"network_address": "0E1", "x": "-3", "y": "4,25"}, {"network_address": "c", "x": " ", "y": " "}]}`,
		"keyed by id":    `{"007": {"x": 1.5, "y": 2, "name": "]\"}"}, "\u0030E1": {"x": -3, "y": 4.25}, "c": {"x": "-", "y": "-"}}`,
		"keyed, wrapped": `{"data": {"lab": {"007": [1.5, 2], "0E1": [-3, 4.25], "c": null}}}`,
		"nested":         `[{"name": "007", "pos": {"x": 1.5, "y": 2, "id": 9}, "speed": {"x": 7}}, {"name": "0E1", "pos": {"x": -3, "y": 4.25}}, {"name": "c", "pos": null}]`,
		"lax":            "```json\n// [a]\n[{\"id\": \"007\", \"x\": 1.5, \"y\": 2, \"z\": NaN, \"url\": \"//#,]\"}, /* \" */ {\"id\": \"0E1\", \"x\": -3, \"y\": 4.25,},\n{\"id\": \"c\"}, # last\n]\n```\n",
		"a line each":    "{\"id\": \"007\", \"x\": 1.5, \"y\": 2}\r\n{\"id\": \"0E1\", \"x\": -3, \"y\": 4.25}\n\n{\"id\": \"c\"}\n",
		"projected":      collection("urn:ogc:def:crs:EPSG::32632", feature(`"id": "007", "lat": 1, "lon": 1`, "1.5, 2, 9"), feature(`"id": "0E1", "x": 8`, "-3, 4.25"), feature(`"id": "c"`, "")),
	}
	geoForms = map[string]string{
		"geojson":     collection("", feature(`"id": null, "name": "gate", "x": 1, "y": 1`, "8.5, 47.25"), feature(`"name": "é&"`, "-8, -47")),
		"crs84":       collection("urn:ogc:def:crs:OGC:1.3:CRS84", feature(`"Name": "gate"`, "8.5, 47.25"), feature(`"Name": "é&"`, "-8, -47")),
		"4326":        collection("EPSG:4326", feature(`"id": "gate"`, "8.5, 47.25"), feature(`"id": "é&"`, "-8, -47")),
		"feature ids": `[{"type": "Feature", "id": "gate", "geometry": {"type": "MultiPoint", "coordinates": [[8.5, 47.25]]}}, {"id": "é&", "type": "Feature", "properties": null, "geometry": {"coordinates": ["-8", "-47"], "type": "Point"}}]`,
		"json":        `{"site": {"lat": 1, "lon": 1, "nodes": [{"id": "gate", "location": {"lat": 47.25, "lng": 8.5}}, {"id": "é&", "location": {"lat": -47, "lng": -8}}]}}`,
		"gpx": `<?xml version="1.0" encoding="UTF-16"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><name>site</name></metadata>
<wpt lon="8.5" lat="47.25"><ele>4</ele><name> gate </name><link href="a"><text>b</text></link><link href="c"/></wpt>
<!-- <wpt lat="1" lon="1"/> --><wpt lat="-47" lon="-8"><name>&#233;<![CDATA[&]]></name></wpt><trk><name>walk</name><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>`,
		"gpx, Mac": "<?xml version='1.0' encoding='macintosh'?><gpx><wpt lat='47.25' lon='8.5'><name>gate</name></wpt><wpt lat='-47' lon='-8'><name>\x8e&amp;</name></wpt></gpx>",
	}
)

func TestFormats(t *testing.T) {
	for want, forms := range map[string]map[string]string{"007 1.5 2|0E1 -3 4.25|c": jsonForms, "gate @47.25 8.5|é& @-47 -8": geoForms} {
		for name, text := range forms {
			if rows, warnings, err := read(text); rows != want || warnings != "" || err != nil {
				t.Errorf("%s: got %q, warnings %q, %v", name, rows, warnings, err)
			}
		}
	}
}

func columnMap(t *testing.T, pairs ...string) ColumnMap {
	t.Helper()
	n := ColumnMap{}
	for _, columnPair := range pairs {
		what, name, _ := strings.Cut(columnPair, "=")
		if err := n.Set(what, name); err != nil {
			t.Fatal(err)
		}
	}
	return n
}

// Each case wants its rows, or a part of its warning or error.
func TestOptionsAndMessages(t *testing.T) {
	named := func(pairs ...string) Options { return Options{Columns: columnMap(t, pairs...)} }
	point, polygon := feature(`"id": "a"`, "10, 20"), `{"type": "Feature", "geometry": {"type": "Polygon", "coordinates": []}}`
	for _, c := range []struct {
		text                   string
		o                      Options
		rows, warning, problem string
	}{
		{text: "Survey\nid,Tag,E,N,x,y,class\n1,a,2,3,8,9,pole", o: named("id=tag", "x=E", "y=N", "class=-"), rows: "a 2 3"},
		{text: "id,lat,lon,geodeticDatum\na,47,8,NAD27", problem: "hundreds of metres from WGS 84"},
		{text: "id,lat,lon,crs\na,47,8,EPSG:4230", problem: "install GDAL"},
		{text: "id,x,y,crs\na,500000,9,NAD27 / UTM zone 17N", problem: "positions are on NAD27"},
		{text: "id,lat,lon,original_datum\na,47,8,ED50", rows: "a @47 8", warning: "give --columns 'datum=original_datum'"},
		{text: "id,lat,lon,Datum,crs\na,47,8,1.2.2025,EPSG:6318", rows: "a @47 8"},
		{text: "id,x,y,datum\na,1,2,NAD27", rows: "a 1 2"},
		{text: "id,lat,lon,datum\na,47,8,WGS84", rows: "a @47 8"},
		{text: "id,x,y,B,L\na,1,2,47,8", o: named("lat=B", "lon=L"), rows: "a @47 8"},
		{text: "5 6 7 8\n1 2 3 4", o: named("id=4", "x=1", "y=2"), rows: "8 5 6|4 1 2"},
		{text: "a,47,8", o: named("id=1", "lat=2", "lon=3"), rows: "a @47 8"},
		{text: `[{"id": "a", "at": [47, 8, 0]}]`, o: named("lat=at.1", "lon=at.2"), rows: "a @47 8"},
		{text: "id,x,y\na,1,2", o: named("id=tag"), problem: `f:1: there is no column "tag" to give id; the columns are "id", "x", "y"`},
		{text: "id,x,y\na,1,2", o: named("x=E", "y=N"), problem: `no header has the columns x="E",y="N"`},
		{text: "id,x,y\na,1,2", o: named("x=2", "y=3"), problem: "give the columns by name"},
		{text: "E (ft),N (ft)\n1,2", o: named("x=E (ft)", "y=N (ft)"), rows: "n1 0.3048 0.6096"},
		{text: "id,X,Y\na,8,47", o: Options{Units: Degrees}, rows: "a @47 8"},
		{text: "id,x,y,lat,lon\na,1,2,3,4", o: Options{Units: Degrees}, rows: "a @3 4"},
		{text: "a,8,47", o: Options{Units: Degrees}, problem: "either latitude or longitude may come first"},
		{text: "lat,lon\n1,2", o: Options{Units: Metres}, problem: "the frame is stated as metres"},
		{text: "x;y\n1,840;2.125", o: Options{Decimal: ","}, rows: "n1 1.84 2125"},
		{text: "x;y\n1,840;2.125", o: Options{Decimal: "."}, rows: "n1 1840 2.125"},

		{text: `[{"x": 1.840, "y": "2.000,5"}]`, rows: "n1 1.84 2000.5"},
		{text: `{"id": "a", "x": 1, "y": 2}`, rows: "a 1 2"},
		{text: `{"0": {"id": "a", "x": 1, "y": 2}}`, rows: "a 1 2"},
		{text: `{"sinks": [{"x": 0, "y": 0}], "nodes": [{"x": 1, "y": 2}]}`, rows: "n1 1 2", warning: `those under "nodes"`},
		{text: `{"a": {"x": 1, "y": 2}, "b": "3,4"}`, rows: "a 1 2", warning: `such as "b"`},
		{text: `{"east": [{"x": 0, "y": 0}], "west": [{"x": 1, "y": 2}]}`, problem: `under each of "east", "west"`},
		{text: `{"a": {"x": 1, "y": 2}, "more": {"b": {"x": 1, "y": 2}}}`, problem: "under each of"},
		{text: `{"x": [1, 2], "y": [3, 4]}`, problem: "each node must be an object"},
		{text: `[{"tag": "a", "e": 1, "n": 2}]`, problem: `none of the keys "tag", "e", "n" gives a position`},
		{text: "{\"a\": {\"x\": 1, \"y\": 2},\n\"a\": {\"x\": 1, \"y\": 2}}", problem: `f:2: id: "a" is already used on line 1`},
		{text: `[{"x": 1, "y": 2}, {"x": true, "y": 2}]`, problem: `f:1: node 2 in the file: x: "true" is not a number`},
		{text: "[{\"x\": 1, \"y\": 2},\n{\"x\": [1], \"y\": {\"m\": 2}}]", problem: `f:2: x: "[1]" is not a number`},
		{text: `[{"x": 1, "y": 2, "x": 3}]`, problem: `has "x" twice`},
		{text: "/*\n*/[\n{\"x\": NaN, \"y\": -Infinity}]", problem: "f:3: y: \"-Infinity\" is not a number"},
		{text: "\n[\n{'x': 1}]", problem: "f:3: not valid JSON"},
		{text: "[{\"x\": 1, \"y\": 2},\n{\"x\"", problem: "f:2: not valid JSON"},
		{text: "[{\"x\": 1, \"y\": 2}]\n]", problem: "f:2: not valid JSON"},
		{text: "[]", problem: "there are no nodes"},

		{text: collection("", point), o: Options{Units: Metres}, rows: "a 10 20"},
		{text: collection("", point, polygon), rows: "a @20 10", warning: "f:3: lines and polygons are not nodes"},
		{text: collection("", feature(`"e": 1, "n": 2`, "10, 20")), o: named("x=e", "y=n", "id=-"), rows: "n1 1 2"},
		{text: collection("EPSG:2263", point), o: Options{Units: Metres}, rows: "a 10 20"},
		{text: collection("EPSG:2263", point), problem: `f:3: the unit of the crs "EPSG:2263" is not known`},
		{text: collection("urn:ogc:def:crs:EPSG::3857", point), o: Options{Units: Metres}, problem: "Mercator"},
		{text: collection("EPSG:27700", point), o: Options{Units: Degrees}, problem: "is in metres"},
		{text: collection("", `{"type": "Feature", "crs": {"type": "EPSG", "properties": {"code": 27700}}}`), problem: "a crs of its own"},
		{text: collection("", point, feature("", "448251, 4636000")), problem: "f:3: lat, lon"},
		{text: collection("", feature("", "[1, 2]")), problem: "f:2: expected coordinates"},
		{text: collection("", polygon), problem: "has no points"},

		{text: "<gpx><wpt lat='1' lon='2'><name>a</name><extensions><ogr:id>b</ogr:id></extensions></wpt></gpx>", rows: "b @1 2"},
		{text: "<gpx>\n<wpt lat='1' lon='2'/>\n<wpt lat='NaN' lon='2'/></gpx>", problem: "f:3: lat: is missing"},
		{text: "<gpx>\n<wpt lat='1' lon='2'>\n</gpx>", problem: "f:3: not valid XML"},
		{text: "<gpx><rte><rtept lat='1' lon='2'/></rte></gpx>", problem: "no waypoints"},
		{text: "<svg/>", problem: `"svg", not GPX`},
		{text: `<!DOCTYPE gpx [<!ENTITY a "b">]><gpx><wpt lat="1" lon="2"><name>&a;</name></wpt></gpx>`, problem: "not valid XML"},
	} {
		rows, warnings, err := readWith(c.text, c.o)
		if c.problem != "" && (!input.IsBad(err) || !strings.Contains(err.Error(), c.problem)) || c.problem == "" && err != nil ||
			rows != c.rows || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s\ngot %q, warnings %q, %v", c.text, rows, warnings, err)
		}
	}
}

// A refusal allocates a few copies of the text, and no more.
func TestLimits(t *testing.T) {
	const node = `{"id": "a", "x": 1, "y": 2}`
	for _, c := range [][2]string{
		{strings.Repeat("[", 1e6), "32 levels"},
		{"<gpx>" + strings.Repeat("<a>", 1e6), "32 levels"},
		{"[" + strings.Repeat(node+",", MaxNodes) + node + "]", "200000 nodes"},
		{strings.Repeat(node+"\n", MaxNodes+1), "200000 nodes"},
		{`{"type": "FeatureCollection", "features": [` + strings.Repeat(node+",", MaxNodes) + node + "]}", "200000 nodes"},
		{"<gpx><wpt" + strings.Repeat(" a='1'", 1e6) + "/></gpx>", "1000 attributes"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := read(c[0])
		runtime.ReadMemStats(&after)
		if !input.IsBad(err) || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.30q: got %v, want %q", c[0], err, c[1])
		}
		if copies := (after.TotalAlloc - before.TotalAlloc) / uint64(len(c[0])); copies > 8 {
			t.Errorf("%.30q: allocated %d times its size", c[0], copies)
		}
	}
	if _, _, err := read("<gpx>" + strings.Repeat("<wpt/>", MaxNodes+1) + "</gpx>"); !strings.Contains(err.Error(), "200000 nodes") {
		t.Error(err)
	}
}

// checkAccepted holds that what is accepted is whole, has its lines, and can be
// written and read back.
func checkAccepted(t *testing.T, data []byte) {
	var report source.Report
	rows, err := Parse("f", string(data), Options{}, &report)
	if err != nil || report.Failed() {
		return
	}
	var nodes []field.Node
	for _, row := range rows {
		if row.At.Line < 1 || row.At.Line > len(data) || (row.X == nil) != (row.Y == nil) || (row.Lat == nil) != (row.Lon == nil) {
			t.Fatalf("accepted %+v", row)
		}
		n := field.Node{ID: row.ID, MaxRadius: 1, Capacity: 1}
		if row.X != nil {
			n.Position.X, n.Position.Y = *row.X, *row.Y
		}
		nodes = append(nodes, n)
	}
	again, err := Parse("g", string(Format(nodes)), Options{}, &report)
	if err != nil || report.Failed() || len(again) != len(nodes) {
		t.Fatalf("%d of %d nodes read back: %v, %v", len(again), len(nodes), err, report.Err())
	}
	for i, n := range nodes {
		if row := again[i]; row.ID != n.ID || *row.X != n.Position.X || *row.Y != n.Position.Y {
			t.Errorf("%+v reads back as %q, %v, %v", n, row.ID, *row.X, *row.Y)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"id,x,y\n\"=a\"\"\",1.5,2\nb,-,-", "t\nx;y\n1,5;2.000,5", "# id x y\n1 2 3 # c", "\xff\xfe1\x00 \x002\x00", "id,lat,lon\n#a,1°2'3\"N,4 W",
		"id,x (ft),y,unit,zone,crs\n,ft,ft\na,500000,4,ft,17S,EPSG:32617", "id,lat,,lon,\na,4424.6,N,63 30,W", "t,a_x,a_y,lat,lon\np,1,2,3,4\np,1,2,3,5",
		"x,y,heading,beams,beam_width,position_error,beam_angles\n1,2,-90,6,30,0.5,\n3,4,,,45,,0 90:20",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(checkAccepted)
}

func fuzzForms(f *testing.F, wanted func(text string) bool) {
	for _, forms := range []map[string]string{jsonForms, geoForms} {
		for _, text := range forms {
			if wanted(text) {
				f.Add([]byte(text))
			}
		}
	}
	f.Fuzz(checkAccepted)
}

func FuzzJSON(f *testing.F) {
	fuzzForms(f, func(text string) bool { return text[0] != '<' && !strings.Contains(text, "Feature") })
}

func FuzzGeoJSON(f *testing.F) {
	fuzzForms(f, func(text string) bool { return strings.Contains(text, "Feature") })
}

func FuzzGPX(f *testing.F) { fuzzForms(f, func(text string) bool { return text[0] == '<' }) }
