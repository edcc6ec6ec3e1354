package nodefile

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"saraband/internal/input"
	"saraband/internal/yamlfile/source"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// converted returns the nodes of a file named f as "line:id position", with any energy.
func converted(data, part string, o Options) (string, error) {
	var report source.Report
	c := converter{Request: Request{Limit: source.MiB, Options: o}, path: "f", part: part, report: &report}
	f, err := c.convert(data)
	if err != nil {
		return "", err
	}
	rows, err := Parse(f.Name, f.Data, o, &report)
	var all []string
	for _, row := range rows {
		text := fmt.Sprintf("%d:%s", row.At.Line, row.ID)
		if row.X != nil && row.Y != nil {
			text += fmt.Sprintf(" %v %v", *row.X, *row.Y)
		} else if row.Lat != nil && row.Lon != nil {
			text += fmt.Sprintf(" @%v %v", float64(*row.Lat), float64(*row.Lon))
		}
		if row.Charge != nil {
			text += fmt.Sprintf(" %g mAh", *row.Charge)
		}
		all = append(all, text)
	}
	return strings.Join(append(all, report.Warnings...), "|"), errors.Join(err, report.Err())
}

func zipped(t testing.TB, namesAndTexts ...string) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for i := 0; i < len(namesAndTexts); i += 2 {
		entry, err := w.Create(namesAndTexts[i])
		must(t, err)
		_, err = entry.Write([]byte(namesAndTexts[i+1]))
		must(t, err)
	}
	must(t, w.Close())
	return out.String()
}

type sheet struct {
	name    string
	rows    [][]any
	formats map[string]string // by cell
	hidden  bool
}

func workbook(t testing.TB, sheets ...sheet) string {
	book := excelize.NewFile() // its first sheet stays empty
	for _, s := range sheets {
		_, err := book.NewSheet(s.name)
		must(t, err)
		for i, row := range s.rows {
			for j, value := range row {
				cell := fmt.Sprintf("%c%d", 'A'+j, i+1)
				if text, _ := value.(string); strings.HasPrefix(text, "=") {
					must(t, book.SetCellFormula(s.name, cell, text[1:]))
				} else {
					must(t, book.SetCellValue(s.name, cell, value))
				}
			}
		}
		for cell, format := range s.formats {
			style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
			must(t, err)
			must(t, book.SetCellStyle(s.name, cell, cell, style))
		}
		must(t, book.SetSheetVisible(s.name, !s.hidden))
	}
	out, err := book.WriteToBuffer()
	must(t, err)
	return out.String()
}

func pin(name, coordinates, more string) string {
	return "\n<Placemark id='p'><name>" + name + "</name>" + more + "<Point><coordinates>" + coordinates + "</coordinates></Point></Placemark>"
}

func kml(body string) string {
	return `<?xml version="1.0"?><!-- site --><kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>site</name>` + body + "</Document></kml>"
}

type conversion struct {
	data, part    string
	o             Options
	rows, problem string
}

func conversions(t testing.TB) []conversion {
	const (
		config  = "<interface_config>org.contikios.cooja.interfaces.Position"
		moteID  = "</interface_config><interface_config>org.contikios.cooja.mspmote.interfaces.MspMoteID<id>7</id></interface_config>"
		polygon = "\n<Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>0,0 1,0 0,1</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>"
	)
	one := kml(pin("a", "8,47", ""))
	folders := kml("<Folder><name>Old</name>" + pin("a", "1,2", "") + "</Folder><Folder><name>New</name>" + pin("a", "3,4", "") + "</Folder>")
	header := []any{"id", "x", "y", "energy"}
	north, south := sheet{name: "North", rows: [][]any{header, {"a", 1, 2}}}, sheet{name: "South side", rows: [][]any{header, {"b", 3, 4}}}
	return []conversion{
		{data: kml(pin("a", "8.5,47.25,400", "<LookAt><heading>9</heading></LookAt>") + pin("<![CDATA[b&c]]>", "\n 8.5, 47.5, 0 \n", "")), rows: "2:a @47.25 8.5|3:b&c @47.5 8.5"},
		{data: kml(pin("a", "8,47", "<ExtendedData><Data name='Energy (mAh)'><displayName>E</displayName><value>900</value></Data></ExtendedData>")), rows: "2:a @47 8 900 mAh"},
		{data: kml(pin("a", "8,47", "<ExtendedData><SchemaData><SimpleData name='id'>007</SimpleData></SchemaData></ExtendedData>")), rows: "2:007 @47 8"},
		{data: kml(pin("a", "8,47", "") + "\n<Placemark><name>b</name></Placemark>" + pin("c", "", "")), rows: "2:a @47 8|3:b|4:c"},
		{data: kml(pin("a", "8,47", "") + polygon), rows: "2:a @47 8|f:3: lines and polygons are not nodes; the file has 1, and this Polygon is the first"},
		{data: folders, part: "new", rows: "3:a @4 3"},
		{data: folders, part: "newer", problem: `no folder or placemark named "newer" has points`},
		{data: folders, problem: `f:3: id: "a" is already used on line 2`},
		{data: kml(pin("a", "8,47", "") + pin("b", "8,5,47,3", "")), problem: `f:3: placemark "b": expected a longitude and a latitude`},
		{data: kml(pin("a", "8,47 9,48", "")), problem: `f:2: placemark "a": expected`},
		{data: kml(pin("a", "47,120", "")), problem: "f:2: lat: must be from -90 to 90"},
		{data: kml(pin("a&b", "8,47", "")), problem: "f:2: not valid XML"},
		{data: kml(polygon), problem: "no placemark has points"},
		{data: kml("<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>"), problem: "NetworkLink is not followed"},
		{data: one, o: Options{Units: Metres}, problem: "KML is in latitude and longitude"},

		{data: zipped(t, "files/photo.jpg", strings.Repeat("x", 2*source.MiB), "doc.kml", one, "__MACOSX/._doc.kml", "\x00"), rows: "2:a @47 8"},
		{data: zipped(t, "doc.kml", kml(pin("a", "east", ""))), problem: `f/doc.kml:2: placemark "a"`},
		{data: zipped(t, "a.kml", one, "b.kml", one), problem: `"a", "b"; name one, as in 'f#a'`},
		{data: zipped(t, "a.kml", folders, "b.kml", one), part: "b", rows: "2:a @47 8"},
		{data: zipped(t, "doc.kml", one+strings.Repeat(" ", source.MiB)), problem: "unpacks to more than the limit of 1 MiB"},
		{data: zipped(t, "xl/workbook.xml", strings.Repeat(" ", source.MiB), "xl/styles.xml", " "), problem: "unpacks to more than the limit of 1 MiB"},
		{data: zipped(t, "doc.kml", one)[:60], problem: "the file is damaged"},
		{data: zipped(t, "site.shp", ""), problem: "zipped Shapefile"},
		{data: "\xd0\xcf\x11\xe0\xa1\xb1", problem: "save it as .xlsx"},

		{data: workbook(t, sheet{name: "Notes", rows: [][]any{{"Surveyed in May"}}}, sheet{name: "Old", rows: south.rows, hidden: true}, sheet{
			name:    "Nodes",
			rows:    [][]any{{"Site"}, {}, header, {7, 1.23456, 2, 1840, nil, "a note,\nlong"}, {"#2", 0.1, 4}, {`"c"`, "5", 6}},
			formats: map[string]string{"A4": "000", "B4": "0.0", "D4": "#,##0"},
		}), rows: `4:007 1.23456 2 1840 mAh|5:#2 0.1 4|6:"c" 5 6`},
		{data: workbook(t, north, south), problem: `"North", "South side"; name one, as in 'f#North'`},
		{data: workbook(t, north, south), part: "south side", rows: "2:b 3 4"},
		{data: workbook(t, north), part: "West", problem: `there is no sheet "West"`},
		{data: workbook(t, sheet{name: "S", rows: [][]any{header, {}, {"a", "far", 2}}}), problem: `f#S:3: x: "far" is not a number`},
		{data: workbook(t, sheet{name: "S", rows: [][]any{header, {"a", 1, 2, "=B2*9"}}}), problem: `f#S:2: energy_mah: "(a formula with no result`},
		{data: workbook(t, sheet{name: "S", rows: [][]any{header, {"a", 1, 2, 0.8}}, formats: map[string]string{"D2": "0%"}}), problem: `"80%"`},
		{data: workbook(t, sheet{name: "S", rows: [][]any{header, {"a", 45413, 2}}, formats: map[string]string{"B2": "d-mmm"}}), problem: `"2024-05-01" is not a number`},
		{data: workbook(t, sheet{name: "S", rows: [][]any{{"name", "shape"}, {"a", "POINT (8 47)"}}}), rows: "2:a @47 8"},
		{data: "id,x,y\na,1,2", part: "S", problem: "has no sheets"},

		{data: "WKT,name,note\n\"POINT (8.5 47)\",a,\n\npoint z(8 47 400),b,\"x, y\"\n,c\nPOINT EMPTY,d", rows: "2:a @47 8.5|4:b @47 8|5:c|6:d"},
		{data: "Our site\nid;geom;energy\na;POINT(8 47 3);1.840\nb;POINT(9 47);1.200,5", rows: "3:a @47 8 1840 mAh|4:b @47 9 1200.5 mAh"},
		{data: "id;geom;energy\na;POINT(8 47);1.840", problem: `f:2: "1.840" may have a decimal mark`},
		{data: "id,geom\na,SRID=27700;POINT(400000 300000)", rows: "2:a 400000 300000"},
		{data: "id,geom\na,SRID=27700;POINT(4 3)\nb,SRID=4326;POINT(4 3)", problem: "f:3: the SRID is 4326"},
		{data: "POINT (1 2)\nMULTIPOINT ((3 4), (5 6))", o: Options{Units: Metres}, rows: "1:n1 1 2|2:n2 3 4|2:n3 5 6"},
		{data: "id,wkt\na,POINT\u00a0(8\u00a047)", rows: "2:a @47 8"},
		{data: "id,x,y,shape\na,1,2,POINT (8 47)", rows: "2:a 1 2"},
		{data: "id,edge,at\na,\"POLYGON ((0 0,1 0,0 1,0 0))\",POINT (8 47)", rows: "2:a @47 8"},
		{data: "id,from,to\na,POINT (1 2),POINT (8 47)", problem: "columns 2 and 3 both have points"},
		{data: "id,wkt\na,POINT (8 47)\nb,POINT (8)", problem: `f:3: "POINT (8)" is not WKT`},

		{data: "<simconf><simulation>\n<mote>" + config + "<x>1.5</x><y>-2</y><z>0</z>" + moteID + "</mote></simulation><plugin><plugin_config><mote>0</mote></plugin_config></plugin></simconf>", rows: "2:7 1.5 -2"},
		{data: "<simconf version='2023090101'><simulation><motetype>\n\n<mote>" + config + "<pos x='1.0E2' y='3'/>" + moteID + "</mote></motetype></simulation></simconf>", rows: "3:7 100 3"},
		{data: "<simconf><simulation>\n<mote>" + config + "<pos x='a' y='3'/>" + moteID + "</mote></simulation></simconf>", problem: `f:2: x: "a" is not a number`},
		{data: "<simconf><simulation/></simconf>", problem: "has no motes"},
	}
}

func TestConversions(t *testing.T) {
	for i, c := range conversions(t) {
		rows, err := converted(c.data, c.part, c.o)
		if c.problem == "" && (err != nil || rows != c.rows) || c.problem != "" && (!input.IsBad(err) || !strings.Contains(err.Error(), c.problem)) {
			t.Errorf("%d, %.80q:\ngot  %q, %v\nwant %q, %s", i, c.data, rows, err, c.rows, c.problem)
		}
	}
}

// What a converter writes is JSON with no more lines than the original, and what it rejects is bad input.
func FuzzConvert(f *testing.F) {
	for _, c := range conversions(f) {
		if len(c.data) < 2000 {
			f.Add(c.data)
		}
	}
	f.Fuzz(func(t *testing.T, data string) {
		for _, subject := range []Subject{Nodes, Area, Walls} {
			c := converter{Request: Request{Subject: subject, Limit: source.MiB}, path: "f", report: new(source.Report)}
			file, err := c.convert(data)
			switch {
			case err != nil && !input.IsBad(err):
				t.Fatal(err)
			case err != nil || file.Data == data || file.Name != "f":
			case !json.Valid([]byte(file.Data)) || strings.Count(file.Data, "\n") > strings.Count(data, "\n")+strings.Count(data, "\r")+strings.Count(data, "&"):
				t.Fatalf("wrote %s", file.Data)
			case subject == Nodes:
				checkAccepted(t, []byte(file.Data))
			}
		}
	})
}

func TestAStuckOgr2ogrIsStopped(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "site.gpkg")
	must(t, os.WriteFile(path, []byte("SQLite format 3\x00"), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "ogr2ogr"), []byte("#!/bin/sh\nwhile :; do :; done\n"), 0o700))
	t.Setenv("PATH", dir)
	defer func(was time.Duration) { gdalTimeout = was }(gdalTimeout)
	gdalTimeout = 50 * time.Millisecond
	if _, err := Open(path, Request{Limit: source.MiB}, new(source.Report)); !input.IsBad(err) || !strings.Contains(err.Error(), "did not finish") {
		t.Error(err)
	}
}
