package nodefile

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"saraband/internal/input"
	"saraband/internal/yamlfile/source"
)

// read returns a file's rows as "id x y" joined by bars, and its warnings.
func read(text string) (rows, warnings string, err error) { return readWith(text, Options{}) }

// readWith is read with options. A place is shown as "id @lat lon".
func readWith(text string, o Options) (rows, warnings string, err error) {
	var report source.Report
	parsed, err := Parse("f", text, o, &report)
	if err != nil || report.Failed() {
		return "", "", errors.Join(err, report.Err())
	}
	var all []string
	for _, row := range parsed {
		switch {
		case row.X != nil:
			all = append(all, fmt.Sprintf("%s %.10g %.10g", row.ID, *row.X, *row.Y))
		case row.Lat != nil:
			all = append(all, fmt.Sprintf("%s @%.10g %.10g", row.ID, *row.Lat, *row.Lon))
		default:
			all = append(all, string(row.ID))
		}
	}
	return strings.Join(all, "|"), strings.Join(report.Warnings, "\n"), nil
}

func TestEquivalentFormats(t *testing.T) {
	for name, text := range map[string]string{
		"csv":              "id,x,y\n007,1.5,2\n0E1,-3,4.25\n",
		"tsv with gaps":    "Name\tnote\tEasting\tNorthing\n007\t\t1.5\t2\n0E1\ta, b\t-3\t4.25",
		"semicolons":       "\ufeffsep=;\r\nID;X (m);Y [m];;\r\n007;1,5;2;;\r\n;;;;\r\n0E1;−3;4,25;;\r\n",
		"spaces":           "moteid x_location y_location\n  007   1.5 2 # by the door\n\n0E1\t-3 4.25 \n",
		"spaces, units":    "id x (m) y (m)\n007 1,5 2\n0E1 -3 4,25\n",
		"quotes":           `"id", "x", "y",note` + "\n" + `"007","1,5","2","two` + "\n" + `""lines"""` + "\n" + `0E1,-3,"4,25",5" pole`,
		"title":            "Node x and y\nSurvey of May, \"draft\n\nid,x,y\n# first\n007,1.5,2\n// second\n0E1,-3,4.25\n",
		"comment header":   "# x and y in metres\n# id y x\n007 2 1.5\n0E1 4.25 -3\n",
		"comment, header":  "id,x,y\n# y,x\n007,1.5,2\n0E1,-3,4.25\n",
		"units, fence":     "```csv\nid,x,y\n-,[m],m\n007,1.5,2\n0E1,-3,4.25\n```\n",
		"joined files":     "id,x,y\n007,1.5,2\n\ufeffid,x,y\n0E1,-3,4.25\n",
		"several ids":      ",name,node_id,y,x,lat,lon\n0,a,007,2,1.5,50,8\n1,b,0E1,4.25,-3,50,8\n",
		"no header, class": "007,1.5,2,fixed,3,3,100\n0E1,-3,4.25,Adjustable\n",
	} {
		if rows, warnings, err := read(text); rows != "007 1.5 2|0E1 -3 4.25" || warnings != "" || err != nil {
			t.Errorf("%s: got %q, warnings %q, %v", name, rows, warnings, err)
		}
	}
}

func TestReadings(t *testing.T) {
	for _, c := range []struct{ text, rows, warning string }{
		{"1 2\n3 4", "n1 1 2|n2 3 4", ""},
		{"1,5 2,5", "n1 1.5 2.5", ""},
		{"a;1,5;2", "a 1.5 2", ""},
		{"1 20 30\n2 40 50\n3 1 2\n5 3 4", "1 20 30|2 40 50|3 1 2|5 3 4", "read as id, x, y"},
		{"id,x,y,zone\na,500000,9,17T\nb,500000,8,17?x7", "a 500000 9|b 500000 8", `"17?x7", which is not understood as a zone`},
		{"id,lat,lon,ew\na,1,2,W\nb,1,3,", "a @1 -2|b @1 3", "f:3: the ew is blank"},
		{"007 1 2", "007 1 2", ""},
		{"id,x,y\na,-,-\nb\nc,1,2", "a|b|c 1 2", ""},
		{"id,x,y\n,1,2\nn1,3,4", "n1_ 1 2|n1 3 4", "f:2: nodes without an id"},
		{"tag,x,y\na,1,2", "n1 1 2", "no column is named id"},
		{"id,x,y\n# 1,1,2\n\"#2\",3,4", "#2 3 4", ""},
		{"id,x,y\n#1,1,2\n# a remark\n#2,3,4", "#1 1 2|#2 3 4", ""},
		{"x,y\n#1,2\n3,4", "n1 3 4", ""},
		{"id,name,x,y\n,a,1,2", "a 1 2", ""},
		{"id,x,y,lat,lon\na,,,1,2", "a @1 2", ""},
		{"id;Latitude (deg);LNG\na;41,878;-87,627", "a @41.878 -87.627", ""},
		{"id,lat,lon\na,41.5°,87.25 W\nb,S 1°30'36\",8°15′E", "a @41.5 -87.25|b @-1.51 8.25", ""},
		{"id,x,y,note\na,1,2,\xcf\xf0\xe8\xe2\xe5\xf2", "a 1 2", "not UTF-8"},
		{"x;y\n−1.840;2.000,5", "n1 -1840 2000.5", ""},
		{"id,x,y,radius_cm\na,1,2,300", "a 1 2", `"radius_cm" is ignored`},
		{"x;y\n1\u00a0840,5;2 000", "n1 1840.5 2000", ""},
		{"1,5 200,5", "n1 1.5 200.5", ""},
		{"id,x,y\ncaf\xe9,1,2", "café 1 2", "f:2: the text is not UTF-8"},
		{"x\ty\n1,840\t2,5", "n1 1.84 2.5", ""},
		{"x\ty\n1,840\t2,000.5", "n1 1840 2000.5", ""},
		{"x;y\n1.840;2.000,5", "n1 1840 2000.5", ""},
		{"x;y\n1,840;2,125\n3,000;4,500", "n1 1.84 2.125|n2 3 4.5", ""},
		{"x,y\n1.840,2", "n1 1.84 2", ""},
	} {
		rows, warnings, err := read(c.text)
		if rows != c.rows || err != nil || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%q: got %q, warnings %q, %v", c.text, rows, warnings, err)
		}
	}
}

func TestWhatPositionsMean(t *testing.T) {
	for want, files := range map[string][]string{
		"a 3.048 6.096": {
			"id,x (ft),y [feet]\na,10,20", "id,x_ft,y_ft\na,10,20", "id,x,y\n,ft,ft\na,10,20", "id,x,y,Units\na,10,20,ft", "# Units: feet\nid,x,y\na,10,20",
			`{"units": "ft", "nodes": [{"id": "a", "x": 10, "y": 20}]}`, "id,x (mm),y (cm)\na,3048,609.6", "id,x_ft,y_ft,x,y\na,1,1,3.048,6.096",
			"id,x,y,unit,zone\na,3.048,6.096,ppm,3",
		},
		"a @-44.41 -63.51": {
			"id,lat,NS,lon,EW\na,44.41,S,63.51,W", "id,lat,,lon,\na,44.41,S,63.51,W", "id,lat,p,lon,q\na,44.41,south,63.51,West", "id,lat (°S),lon_W\na,44.41,63.51",
			"id,lat,lon\n,degrees_south,degrees_west\na,44.41,63.51", "id,lat,lon\n,degrees_north,degrees_east\na,-44.41,-63.51", "id,lat,lon,ew\na,-44.41,-63.51,W",
			"id,lat,lon\na,S44 24.6,W63 30.6", "id,lat,lon\na,-44:24:36,63-30-36W", "id,lat,lon\na,44d24m36s S,-63d30m36s", "id,lat,lon\na,44 24 36 s,63°30.6W",
			"id,lat,ns,lon,ew\na,4.441E+01,S,6.351E+01,W", "id,lat,ns,lon,ew\na,4424.600,S,06330.600,W", "id,x,y,crs\na,-63.51,-44.41,EPSG:4326", "id,x (deg),y (deg)\na,-63.51,-44.41",
		},
		"a @44 63":    {"id,lon,lat,aspect\na,63,44,S"},
		"a|b|c @44 8": {"id,lat,lon\na,NaN,nan\nb,-9999,-9999.0\nc,44,8"},
		"a|b 1 2":     {"id,x,y\na,-9999,-9999\nb,1,2"},
	} {
		for _, text := range files {
			if rows, _, err := read(text); rows != want {
				t.Errorf("%q: got %q, %v, want %q", text, rows, err, want)
			}
		}
	}
}

func TestInvalidFilesAreRejected(t *testing.T) {
	for _, c := range [][2]string{
		{"\n", "empty"},
		{"id,lat,lon\na,8,47.5-", "is not an angle"},
		{"id,x (ft),y (ft),unit\na,1,2,m", "contradicts"},
		{"id,lat,lon,ew\na,8,-47,E", "either a sign or"},
		{"id,x,y,epsg\na,1,2,3857", "Mercator"},
		{"id,lat,lon\na,139.7,35.7", "f:2: lat: must be from -90 to 90, not 139.7; latitude and longitude may be swapped"},
		{"id,lat,lon\na,500,300", "--frame metres"},
		{"id,lat,lon\na,41.8,", "f:2: lon: is missing"},
		{"id,lat,lon\na,8 E,47 N", "are the columns swapped?"},
		{"id,lat,lon\na,-8 S,47", "either a sign or"},
		{"id,lat,lon\na,8°61',47", "is not an angle"},
		{"id,lat,lon (rad)\na,8,47", "must be in degrees"},
		{"id,x,y\n#1,1,2\n2,3,4", "f:2: this may be a comment or a node"},
		{"x;y\n1,840;2", "--decimal"},
		{"x;y\n530.000;180.000\n530.010;180.020", "--decimal"},
		{"id,x,y\n\xe4\xe0\xf2\xf7\xe8\xea,1,2", "another code page"},
		{"id,x,y\ncaf\x82,1,2", "another code page"},
		{"0 5 1\n10 6 2\n20 7 3", "id, x, y or x, y, z"},
		{"1 5 2.5\n2 6 2.5\n3 7 2.5", "id, x, y or x, y, z"},
		{"id,x (px),y (px)\na,1,2", "must be in m"},
		{"id,x,y\n,px,px\na,1,2", `f:2: x: "px" is not a number`},
		{"x,easting,y\n1,2,3", "both give x"},
		{"tag,up,across\na,1,2", "cannot tell which columns"},
		{"id,x,y\na,1,2\nTotal,1,2", "f:3: the last row"},
		{"1 2 3 4", "cannot tell which columns"},
		{"1.5 2 3", "id, x, y or x, y, z"},
		{"1 2 3\n1 4 3", "f:1: three columns"},
		{"a,1,2\nid,x,y\nb,3,4", "f:1: this looks like a node"},
		{"id,x,y\na,1,5,2,5", "f:2: the row has 5 cells"},
		{"id x y radius\na 1 2", "write - for a missing value"},
		{"id,x,y,note\na,1,2,\"open\nb,3,4,\"shut\"", "f:2: a quoted cell"},
		{"x,y,note\n1,2,\"a\nb\"\n1,z", "f:4: y"},
		{"x\ty\n1,840\t2", "thousands separator"},
		{"x;y\n1.840;2,5", "thousands separator"},
		{"x,y\n0x10,1_0", `"1_0" is not a number`},
		{"id,x,y\n" + strings.Repeat("é", 65) + ",1,2", "longer than 128 bytes"},
		{"escaped_id,x,y\n%ff,1,2", "not valid text"},
		{"x,y\n1,2" + strings.Repeat(",3", maxColumns), "more than 1000 columns"},
		{"x,y\n" + strings.Repeat("1,2\n", MaxNodes+1), "limit of 200000 nodes"},
	} {
		if _, _, err := read(c[0]); !input.IsBad(err) || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.60q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestAllErrorsAreReportedTogether(t *testing.T) {
	_, _, err := read(`id,x,y,class,min_radius,max_radius,energy_mah
a,1,2
a,Inf,2
b,1,2,,-1,0
c,1,2,,5,3,full
d,1,,mobile
e,1e9,2
`)
	want := `f:3: x: "Inf" is not a number
f:3: id: "a" is already used on line 2; each node needs its own, or keep the latest row of each with --columns 'latest=-'
f:4: min_radius: must be from 0 to 100000 m, not -1
f:4: max_radius: must be above 0 and at most 100000 m, not 0
f:5: energy_mah: "full" is not a number
f:5: min_radius: 5 is above max_radius, which is 3
f:6: y: is missing; give both x and y, or neither to leave the node out
f:6: class: "mobile" is not a class; write adjustable or fixed
f:7: x: must be within 1e+08 m of 0, not 1e+09`
	if diff := cmp.Diff(want, fmt.Sprint(err)); diff != "" {
		t.Error(diff)
	}
}
