package runfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"saraband/internal/input"
	"saraband/test/testtool"
)

// The corners of 12 m by 9 m in Manhattan, where EPSG:2263 is a grid in feet.
var corners = [4]string{"-73.98 40.75", "-73.97985791 40.75", "-73.97985791 40.75008105", "-73.98 40.75008105"}

// wktSite writes nodes.csv, area.csv and walls.csv. The wall is 12 m long.
func wktSite(t *testing.T) string {
	dir, nodes := t.TempDir(), "name,WKT,max_radius\n"
	for i, corner := range corners {
		nodes += fmt.Sprintf("%c,POINT (%s),7\n", 'a'+i, corner)
	}
	write(t, dir, "nodes.csv", nodes)
	write(t, dir, "area.csv", "name,WKT\nedge,\"POLYGON (("+strings.Join(append(corners[:], corners[0]), ",")+"))\"\n")
	write(t, dir, "walls.csv", "name,WKT\nfence,\"LINESTRING (-73.98 40.75004,-73.97985791 40.75004)\"\n")
	return dir
}

func ogr2ogr(t *testing.T, dir, arguments string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testtool.Need(t, "ogr2ogr"), append(strings.Fields(arguments), "-oo", "KEEP_GEOM_COLUMNS=NO", "-s_srs", "EPSG:4326")...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("ogr2ogr %s: %v\n%s", arguments, err, out)
	}
}

func checkSite(t *testing.T, o Overrides) {
	t.Helper()
	s, err := Load("", o)
	if err != nil {
		t.Fatal(err)
	}
	if len(s.Nodes) != 4 || s.Nodes[3].ID != "d" || s.Nodes[3].MaxRadius != 7 || math.Abs(float64(s.Area.Size())-108) > 0.1 {
		t.Errorf("%s: %g m² with the nodes %+v", o.Nodes, s.Area.Size(), s.Nodes)
	}
	if o.Walls != "" && (len(s.Walls) != 1 || math.Abs(float64(s.Walls[0].To.Sub(s.Walls[0].From).Norm())-12) > 0.01) {
		t.Errorf("%s: the walls are %v", o.Walls, s.Walls)
	}
	if s.Frame != nil && math.Abs(float64(s.Frame.Origin.Lon)+73.98)+math.Abs(float64(s.Frame.Origin.Lat)-40.75) > 0.001 {
		t.Errorf("%s: the origin is %v", o.Nodes, s.Frame.Origin)
	}
}

func TestASiteIsTheSameInEveryFormatThatGDALWrites(t *testing.T) {
	for extension, options := range map[string]string{
		"csv": "", "kml": "-f KML -t_srs EPSG:4326", "kmz": "-f LIBKML -t_srs EPSG:4326", "shp": "-t_srs EPSG:2263", "geojson": "-t_srs EPSG:3857",
	} {
		t.Run(extension, func(t *testing.T) {
			t.Parallel()
			dir := wktSite(t)
			file := func(name string) string {
				if options != "" {
					ogr2ogr(t, dir, fmt.Sprintf("%s %s.%s %[2]s.csv", options, name, extension))
				}
				return filepath.Join(dir, name+"."+extension)
			}
			checkSite(t, Overrides{Nodes: file("nodes"), Area: file("area"), Walls: file("walls")})
		})
	}
}

func TestAWorkbookThatGDALWrites(t *testing.T) {
	t.Parallel()
	dir := wktSite(t)
	write(t, dir, "plan.csv", "id,x,y,radius\na,0,0,7\nb,12,0,7\nc,12,9,7\nd,0,9,7\n")
	ogr2ogr(t, dir, "-t_srs EPSG:4326 -oo AUTODETECT_TYPE=YES plan.xlsx plan.csv")
	checkSite(t, Overrides{Nodes: filepath.Join(dir, "plan.xlsx")})
}

func TestLayersOfAGeoPackage(t *testing.T) {
	t.Parallel()
	dir := wktSite(t)
	ogr2ogr(t, dir, "-t_srs EPSG:2263 -nlt POINT site.gpkg nodes.csv")
	ogr2ogr(t, dir, "-t_srs EPSG:32618 -nlt POLYGON -update site.gpkg area.csv")
	ogr2ogr(t, dir, "-t_srs EPSG:3857 -nlt LINESTRING -update site.gpkg walls.csv")
	site := filepath.Join(dir, "site.gpkg")
	checkSite(t, Overrides{Nodes: site, Area: site, Walls: site + "#walls"})
	_, err := Load("", Overrides{Nodes: filepath.Join(dir, "nodes.csv"), Walls: site})
	if !input.IsBad(err) || !strings.Contains(err.Error(), `"area", "walls"; name one, as in '`+site+`#area'`) {
		t.Error(err)
	}
}

func TestTheKeyOfAGeoPackageNamesNodesThatHaveNoOtherName(t *testing.T) {
	t.Parallel()
	for want, c := range map[string][2]string{"17": {"id", "note"}, "gate": {"id", "name"}, "n1": {"fid", "note"}} {
		dir := t.TempDir()
		write(t, dir, "n.csv", c[0]+","+c[1]+",WKT\n17,gate,POINT (8 47)\n")
		ogr2ogr(t, dir, "-t_srs EPSG:4326 -oo AUTODETECT_TYPE=YES -lco FID="+c[0]+" n.gpkg n.csv")
		if s, err := Load("", Overrides{Nodes: filepath.Join(dir, "n.gpkg"), Area: "9x9"}); err != nil || string(s.Nodes[0].ID) != want {
			t.Errorf("%v: %+v, %v", c, s, err)
		}
	}
}

func TestAreasAndWallsForgiveWhatNodeFilesDo(t *testing.T) {
	dir := wktSite(t)
	ring := "[[" + strings.ReplaceAll(strings.Join(corners[:], "],["), " ", ",") + "],]"
	area := write(t, dir, "a.json", "```json\n// the yard\n{\"type\": \"Polygon\", \"depth\": NaN, \"coordinates\": ["+ring+"],}\n```\n")
	nodes := filepath.Join(dir, "nodes.csv")
	checkSite(t, Overrides{Nodes: nodes, Area: area})
	if _, err := Load("", Overrides{Nodes: nodes, Walls: write(t, dir, "w.csv", "name,WKT\n")}); !input.IsBad(err) || !strings.Contains(err.Error(), "no shapes") {
		t.Error(err)
	}
}

func TestShapefilesInMetresAndDamagedOnes(t *testing.T) {
	t.Parallel()
	dir := wktSite(t)
	ogr2ogr(t, dir, "-t_srs EPSG:32618 nodes.shp nodes.csv")
	ogr2ogr(t, dir, "-t_srs EPSG:32618 area.shp area.csv")
	nodes := filepath.Join(dir, "nodes.shp")
	if err := os.Remove(filepath.Join(dir, "nodes.prj")); err != nil {
		t.Fatal(err)
	}
	if _, err := Load("", Overrides{Nodes: nodes}); !input.IsBad(err) || !strings.Contains(err.Error(), "nodes.shp (by feature):4: ") || !strings.Contains(err.Error(), "--frame metres") {
		t.Error(err)
	}
	checkSite(t, Overrides{Nodes: nodes, Area: filepath.Join(dir, "area.shp"), Frame: "metres"})

	if err := os.Truncate(nodes, 150); err != nil {
		t.Fatal(err)
	}
	if _, err := Load("", Overrides{Nodes: nodes, Frame: "metres"}); !input.IsBad(err) || !strings.Contains(err.Error(), "ogr2ogr cannot read it as a Shapefile") {
		t.Error(err)
	}
}

func TestAdvisedPathsWorkWhenPasted(t *testing.T) {
	t.Parallel()
	dir := wktSite(t)
	ogr2ogr(t, dir, "-t_srs EPSG:4326 -nlt POINT Jo's.gpkg nodes.csv")
	ogr2ogr(t, dir, "-t_srs EPSG:4326 -nlt POINT -update -nln spare Jo's.gpkg nodes.csv")
	ogr2ogr(t, dir, "-t_srs EPSG:4326 OLD.shp nodes.csv")
	for _, extension := range []string{".shp", ".shx", ".dbf", ".prj"} {
		if err := os.Rename(filepath.Join(dir, "OLD"+extension), filepath.Join(dir, "OLD"+strings.ToUpper(extension))); err != nil {
			t.Fatal(err)
		}
	}
	for name, lead := range map[string]string{"Jo's.gpkg": "as in ", "OLD.DBF": "give "} {
		_, err := Load("", Overrides{Nodes: filepath.Join(dir, name)})
		_, path, _ := strings.Cut(fmt.Sprint(err), lead)
		checkSite(t, Overrides{Nodes: paste(t, "printf %s "+path)})
	}
}

func TestTheCommandThatStandsInForGDALWorks(t *testing.T) {
	path := os.Getenv("PATH")
	for extension, format := range map[string]string{".shp": "a Shapefile", ".gpkg": "a GeoPackage", ".json": "GeoJSON in EPSG:2263"} {
		t.Setenv("PATH", path)
		dir, name := wktSite(t), "-Jo's$site"+extension
		ogr2ogr(t, dir, "-t_srs EPSG:2263 -nln nodes ./"+name+" nodes.csv")
		t.Chdir(dir)
		t.Setenv("PATH", dir)
		_, err := Load("", Overrides{Nodes: name})
		_, command, found := strings.Cut(fmt.Sprint(err), "give the result: ")
		if !input.IsBad(err) || !found || !strings.Contains(err.Error(), format) {
			t.Fatal(err)
		}
		t.Setenv("PATH", path)
		if out, err := exec.CommandContext(t.Context(), "sh", "-c", command).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", command, err, out)
		}
		t.Setenv("PATH", dir)
		checkSite(t, Overrides{Nodes: name + ".geojson"})
	}
}

// The ogr2ogr here only leaves a mark, so nothing that the files name is ever opened.
func TestWhatNeverReachesGDAL(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "ogr2ogr"), []byte("#!/bin/sh\n: >\"$0.ran\"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	ran := func() bool {
		_, err := os.Stat(filepath.Join(dir, "ogr2ogr.ran"))
		return !errors.Is(err, fs.ErrNotExist)
	}
	const (
		named    = `{"type": "name", "properties": {"name": "EPSG:2263"}}`
		linked   = `{"type": "link", "properties": {"href": "site.prj"}}`
		features = `{"type": "FeatureCollection", "crs": %s, "features": [{"type": "Feature", "geometry": {%s"type": "Point", "coordinates": [1, 2]}}]}`
		vrt      = "<OGRVRTDataSource><OGRVRTLayer name='a'><SrcDataSource>a.csv</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
	)
	inFeet := fmt.Sprintf(features, named, "")
	for _, path := range []string{
		write(t, dir, "a.vrt", vrt), write(t, dir, "a.shp", vrt), write(t, dir, "b.vrt", "SQLite format 3\x00"), "/vsimem/a.shp",
		write(t, dir, "a.geojson", fmt.Sprintf(features, linked, "")), write(t, dir, "b.geojson", fmt.Sprintf(features, named, `"crs": `+linked+",")),
	} {
		if _, err := Load("", Overrides{Nodes: path}); !input.IsBad(err) || ran() {
			t.Fatalf("%s: ran %v, %v", path, ran(), err)
		}
	}
	write(t, dir, runFileName, "area: 9x9")
	submitted := write(t, dir, nodeFileName, inFeet)
	if _, err := LoadFiles(dir); !input.IsBad(err) || ran() {
		t.Fatalf("a submission: ran %v, %v", ran(), err)
	}
	if _, _ = Load("", Overrides{Nodes: submitted}); !ran() {
		t.Error("the same file did not reach ogr2ogr when the user named it")
	}
}

func TestAreasAndWallsOfKML(t *testing.T) {
	dir := t.TempDir()
	ring := func(boundary, coordinates string) string {
		return fmt.Sprintf("<%s><LinearRing><coordinates>%s</coordinates></LinearRing></%[1]s>", boundary, coordinates)
	}
	// A hundredth of a degree at the equator is 1,113.2 m to the east and 1,105.7 m to the north.
	site := write(t, dir, "a#1.kml", "<kml><Document><Placemark><name>edge</name><MultiGeometry><Polygon>"+
		ring("innerBoundaryIs", "1.01,0.01 1.02,0.01 1.02,0.02 1.01,0.02")+ring("outerBoundaryIs", "1,0,0 1.03,0,0\n1.03,0.03,0 1,0.03,0 1,0,0")+
		"</Polygon></MultiGeometry></Placemark><Folder><name>Walls</name><Placemark><name>fence</name><LineString><coordinates>\n"+
		"1,0.001 1.001,0.001\n1.002,0.001</coordinates></LineString></Placemark></Folder>"+
		"<Placemark><name>a</name><Point><coordinates>1.005,0.005</coordinates></Point></Placemark></Document></kml>")
	s, err := Load("", Overrides{Nodes: site, Area: site + "#edge", Walls: site + "#walls"})
	if err != nil {
		t.Fatal(err)
	}
	if want := 8 * 1113.2 * 1105.7; math.Abs(float64(s.Area.Size())/want-1) > 1e-3 || len(s.Walls) != 2 || len(s.Nodes) != 1 {
		t.Errorf("%g m², %d walls, %d nodes", s.Area.Size(), len(s.Walls), len(s.Nodes))
	}
	bad := write(t, dir, "b.kml", "<kml><Placemark><Polygon>"+ring("outerBoundaryIs", "1,0\n1.03,0\n1,95")+"</Polygon></Placemark></kml>")
	if _, err := Load("", Overrides{Nodes: site, Area: bad}); !input.IsBad(err) || !strings.Contains(err.Error(), "b.kml:3: vertex 3") {
		t.Error(err)
	}
}
