package runfile

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/internal/yamlfile/source"
)

const (
	room     = "area: 9x9\n" + oneNode
	wallFile = "walls: a.geojson\n"
	// ell is 4 m and 3 m long.
	ell = `{"type": "LineString", "coordinates": [[2, 0], [2, 4], [2, 4], [5, 4]]}`
)

func TestFormsOfWalls(t *testing.T) {
	const located = "nodes: [{lat: 45, lon: 7}, {lat: 45.00001, lon: 7.001}, {lat: 45.001, lon: 7.00001}]\ndefaults: {heading: 45}\n"
	for _, c := range []struct {
		runFile, geoJSON string
		segments         int
		length           geom.Metres
	}{
		{room + "walls: [[[2, 0], {x: 2, y: 4}, [5, 4]], [[2, 0], [2, 4]]]", "", 3, 11},
		{room + "walls: {lines: [[[2, 0], [2, 4]]]}", "", 1, 4},
		{room + "walls: []", "", 0, 0},
		{room + wallFile, ell, 2, 7},
		{room + wallFile, yard, 8, 48},
		{room + wallFile, `{"type": "MultiPolygon", "coordinates": [[], [[[2, 0], [5, 0], [2, 4]]]]}`, 3, 12},
		{room + wallFile, `{"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": null}, {"type": "Feature", "geometry":
			{"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [1, 1]}, ` + ell + `,
			{"type": "MultiLineString", "coordinates": [[], [[3, 0, 9], [3, 1, 9]]]}]}}]}`, 3, 8},
		{room + wallFile + "frame: metres", `{"type": "LineString", "coordinates": [[2, 2], [2, 2.5]]}`, 1, 0.5},
		{located + wallFile, plot, 4, 379.96},
		{located + wallFile, `{"type": "LineString", "units": "metres", "coordinates": [[2, 0], [2, 4]]}`, 1, 4},
		{located + "walls: [[{lat: 45, lon: 7}, {lat: 45.001, lon: 7}]]", "", 1, 111.13},
		{room + wallFile + "frame: {origin: {lat: 45, lon: 7}}", plot, 4, 379.96},
		{"area: a.geojson\nnodes: {generate: 200}\n" + wallFile, plot, 4, 379.96},
	} {
		s, err := loadWithArea(t, c.runFile, c.geoJSON)
		if err != nil {
			t.Errorf("%s: %v", c.runFile, err)
			continue
		}
		var length geom.Metres
		for _, w := range s.Walls {
			length += w.To.Sub(w.From).Norm()
		}
		if len(s.Walls) != c.segments || math.Abs(float64(length-c.length)) > 0.01 || len(s.Warnings) > 0 {
			t.Errorf("%s%s: %d segments of %g m, warnings %q", c.runFile, c.geoJSON, len(s.Walls), length, s.Warnings)
		}
		dir := t.TempDir()
		checkRoundTrip(t, s, dir)
		if submitted, err := LoadFiles(dir); err != nil || !slices.Equal(submitted.Walls, s.Walls) {
			t.Errorf("%s: its files, as a submission, lose the walls: %v", c.runFile, err)
		}
	}
}

// zigzag returns a line of segments that are 1 m high, and step to the east.
func zigzag(segments int, step float64) string {
	points := make([]string, segments+1)
	for i := range points {
		points[i] = fmt.Sprintf("[%g,%d]", 2+float64(i)*step, 2+i%2)
	}
	return `{"type": "LineString", "coordinates": [` + strings.Join(points, ",") + "]}"
}

func TestBadFootprintsAreExplained(t *testing.T) {
	const divided = "area: 9x9\nwalls: [[[4, 0], [4, 9]]]\nnodes:\n"
	for _, c := range []struct{ runFile, geoJSON, want string }{
		{divided + "- {id: a, x: 4, y: 1}", "", `run.yaml:4: node "a" at (4, 1) is on a wall and faces neither side; give it a heading`},
		{divided + "- {id: a, x: 4, y: 1}\n- {id: b, x: 4, y: 2, heading: 180}", "", `run.yaml:5: node "b" at (4, 2) is on a wall`},
		{room + "walls: [[[1, 2]]]", "", "at least 2 different vertices"},
		{room + "walls: [[1, 2], [3, 4]]", "", "expected a vertex such as [3, 4], in a line"},
		{room + "walls: [[[1, 2], [3, 4e9]]]", "", "vertex 2 (3, 4000000000) of wall 1 is more than"},
		{room + "walls: {file: a.geojson, lines: []}", ell, "only one of file and lines"},
		{room + "walls: b.geojson", "", "b.geojson"},
		{room + wallFile, "x1,y1,x2,y2", "the file of the walls must be GeoJSON"},
		{room + wallFile, `{"type": "Point", "coordinates": [1, 2]}`, "no LineString or Polygon"},
		{room + wallFile, `{"type": "LineString", "coordinates": [[[1, 2], [3, 4]]]}`, "depth of the brackets"},
		{room + wallFile, plot, "the walls are in latitude and longitude, but the nodes are in metres"},
		{room + wallFile, zigzag(maxWalls+1, 1), "more segments than the limit of 100000"},
		{room + wallFile, zigzag(maxNearWalls+1, 0.001), `node "n1" at (1, 1) has 501 wall segments within its reach, and the limit is 500`},
		{room + "defaults: {beams: 65}", "", "beams: must be from 1 to 64"},
		{room + "defaults: {beam_width: 0}", "", "beam_width: must be above 0 and at most 360 degrees"},
		{room + "defaults: {heading: 400}", "", "heading: must be from -360 to 360 degrees"},
		{room + "defaults: {position_error: -1}", "", "position_error: must be from 0"},
		{room + "defaults: {beams: [0, 90]}", "", "uneven ones go under beam_angles"},
		{room + "defaults: {beams: 2, beam_angles: 0 90}", "", "either beams"},
		{room + "defaults: {beam_angles: 0 east}", "", `found "east"`},
		{room + "defaults: {beam_angles: 0:NaN}", "", "width is NaN"},
	} {
		if _, err := loadWithArea(t, c.runFile, c.geoJSON); !input.IsBad(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngot %v, want %s", c.runFile, err, c.want)
		}
	}
	for _, atTheLimit := range []string{zigzag(maxWalls, 1), zigzag(maxNearWalls, 0.001)} {
		s, err := loadWithArea(t, room+wallFile, atTheLimit)
		if err != nil || !slices.Equal(reload(t, s, t.TempDir()).Walls, s.Walls) {
			t.Errorf("walls at a limit are refused or changed: %v", err)
		}
	}
}

func TestDoubtfulFootprintsAreWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		"defaults: {position_error: 6}":   `node "n1" counts for nothing`,
		"defaults: {beams: 6}":            "no beam_width senses all round",
		"walls: [[[100, 0], [100, 900]]]": "no wall is within reach",
	} {
		if got := parse(t, room+text).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s: got %q, want %s", text, got, want)
		}
	}
	for _, name := range []string{"azimuth", "Bearing", "fov", "beam", "headng", "gps_accuracy", "pos_error"} {
		s, err := Load("", Overrides{Area: "9x9", Nodes: write(t, t.TempDir(), "n.csv", "id,x,y,"+name+"\na,1,1,30\n")})
		if err != nil || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "is ignored") || s.Nodes[0].Sensor() != parse(t, room).Nodes[0].Sensor() {
			t.Errorf("column %s: %+v, %v", name, s, err)
		}
	}
}

func TestASubmissionNamesNoOtherWallFile(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "a.geojson", ell)
	write(t, dir, nodeFileName, "x,y\n1,1\n")
	write(t, dir, runFileName, "area: 9x9\n"+wallFile)
	if _, err := LoadFiles(dir); !input.IsBad(err) || !strings.Contains(err.Error(), "cannot name the file") {
		t.Errorf("got %v", err)
	}
}

func TestEachTraitOfTheBeamsIsInheritedOnItsOwn(t *testing.T) {
	const header = "area: 9x9\nreported_errors: true\ndevices: {ring: {beams: 3, beam_width: 30}, fan: {beam_angles: 0 -45:10, beam_width: 20, position_error: 1}}\n"
	beams := func(pairs ...geom.Degrees) geom.Beams {
		var list []geom.Beam
		for pair := range slices.Chunk(pairs, 2) {
			list = append(list, geom.Beam{Heading: pair[0], Width: pair[1]})
		}
		return geom.NewBeams(list...)
	}
	for traits, want := range map[string]geom.Beams{
		"beam_width: 360":                 {},
		"heading: 0":                      beams(0, 360),
		"device: ring":                    beams(0, 30, 120, 30, 240, 30),
		"device: ring, heading: -90":      beams(270, 30, 30, 30, 150, 30),
		"device: ring, beam_angles: 5 50": beams(5, 30, 50, 30),
		"device: fan, heading: 10":        beams(10, 20, 325, 10),
		"device: fan, beams: 2":           beams(0, 20, 180, 20),
	} {
		s := parse(t, header+"nodes: [{x: 1, y: 1, "+traits+"}, {x: 2, y: 2}]")
		if n := s.Nodes[0]; n.Beams != want || (n.PositionError == 1) != (n.Device == "fan") || !s.ReportedErrors {
			t.Errorf("%s: beams %v, error %g", traits, n.Beams.List(), n.PositionError)
		}
		checkRoundTrip(t, s, t.TempDir())
	}
}

func TestRandomHeadingsChangeNothingElse(t *testing.T) {
	const field = "area: 90x90\ndefaults: {beams: 2, beam_width: 40}\nnodes: {generate: {count: 400, headings: %s}}"
	given, random := parse(t, fmt.Sprintf(field, "given")), parse(t, fmt.Sprintf(field, "random"))
	var quadrants [4]int
	for i, n := range random.Nodes {
		heading := n.Beams.List()[0].Heading
		quadrants[int(heading/90)]++
		want := given.Nodes[i]
		if want.Beams = geom.EvenBeams(heading, 2, 40); n != want {
			t.Fatalf("got %+v, want %+v", n, want)
		}
	}
	if slices.Min(quadrants[:]) < 70 || !slices.Equal(random.Nodes, parse(t, fmt.Sprintf(field, "random")).Nodes) {
		t.Errorf("the headings are uneven, or not repeated: %v", quadrants)
	}
	checkRoundTrip(t, random, t.TempDir())
}

func TestAGeneratedNodeOnAWallIsTurnedToOneSide(t *testing.T) {
	const field = "area: 9x9\nnodes: {generate: 1}\n"
	x := parse(t, field).Nodes[0].Position.X
	s := parse(t, field+fmt.Sprintf("walls: [[[%v, 0], [%[1]v, 9]]]", x))
	if s.Nodes[0].Beams != geom.EvenBeams(37, 1, geom.FullCircle) {
		t.Errorf("its beams are %v", s.Nodes[0].Beams.List())
	}
	checkRoundTrip(t, s, t.TempDir())
}

// FuzzWallFile holds that walls are either refused as bad input or repeatable.
func FuzzWallFile(f *testing.F) {
	for _, seed := range []string{yard, plot, ell, `{"type":"MultiLineString","units":"metres","coordinates":[[[1,1],[1,1.5]],[[0,1],[2,1]]]}`} {
		f.Add(seed, false)
		f.Add(seed, true)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string, framed bool) {
		if _, err := parseGeoJSON("a.json", text, ofWalls, new(source.Report)); input.IsBad(err) {
			return // most inputs end here, without the cost of a file
		}
		o := Overrides{Walls: write(t, dir, "a.json", text)}
		if framed {
			o.Origin = "45,7"
		}
		if s, err := Parse(filepath.Join(dir, "f.yaml"), []byte(room), o); err == nil {
			checkRoundTrip(t, s, dir)
		} else if !input.IsBad(err) {
			t.Fatal(err)
		}
	})
}
