package runfile

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"saraband/field/geom"
	"saraband/field/sara"
	"saraband/internal/input"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/test/geomtest"
	"saraband/wire"
)

const (
	oneNode = "nodes: [{x: 1, y: 1}]\n"
	// yard is 81 m² less 9.
	yard = `{"coordinates": [[[0,0],[9,0],[9,9],[0,9],[0,0]], [[3,3],[6,3],[6,6],[3,6],[3,3]]], "type": "Polygon"}`
	// plot is a thousandth of a degree each way, at 45° north: 78.85 m by 111.13 m.
	plot = `{"type": "Polygon", "coordinates": [[[7,45,210],[7.001,45,210],[7.001,45.001,210],[7,45.001,210]]]}`
)

func loadWithArea(t testing.TB, runFile, geoJSON string) (*Spec, error) {
	dir := t.TempDir()
	write(t, dir, "a.geojson", geoJSON)
	return Load(write(t, dir, "run.yaml", runFile), Overrides{})
}

func TestFormsOfArea(t *testing.T) {
	const file, generated = "area: a.geojson\n", "nodes: {generate: 20}\n"
	for _, c := range []struct {
		runFile, geoJSON string
		size             geom.SquareMetres
		framed           bool
	}{
		{oneNode + "area: {outline: [[0, 0], [0, 9], {x: 9, y: 9}, [9, 0]], holes: [[[3, 3], [6, 3], [6, 6], [3, 6]]]}", "", 72, false},
		{generated + "area: {polygons: [{outline: [[0, 0], [4, 0], [0, 4]]}, {outline: [[4, 0], [4, 4], [0, 4]]}]}", "", 16, false},
		{generated + "area: {outline: [{lat: 45, lon: 7}, {lat: 45, lon: 7.001}, {lat: 45.001, lon: 7}]}", "", 4381.2, true},
		{oneNode + file, yard, 72, false},
		{generated + "area: {polygons: [{outline: [[0, 0], [4, 0], [4, 4], [0, 4]]}, {outline: [[2, 2], [2, 6], [6, 6], [6, 2]]}, {outline: [[1, 1], [2, 1], [1, 2]]}]}", "", 28, false},
		{oneNode + file, `{"type": "GeometryCollection", "geometries": [` + yard + "," + yard + `, {"type": "Polygon", "coordinates": [[[2,2],[4,2],[4,7],[2,7]]]}]}`, 75, false},
		{generated + file, `{"units": "ft", ` + yard[1:], 6.69, false},
		{generated + file, strings.ReplaceAll(plot, "[7", "[277"), 8762.3, true},
		{oneNode + file, "\ufeff" + `{"type": "Feature", "properties": {"type": "Point"}, "geometry": ` + yard + "}\r\n", 72, false},
		{oneNode + file, `{"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": null},
			{"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 1]}}, {"type": "Feature", "geometry": ` + yard + "}]}", 72, false},
		{generated + file, `{"type": "MultiPolygon", "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::32631"}}, "coordinates":
			[[[[448000, 5411000], ["448004", 5411000], [448000, 5411004]]], [], [[[448010, 5411000], [448014, 5411000], [448010, 5411004]]]]}`, 16, false},
		{generated + file, plot, 8762.3, true},
		{file + "nodes: [{lat: 45.0005, lon: 7.0005}]", plot, 8762.3, true},
		{oneNode + file + "frame: {origin: {lat: 45, lon: 7}}", plot, 8762.3, true},
		{generated + file, `{"type": "Polygon", "coordinates": [[[179.9995, 45], [-179.9995, 45], [179.9995, 45.001]]]}`, 4381.2, true},
	} {
		s, err := loadWithArea(t, c.runFile, c.geoJSON)
		if err != nil {
			t.Fatalf("%s: %v", c.runFile, err)
		}
		if math.Abs(float64(s.Area.Size()-c.size)) > 0.1 || (s.Frame != nil) != c.framed || len(s.Area.Outside(positions(s.Nodes))) > 0 {
			t.Errorf("%s with %s: got %v m² in the frame %v, and the warnings %q", c.runFile, c.geoJSON, s.Area.Size(), s.Frame, s.Warnings)
		}
		checkRoundTrip(t, s, t.TempDir())
	}
}

func TestTheAreaFlagNamesAFile(t *testing.T) {
	s, err := Parse("elsewhere/run.yaml", []byte("nodes: [{id: wet, x: 4, y: 4}]\narea: {outline: [[0, 0]]}"),
		Overrides{Area: write(t, t.TempDir(), "a.json", yard)})
	if err != nil {
		t.Fatal(err)
	}
	warnings := strings.Join(s.Warnings, "\n")
	if s.Area.Size() != 72 || !strings.Contains(warnings, "read as metres") || !strings.Contains(warnings, `the first is "wet"`) {
		t.Errorf("got %v m² and the warnings %q", s.Area.Size(), warnings)
	}
}

func TestInvalidAreasAreRejected(t *testing.T) {
	const box, file = "[[0, 0], [9, 0], [9, 9], [0, 9]]", "a.geojson"
	for _, c := range [][3]string{
		{"\n  outline:\n  - [0, 4]\n  - [0, 0]\n  - [4, 4]\n  - [4, 0]", "",
			"run.yaml:5: the outline crosses itself at (2, 2), where the edge from vertex 2 (0, 0) to 3 (4, 4) meets the edge from vertex 4 (4, 0) to 1 (0, 4)"},
		{"{outline: " + box + ",\n holes: [[[20, 1], [22, 1], [20, 3]]]}", "", "run.yaml:3: hole 1 is not within its outline at (20, 1)"},
		{"{outline: " + box + ", holes: [[[1, 1], [5, 1], [1, 5]], [[2, 2], [6, 2], [2, 6]]]}", "", "hole 2 overlaps hole 1 at (2, 2)"},
		{"{outline: [[0, 0], [1, 1], [2, 2]]}", "", "the outline has no area"},
		{"{outline: [[0, 0], [9, 0], [9, 1e-9]]}", "", "almost empty"},
		{"{outline: [[0, 0], [1, 1], [0, 0]]}", "", "area.outline: an outline or a hole needs at least 3 vertices, not 2"},
		{"{outline: [[0, 0], [1, 1], {lat: 1, lon: 2}]}", "", "area.outline[3]: write every vertex as"},
		{"{outline: [[0, 0], [1, 1], [1e300, 0]]}", "", "vertex 3 (1e+300, 0) of the outline is more than"},
		{"{outline: [{lat: 91, lon: 0}, {lat: 0, lon: 1}, {lat: 1, lon: 0}]}\nframe: {origin: {lat: 0, lon: 0}}", "", "is not on the Earth"},
		{"{outline: " + box + ", polygons: []}", "", "give only one of"},
		{"missing.geojson", "", "cannot read"},
		{file, plot, "say where their 0,0 is with --origin"},
		{file + "\nframe: {origin: {lat: 45, lon: 7}}", "{\"type\": \"Polygon\", \"coordinates\": [[\n[7, 45],\n[7.002, 45.002],\n[7.002, 45],\n[7, 45.002]]]}",
			"a.geojson:2: the outline crosses itself at (lat 45.001, lon 7.001"},
		{file, "{\n\"type\": \"Polygon\",,}", "a.geojson:2: not valid JSON"},
		{file, `{"type": "Polygon", "coordinates": ` + box + "}", "the depth of the brackets"},
		{file, `{"type": "Polygon", "coordinates": [[[0, "NaN"]]]}`, "expected a position"},
		{file, `{"type": "LineString", "coordinates": ` + box + "}", "convert it to a polygon"},
		{file, `{"crs": {"properties": {"name": "EPSG:3857"}}, ` + yard[1:], "Web Mercator"},
		{file, strings.Repeat(`{"type": "Feature", "geometry": `, 9) + yard + strings.Repeat("}", 9), "nested more than 8 deep"},
		{file, `{"type": "Polygon", "coordinates": [[` + strings.Repeat("[0, 0],", maxVertices) + "[1, 1]]]}", "the limit of 10000"},
	} {
		if _, err := loadWithArea(t, oneNode+"area: "+c[0], c[1]); !input.IsBad(err) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v, want %s", c[0], err, c[2])
		}
	}
}

func asGeoJSON(shape geom.Shape) string {
	rings, _ := json.Marshal(mapSlice(shape, func(ring geom.Ring) [][2]geom.Metres {
		return mapSlice(ring, func(p geom.Point) [2]geom.Metres { return [2]geom.Metres{p.X, p.Y} })
	}))
	return fmt.Sprintf(`{"type": "Polygon", "coordinates": %s}`, rings)
}

func TestTheLargestAreaIsRepeatable(t *testing.T) {
	shape := geomtest.Blot(rand.New(rand.NewPCG(1, 1)), geom.Point{X: -3000, Y: -3000}, 900, maxVertices-32)
	s, err := loadWithArea(t, "{area: a.geojson, nodes: {generate: 50}}", asGeoJSON(shape))
	if err != nil {
		t.Fatal(err)
	}
	if size := len(s.Files()[0].Data); size > yamlfile.MaxSize*6/10 {
		t.Errorf("run.yaml has %d bytes, which leaves little room for the rest", size)
	}
	if again := reload(t, s, t.TempDir()); !slices.EqualFunc(s.Area, again.Area, slices.Equal) {
		t.Error("the area came back as other pieces")
	}
}

func TestSubmittedRunsCannotReadOtherFiles(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "nodes.csv", "x,y\n1,1\n")
	for _, area := range []string{write(t, dir, "a.geojson", yard), "a.geojson", "{file: a.geojson}"} {
		if _, err := Load(write(t, dir, "run.yaml", "nodes: nodes.csv\narea: "+area), Overrides{}); err != nil {
			t.Fatal(err)
		}
		if _, err := LoadFiles(dir); !input.IsBad(err) || !strings.Contains(err.Error(), "cannot name the file") {
			t.Errorf("%s: got %v", area, err)
		}
	}
	write(t, dir, "run.yaml", "nodes: "+write(t, dir, "other.csv", "x,y\n2,2\n")+"\narea: 5x5")
	if s, err := LoadFiles(dir); err != nil || s.Nodes[0].Position.X != 1 {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestDenseFieldsAreRejectedInBoundedMemory(t *testing.T) {
	s := parse(t, "{area: 2x2, nodes: {generate: 2001}}")
	s.Nodes = slices.Repeat(s.Nodes[:1], 100_000)
	report := new(source.Report)
	l := loader{report: report, root: yamlfile.Flag("run.yaml", report)}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	l.checkDensity(s)
	runtime.ReadMemStats(&after)
	if err := l.report.Err(); err == nil || !strings.Contains(err.Error(), "overlaps 99999 others") || after.TotalAlloc-before.TotalAlloc > 32<<20 {
		t.Errorf("got %v after allocating %d bytes", err, after.TotalAlloc-before.TotalAlloc)
	}

	sawtooth := asGeoJSON(geomtest.Blot(rand.New(rand.NewPCG(1, 1)), geom.Point{X: 500}, 5, maxVertices-32))
	for runFile, want := range map[string]string{
		"{area: 2x2, nodes: {generate: 2002}}":       "overlaps 2001 others, and the limit is 2000",
		"{area: 100x100, nodes: {generate: 30000}}":  "20000000 neighbours in all",
		"{area: a.geojson, nodes: [{x: 500, y: 0}]}": "corners near node",
	} {
		if _, err := loadWithArea(t, runFile, sawtooth); !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", runFile, err, want)
		}
	}
}

func TestTheLargestBeginFitsAPacket(t *testing.T) {
	// Cutting a triangle at the square around a disk leaves at most seven corners.
	wide := geom.Point{X: math.Pi, Y: math.E}
	begin := wire.Begin{
		Area:  slices.Repeat(geom.Area{slices.Repeat(geom.Polygon{wide}, 7)}, maxCorners/3),
		Peers: slices.Repeat([]sara.Peer{{Offset: wide}}, maxNeighbours),
	}
	begin.Heard = slices.Repeat([]sara.Heard{{Peer: maxNeighbours, State: sara.State{Radius: math.Pi, Score: math.Pi, Ticket: math.MaxUint32}}}, maxNeighbours)
	_, payload, err := new(wire.Testbed).Encode(wire.Envelope{Node: "n", Message: &begin})
	if err != nil || len(payload) > 1<<20-4096 {
		t.Errorf("got %d bytes, %v", len(payload), err)
	}
}

// FuzzAreaFile holds that an area is either refused as bad input or repeatable.
func FuzzAreaFile(f *testing.F) {
	f.Add(yard)
	f.Add(plot)
	f.Add(`{"type":"FeatureCollection","features":[{"type":"Feature","geometry":{"type":"MultiPolygon","coordinates":[[[[0,0],[4,0.1],[1e-9,4]]],[[[4,0.1],[5,5],[2,2.05]]]]}}]}`)
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := parseGeoJSON("a.json", text, ofArea, new(source.Report)); input.IsBad(err) {
			return // most inputs end here, without the cost of a file
		}
		s, err := Parse(filepath.Join(dir, "f.yaml"), []byte("nodes: {generate: 2}"), Overrides{Area: write(t, dir, "a.json", text)})
		if err == nil {
			checkRoundTrip(t, s, dir)
		} else if !input.IsBad(err) {
			t.Fatal(err)
		}
	})
}
