package export_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	osexec "os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"saraband/field"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/export"
	"saraband/store/journal"
	"saraband/test/storetest"
	"saraband/test/testtool"
)

// plot is a run of two rounds on 40 m by 20 m, from a corner.
func plot(t *testing.T, corner geom.Point, frame *geo.Frame) *journal.Reader {
	t.Helper()
	at := func(x, y geom.Metres) geom.Point { return geom.Point{X: corner.X + x, Y: corner.Y + y} }
	run := history.Run{ID: "a", Frame: frame, Area: geom.Area{{at(0, 0), at(40, 0), at(40, 20), at(0, 20)}}}
	rounds := []history.Round{{Number: 1}, {Number: 2, Nodes: []history.NodeRound{
		{Node: `"<b>`, Position: at(10, 5), State: history.Awake, Radius: 4}, {Node: "007", Position: at(30, 15), State: history.Dead},
	}}}
	return storetest.JournalOf(t, storetest.Write(t, run, rounds))
}

// GDAL, through which QGIS reads, projects each feature back to metres and measures it.
func TestGDALFindsTheMapInTheRightPlace(t *testing.T) {
	ogr2ogr := testtool.Need(t, "ogr2ogr")
	sydney, fiji := geo.LatLon{Lat: -33.86, Lon: 151.21}, geo.LatLon{Lat: -16.8, Lon: 179.9999}
	around := func(p geo.LatLon) string {
		return fmt.Sprintf("+proj=aeqd +datum=WGS84 +lat_0=%g +lon_0=%g", p.Lat, p.Lon)
	}
	for name, c := range map[string]struct {
		corner  geom.Point
		frame   *geo.Frame
		options export.MapOptions
		metres  string
		shift   float64 // of y in that system
	}{
		"frame":        {frame: &geo.Frame{Origin: sydney}, metres: around(sydney)},
		"antimeridian": {options: export.MapOptions{Origin: &fiji}, metres: around(fiji)},
		// The zone's southern twin shows that the code was read.
		"UTM": {corner: geom.Point{X: 500_000, Y: 4_649_776}, options: export.MapOptions{EPSG: 32633}, metres: "EPSG:32733", shift: 1e7},
	} {
		t.Run(name, func(t *testing.T) {
			m, err := export.ReadMap(plot(t, c.corner, c.frame), c.options)
			storetest.Must(t, err)
			written, projected := filepath.Join(t.TempDir(), "map.geojson"), filepath.Join(t.TempDir(), "metres.gpkg")
			storetest.Must(t, m.Save(written, false))
			gdal := func(args ...string) []byte {
				cmd := osexec.CommandContext(t.Context(), ogr2ogr, args...)
				cmd.Stderr = t.Output()
				out, err := cmd.Output()
				storetest.Must(t, err)
				return out
			}
			gdal("-t_srs", c.metres, projected, written)
			rows, err := csv.NewReader(bytes.NewReader(gdal("-f", "CSV", "/vsistdout/", projected, "-dialect", "indirect_sqlite", "-sql",
				"select kind, node, state, ST_X(ST_Centroid(geom)), ST_Y(ST_Centroid(geom)), coalesce(ST_Area(geom), 0) from map"))).ReadAll()
			storetest.Must(t, err)
			storetest.Equal(t, len(rows), 5)
			for i, want := range []struct {
				words      []string
				x, y, size float64
			}{
				{[]string{"area", "", ""}, 20, 10, 800}, {[]string{"disk", `"<b>`, "awake"}, 10, 5, 0.9984 * math.Pi * 16},
				{[]string{"node", `"<b>`, "awake"}, 10, 5, 0}, {[]string{"node", "007", "dead"}, 30, 15, 0},
			} {
				storetest.Equal(t, rows[i+1][:3], want.words)
				for k, number := range []float64{float64(c.corner.X) + want.x, float64(c.corner.Y) + c.shift + want.y, want.size} {
					if got, err := strconv.ParseFloat(rows[i+1][3+k], 64); err != nil || math.Abs(got-number) > 0.01 {
						t.Errorf("%q, want %.3f in column %d", rows[i+1], number, 4+k)
					}
				}
			}
		})
	}
}

func TestGDALMeasuresFootprintsAndWalls(t *testing.T) {
	at := func(x, y geom.Metres) geom.Point { return geom.Point{X: x, Y: y} }
	run := history.Run{
		ID: "a", Area: geom.Rectangle(40, 20), Walls: geom.Walls{{From: at(0, 7), To: at(20, 7)}},
		Nodes: []field.Node{{ID: "mounted", Beams: geom.EvenBeams(0, 1, 360)}},
	}
	awake := func(id field.NodeID, p geom.Point, positionError geom.Metres) history.NodeRound {
		return history.NodeRound{Node: id, Position: p, State: history.Awake, Radius: 4, PositionError: positionError}
	}
	dir := storetest.Write(t, run, []history.Round{{Number: 1, Joined: []field.Node{{ID: "ring", Beams: geom.EvenBeams(0, 6, 30)}}, Nodes: []history.NodeRound{
		awake("doubtful", at(30, 5), 1), awake("mounted", at(5, 7), 0), awake("ring", at(30, 15), 0), awake("shaded", at(10, 5), 0), awake("useless", at(9, 9), 5),
	}}})
	for _, lon := range []geo.Degrees{8, 179.9999} { // the second cuts the wall and a footprint
		m, err := export.ReadMap(storetest.JournalOf(t, dir), export.MapOptions{Origin: &geo.LatLon{Lon: lon}})
		storetest.Must(t, err)
		written := filepath.Join(t.TempDir(), "map.geojson")
		storetest.Must(t, m.Save(written, false))
		// On the equator, a degree is 111,319 m from west to east and 110,574 m from south to north.
		out, err := osexec.CommandContext(t.Context(), testtool.Need(t, "ogr2ogr"), "-f", "CSV", "/vsistdout/", written, "-dialect", "sqlite", "-sql",
			`select kind || ' ' || coalesce(node, '') || ' ' || ST_IsValid(geometry) as feature,
			        case kind when 'wall' then ST_Length(geometry) else ST_Area(geometry) * 110574 end * 111319 as size
			 from map where kind not in ('area', 'node')`).Output()
		storetest.Must(t, err)
		rows, err := csv.NewReader(bytes.NewReader(out)).ReadAll()
		storetest.Must(t, err)
		want := map[string]float64{
			"disk doubtful 1": 9 * math.Pi, "footprint mounted 1": 8 * math.Pi, "footprint ring 1": 8 * math.Pi,
			"footprint shaded 1": 32*math.Pi/3 + 4*math.Sqrt(3), "wall  1": 20,
		}
		storetest.Equal(t, len(rows)-1, len(want))
		for _, row := range rows[1:] {
			if got, err := strconv.ParseFloat(row[1], 64); err != nil || math.Abs(got/want[row[0]]-1) > 0.002 {
				t.Errorf("at %g: %q, want a size of %.3f", lon, row, want[row[0]])
			}
		}
	}
}

func TestRingsFollowRFC7946(t *testing.T) {
	for lon, wantRings := range map[geo.Degrees]int{-87: 2, 179.9999: 4, 180: 2, -180: 2} {
		m, err := export.ReadMap(plot(t, geom.Point{}, nil), export.MapOptions{Origin: &geo.LatLon{Lat: -16.8, Lon: lon}})
		storetest.Must(t, err)
		var text bytes.Buffer
		storetest.Must(t, m.Write(&text))
		var file struct {
			CRS      any
			Features []struct {
				Geometry struct {
					Type        string
					Coordinates json.RawMessage
				}
			}
		}
		storetest.Must(t, json.Unmarshal(text.Bytes(), &file))
		storetest.Equal(t, file.CRS, nil)
		rings := 0
		for _, f := range file.Features[:2] {
			if f.Geometry.Type == "Polygon" {
				f.Geometry.Coordinates = fmt.Appendf(nil, "[%s]", f.Geometry.Coordinates)
			}
			var polygons [][][][2]float64
			storetest.Must(t, json.Unmarshal(f.Geometry.Coordinates, &polygons))
			for _, polygon := range polygons {
				ring, turn := polygon[0], 0.0
				storetest.Equal(t, ring[len(ring)-1], ring[0])
				for i, p := range ring[1:] {
					turn += (ring[i][0] - p[0]) * (ring[i][1] + p[1] - 2*ring[0][1])
					if math.Abs(p[0]) > 180 || math.Abs(p[0]-ring[i][0]) > 1 {
						t.Errorf("at %g: an edge from %v to %v", lon, ring[i], p)
					}
				}
				rings++
				if turn <= 0 {
					t.Errorf("at %g: %v is not counter-clockwise", lon, ring)
				}
			}
		}
		storetest.Equal(t, rings, wantRings)
	}
}

func TestAMapIsNeverPutInTheWrongPlace(t *testing.T) {
	origin, near, far := &geo.LatLon{Lat: 1, Lon: 2}, geom.Point{}, geom.Point{X: 500_000, Y: 4e6}
	for want, c := range map[string]struct {
		run     *journal.Reader
		options export.MapOptions
	}{
		"does not say where":    {plot(t, near, nil), export.MapOptions{}},
		"already georeferenced": {plot(t, near, &geo.Frame{}), export.MapOptions{Origin: origin}},
		"give only one":         {plot(t, near, nil), export.MapOptions{Origin: origin, EPSG: 32633}},
		"too far from 0,0":      {plot(t, far, nil), export.MapOptions{Origin: origin}},
		"is in degrees":         {plot(t, near, nil), export.MapOptions{EPSG: 4326}},
		"not a UTM easting":     {plot(t, near, nil), export.MapOptions{EPSG: 32633}},
		"rounds 1 to 2":         {plot(t, near, nil), export.MapOptions{Origin: origin, Round: 3}},
		"no round yet":          {storetest.JournalOf(t, storetest.Write(t, history.Run{Frame: &geo.Frame{}}, nil)), export.MapOptions{}},
		"contains a pole":       {plot(t, geom.Point{X: -20, Y: -10}, nil), export.MapOptions{Origin: &geo.LatLon{Lat: -90}}},
	} {
		m, err := export.ReadMap(c.run, c.options)
		if err == nil {
			err = m.Write(io.Discard)
		}
		storetest.WantBadInput(t, err, want)
	}
}
