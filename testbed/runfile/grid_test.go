package runfile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/test/testtool"
)

// yardRows lists a yard of 12 m by 9 m, with a row for each corner in a format whose arguments
// are 1 the id, 2 and 3 x and y from the yard's corner, and 4 and 5 latitude and longitude.
func yardRows(format string, scale geom.Metres) (rows string) {
	for i, p := range []geom.Point{{}, {X: 12}, {X: 12, Y: 9}, {Y: 9}} {
		at := geo.Frame{Origin: yardCorner}.Locate(p)
		rows += fmt.Sprintf(format+"%[6]s\n", i+1, float64(p.X*scale), float64(p.Y*scale), float64(at.Lat), float64(at.Lon), "") // an index lets arguments go unused
	}
	return rows
}

// yardCorner is 6 m west of the border of the UTM zones 19 and 20.
var yardCorner = geo.LatLon{Lat: 44.41, Lon: -66.000075}

// inGrid returns a point of the yard as an easting and a northing.
func inGrid(zone int, x, y geom.Metres) string {
	p, _ := geo.UTM{Zone: zone}.Project(geo.Frame{Origin: yardCorner}.Locate(geom.Point{X: x, Y: y}))
	return fmt.Sprintf("%.3f,%.3f", p.X, p.Y)
}

func gridRows(west, east int, suffix string) string {
	return fmt.Sprintf("a,%s,%d%[7]s\nb,%[3]s,%[4]d%[7]s\nc,%[5]s,%[4]d%[7]s\nd,%[6]s,%[2]d%[7]s\n",
		inGrid(west, 0, 0), west, inGrid(east, 12, 0), east, inGrid(east, 12, 9), inGrid(west, 0, 9), suffix)
}

// fence is a polygon 1 m outside the yard, in a UTM zone, or in degrees for zone 0.
func fence(zone int) string {
	var ring []string
	for _, p := range []geom.Point{{X: -1, Y: -1}, {X: 13, Y: -1}, {X: 13, Y: 10}, {X: -1, Y: 10}, {X: -1, Y: -1}} {
		if at := (geo.Frame{Origin: yardCorner}).Locate(p); zone == 0 {
			ring = append(ring, fmt.Sprintf("[%.9f,%.9f]", at.Lon, at.Lat))
		} else {
			ring = append(ring, "["+inGrid(zone, p.X, p.Y)+"]")
		}
	}
	crs := ""
	if zone != 0 {
		crs = fmt.Sprintf(`"crs": {"type": "name", "properties": {"name": "EPSG:326%d"}}, `, zone)
	}
	return "{" + crs + `"type": "Polygon", "coordinates": [[` + strings.Join(ring, ",") + "]]}"
}

func TestUTMAgreesWithPROJ(t *testing.T) {
	if _, err := exec.LookPath("gdaltransform"); err != nil {
		t.Skip("gdaltransform is not installed; run scripts/install-tools")
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, code := range []geo.EPSG{32601, 32760, 25832, 26917, 6339, 28355, 7850} {
		zone, _ := code.UTM()
		var points []geom.Point
		var text strings.Builder
		for range 200 {
			p := geom.Point{X: geom.Metres(1e5 + 8e5*random.Float64()), Y: geom.Metres(1e6 + 8e6*random.Float64())}
			points = append(points, p)
			fmt.Fprintln(&text, float64(p.X), float64(p.Y))
		}
		cmd := exec.CommandContext(t.Context(), "gdaltransform", "-s_srs", fmt.Sprint("EPSG:", int(code)), "-t_srs", "+proj=longlat +ellps=WGS84", "-output_xy")
		cmd.Stdin = strings.NewReader(text.String())
		out, err := cmd.Output()
		if err != nil {
			t.Fatal(err)
		}
		answers, worst := strings.NewReader(string(out)), geom.Metres(0)
		for _, p := range points {
			var want geo.LatLon
			if _, err := fmt.Fscan(answers, &want.Lon, &want.Lat); err != nil {
				t.Fatal(err)
			}
			back, _ := zone.Project(want)
			worst = max(worst, back.Sub(p).Norm(), greatCircle(zone.Locate(p), want))
		}
		if t.Logf("EPSG:%d is at most %.2g m off", code, worst); worst > 0.002 {
			t.Fail()
		}
	}
}

func TestSystemsMeet(t *testing.T) {
	for _, nodes := range []string{
		"id,lat,lon\n" + yardRows("%[1]d,%.9[4]f,%.9[5]f", 1),
		"id,easting,northing,zone\n" + gridRows(20, 20, "T"),
		"id,easting,northing,UTM zone\n" + gridRows(19, 20, "N"),
		"id,x,y,zone,hemisphere\n" + gridRows(19, 19, ",N"),
	} {
		for _, zone := range []int{0, 19, 20} {
			for _, origin := range []string{"", "44.41,-66"} {
				dir := t.TempDir()
				s, err := loadNodes(t, nodes, Overrides{Origin: origin, Area: write(t, dir, "a.json", fence(zone)), Walls: write(t, dir, "w.json", fence(19))})
				if err != nil {
					t.Fatalf("%s with zone %d: %v", nodes, zone, err)
				}
				if math.Abs(float64(s.Area.Size())-154) > 0.1 || len(s.Warnings) > 0 || math.Abs(float64(s.Walls[0].From.Sub(s.Nodes[0].Position).Norm())-math.Sqrt2) > 0.01 {
					t.Errorf("%s with zone %d: %v m², wall %v, node %v, warnings %q", nodes, zone, s.Area.Size(), s.Walls[0], s.Nodes[0].Position, s.Warnings)
				}
				checkRoundTrip(t, s, t.TempDir())
			}
		}
	}
}

func TestUTMHemispheres(t *testing.T) {
	for zone, lat := range map[string]geo.Degrees{"33N": 36.14, "33S": 36.14, "33 south": -54.15, "33F": -54.15, "WGS 84 / UTM zone 33S": -54.15} {
		s, err := loadNodes(t, "x,y,zone\n500000,4000000,"+zone, Overrides{Origin: fmt.Sprint(lat, ",15"), Area: "9x9"})
		if err != nil || s.Nodes[0].Position.Norm() > 1000 {
			t.Errorf("%s: %+v, %v", zone, s, err)
		}
	}
}

var (
	advisedFlag    = regexp.MustCompile(`--(columns|frame|crs|origin|decimal|area) ((?:'[^']*'|\\'|[\w:,.=-]*\w)+)`)
	advisedCommand = regexp.MustCompile(`this writes: (.*)`)
)

// Each file is loaded, and the first advice in its messages is pasted into a shell and followed.
// That must leave the yard's four nodes. Files without advice must give them at once.
func TestAdviceWorksWhenPasted(t *testing.T) {
	degrees := yardRows("%[1]d,%.9[4]f,%.9[5]f", 1)
	for _, c := range []struct {
		text, says string
		o          Overrides
		area       string
		radius     geom.Metres
	}{
		{text: "id,lat,lon\n" + degrees + "5,0.0000013,0.0000027\n6,NaN,NaN", says: "no position"},
		{text: "id,lat,lon\n" + strings.NewReplacer("-66.000075000", "293.999925").Replace(degrees)},
		{text: "id,x,y,lat,lon\n" + yardRows("%d,%.3f,%.3f,%.9f,%.9f", 1)},
		{text: "id,x,y,lat,lon\n" + yardRows("%d,%.3f,%.3f,%.9f,%.9f", 3.28), says: "3.28 times"},
		{text: "id,x,y,lat,lon\n" + yardRows("%[1]d,%.9[5]f,%.9[4]f,%.9[4]f,%.9[5]f", 1), says: "not metres"},
		{text: "id,x,y,lat,lon,CS name\n" + yardRows("%d,%.3f,%.3f,%.9f,%.9f,NAD83 / Maine East (ftUS)", 3937./1200)},
		{text: "id,y,x,lat,lon\n" + yardRows("%[1]d,%.9[4]f,%.9[5]f,5529111,-7347094", 1), says: "read as degrees"},
		{text: "id,y,x\n" + degrees, says: "give --frame degrees"},
		{text: "id,lon,lat\n" + yardRows("%d,50%04.0f,40%04.0f", 1), says: "give --frame metres"},
		{text: "id,lon,lat\n" + yardRows("%d,%g,%g", 1), o: Overrides{Frame: "metres"}, says: "give --columns"},
		{text: "id,x,y,unit\n" + yardRows("%d,%g,%g,cm", 1), says: "give --columns"},
		{text: "id,x,east,y\n" + yardRows("%d,%g,7,%g", 1), says: "as in --columns"},
		{text: "id,deploy_lat,deploy_long\n" + degrees, says: "give --columns"},
		{text: "id,in_lat,in_lon,out_lat,out_lon\n" + yardRows("%[1]d,%.9[4]f,%.9[5]f,1,1", 1), says: "as in --columns"},
		{text: "tag,it's $across,\"up, m\"\n" + yardRows("%d,%g,%g", 1), says: "give --columns"},
		{text: "[" + yardRows(`{"tag": "n%d", "e": 1%02.0f, "n": 1%02.0f},`, 1) + "]", says: "give --columns"},
		{text: yardRows("%d,%.3f,%.3f,100.2,SENSOR", 1), says: "give --columns"},
		{text: "#node time(s) x y\n" + yardRows("%d 0.0 %g %g", 1), says: "give --columns"},
		{text: degrees, o: Overrides{Frame: "degrees"}, says: "give --columns"},
		{text: "tag,x,y,detectionDistance,City\n" + yardRows("%d,%g,%g,3,Elmby", 1), o: Overrides{Columns: "id=tag"}, says: "give --columns", radius: 3},
		{text: "id,x,y,Set out,radius\n" + yardRows("%d,%g,%g,13/02/2025,3", 1) + yardRows("%d,%g,%g,14/05/2024,4", 2), says: "with --columns", radius: 3},
		{text: "visit,place,x,y,radius\n" + yardRows("a%d,p%[1]d,%g,%g,4", 1) + yardRows("b%d,p%[1]d,%g,%g,3", 1), says: "give --columns", radius: 3},
		{text: "id,x,y,on\n" + yardRows("%d,%g,%g,1/2/2025", 2) + yardRows("%d,%g,%g,2/1/2025", 1), o: Overrides{Columns: "latest=on"}, says: "with --columns"},
		{text: "id,x,y,n\n" + gridRows(20, 20, ""), area: fence(0), says: "give --crs"},
		{text: "id,x,y,n,crs\n" + gridRows(20, 20, ",EPSG:32620"), area: fence(0)},
		{text: yardRows("$node_(%d) set X_ %g\n$node_(%[1]d) set Y_ %[3]g", 1), says: "perl"},
		{text: "motes=[\n" + yardRows("{ id: %d, x: %g, y:%g },", 1) + "];", says: "perl"},
		{text: "motes = [\n" + yardRows("{ id: %d, x: %g, y: %g },", 1) + "];", says: "perl"},
		{text: "motes = [\n" + yardRows("{'y': %[3]g, 'x': %[2]g},", 1) + "]", says: "perl"},
		{text: "id;x;y\n" + yardRows("%d;1%02.0f.000;1%02.0f.000", 1), says: "with --decimal"},
		{text: "id\tx\ty\n" + yardRows("%d\t1%02.0f,000\t1%02.0f,000", 1), says: "or --decimal"},
		{text: "x,y\n1,1\n13,1\n13,10\n1,10", area: fence(0), says: "give --origin"},
		{text: "id,lat,lon\n" + degrees, o: Overrides{Origin: "40,-60"}, says: "give --origin"},
		{text: "id,lat,lon\na,-70,10\nb,-70,10.0003143\nc,-70.00008067,10.0003143\nd,-70.00008067,10", says: "give --origin"},
		{text: "id,x,y\n" + yardRows("%d,%g,%g", 1), area: `{"type": "Polygon", "coordinates": [[[-1,-1],[13,-1],[13,10],[-1,10]]]}`, says: "give --frame metres"},
		{text: yardRows("%[2]g %[3]g 1.5", 1), says: "or --columns"},
		{text: "tag,x,y\n" + yardRows("t%d,%g,%g", 1), says: "give --columns"},
		{text: "id,lat,lon,q\n" + yardRows("%[1]d,%.9[4]f,%.9[5]f,S", 1), says: "give --columns"},
		{text: "id,lat,q,lon\n" + yardRows("%[1]d,%.9[4]f,S,%.9[5]f", 1), says: "give --columns"},
		{text: "id,x,y,unit\n" + yardRows("%d,%g,%g,rod", 1), says: "give --frame metres"},
		{text: "id,x,y,epsg\n" + yardRows("%d,%g,%g,2193000", 1), says: "give --frame metres"},
		{text: "# Units: feet\nid,x (cm),y (cm)\n" + yardRows("%d,%g,%g", 100), says: "give --columns"},
		{text: "id,lat,lon,datum\n" + yardRows("%[1]d,%.9[4]f,%.9[5]f,NAD27", 1), area: fence(0), says: "give --columns"},
	} {
		if c.o.Nodes = write(t, t.TempDir(), "my nodes", c.text); c.area != "" {
			c.o.Area = write(t, t.TempDir(), "a.json", c.area)
		}
		s, err := Load("", c.o)
		said := fmt.Sprint(err)
		if err == nil {
			said = strings.Join(s.Warnings, "\n")
		}
		at := strings.Index(said, c.says)
		if at < 0 || c.says == "" && said != "" {
			t.Errorf("%s\nsays %q, want %q", c.text, said, c.says)
			continue
		}
		if command := advisedCommand.FindStringSubmatch(said); command != nil {
			paste(t, command[1])
			c.o.Nodes += ".csv"
		} else if flag := advisedFlag.FindStringSubmatch(said[at:]); strings.Contains(c.says, "--") {
			*map[string]*string{"columns": &c.o.Columns, "frame": &c.o.Frame, "crs": &c.o.CRS, "origin": &c.o.Origin, "decimal": &c.o.Decimal, "area": &c.o.Area}[flag[1]] = paste(t, "printf %s "+flag[2])
		}
		if s, err = Load("", c.o); err != nil {
			t.Errorf("%s\nsays %q, and then %v", c.text, said, err)
			continue
		}
		if again := strings.Join(s.Warnings, "\n"); strings.Contains(c.says, "--") && strings.Contains(again, strings.SplitN(said[at:], "\n", 2)[0]) {
			t.Errorf("%s\nstill says %q", c.text, again)
		}
		hull, _ := geom.Hull(positions(s.Nodes))
		if len(s.Nodes) != 4 || math.Abs(float64(hull.Size())-108) > 0.1 || c.radius != 0 && s.Nodes[0].MaxRadius != c.radius || c.area != "" && len(s.Area.Outside(positions(s.Nodes))) > 0 {
			t.Errorf("%s\nsays %q, and then gives %+v", c.text, said, s.Nodes)
		}
	}
}

func paste(t *testing.T, command string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "sh", "-c", command).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v: %s", command, err, out)
	}
	return string(out)
}

func TestTheOriginAdvisedForMixedPositionsWorks(t *testing.T) {
	file := write(t, t.TempDir(), "run.yaml", "nodes: [{lat: 44.41, lon: -66}, {x: 12, y: 0}, {x: 12, y: 9}, {x: 0, y: 9}]")
	_, err := Load(file, Overrides{})
	flag := advisedFlag.FindAllStringSubmatch(fmt.Sprint(err), -1)
	if flag == nil {
		t.Fatal(err)
	}
	if s, err := Load(file, Overrides{Origin: flag[0][2]}); err != nil || math.Abs(float64(s.Area.Size())-108) > 0.1 {
		t.Errorf("%+v, %v", s, err)
	}
}

func TestNodesOnALineAreAdvisedAnAreaThatHoldsThem(t *testing.T) {
	const nodes = "x,y\n0,2\n30,2\n95.5,2"
	_, err := loadNodes(t, nodes, Overrides{})
	flag := advisedFlag.FindStringSubmatch(fmt.Sprint(err))
	if flag == nil {
		t.Fatal(err)
	}
	if s, err := loadNodes(t, nodes, Overrides{Area: flag[2]}); err != nil || len(s.Warnings) > 0 {
		t.Errorf("%+v, %v", s, err)
	}
}

func TestAnAreaMeetsANationalGridThroughGDALOrItsCommand(t *testing.T) {
	testtool.Need(t, "ogr2ogr")
	const nodes = "x,y,epsg\n530000,180000,27700"
	path, dir := os.Getenv("PATH"), t.TempDir()
	check := func(area string) {
		if s, err := loadNodes(t, nodes, Overrides{Area: area}); err != nil || len(s.Warnings) > 0 || math.Abs(float64(s.Area.Size())-46_330) > 100 {
			t.Errorf("%s: %+v, %v", area, s, err)
		}
	}
	for _, area := range []string{
		write(t, dir, "the park.json", `{"type": "Polygon", "coordinates": [[[-0.13,51.503],[-0.127,51.503],[-0.127,51.505],[-0.13,51.505],[-0.13,51.503]]]}`),
		write(t, dir, "park.csv", "name,WKT\npark,\"POLYGON ((-0.13 51.503,-0.127 51.503,-0.127 51.505,-0.13 51.505,-0.13 51.503))\"\n"),
	} {
		check(area)
		t.Setenv("PATH", dir)
		_, err := loadNodes(t, nodes, Overrides{Area: area})
		command := advisedCommand.FindStringSubmatch(fmt.Sprint(err))
		if command == nil {
			t.Fatal(err)
		}
		t.Setenv("PATH", path)
		paste(t, command[1])
		check(area + ".27700.geojson")
	}
}

// The survey station Meades Ranch defines NAD27. Its place on NAD83, from the National Geodetic
// Survey, is 32 m to the west. Without its grids of shifts, PROJ is good to about 10 m.
func TestOldDatumsAreConverted(t *testing.T) {
	testtool.Need(t, "gdaltransform")
	const lat, lon, origin = "39.2240794", "-98.5418072", "39.2240869,-98.5421516"
	for _, nodes := range []string{
		"lat,lon,geodeticDatum\n" + lat + "," + lon + ",North American Datum 1927\n" + origin + ",WGS84",
		"# Datum: NAD27\nlat,lon\n" + lat + "," + lon,
		"lat (NAD27),lon (NAD27)\n" + lat + "," + lon,
		"lat_nad27,lon_nad27\n" + lat + "," + lon,
		"y,x,epsg\n" + lat + "," + lon + ",4267",
		"WKT\nSRID=4267;POINT (" + lon + " " + lat + ")",
		"x,y,zone,datum\n539551,4341535,14N,NAD27",
		"x,y,crs\n539551,4341535,NAD27 / UTM zone 14N",
	} {
		s, err := loadNodes(t, nodes, Overrides{Origin: origin, Area: "9x9"})
		if err != nil {
			t.Errorf("%s: %v", nodes, err)
			continue
		}
		for _, n := range s.Nodes {
			if n.Position.Norm() > 10 {
				t.Errorf("%s: %s is at %v", nodes, n.ID, n.Position)
			}
		}
	}
}

func TestWideSitesInDegreesAreDoubted(t *testing.T) {
	s, err := loadNodes(t, "X,Y\n-84.1,45.2\n-82.6,45.3\n-82.7,44.1", Overrides{})
	if err != nil || !strings.Contains(fmt.Sprint(s.Warnings), "--frame degrees") {
		t.Errorf("%+v, %v", s, err)
	}
}
