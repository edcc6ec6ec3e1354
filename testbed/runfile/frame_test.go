package runfile

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"strings"
	"testing"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/input"
)

func loadNodes(t *testing.T, text string, o Overrides) (*Spec, error) {
	t.Helper()
	o.Nodes = write(t, t.TempDir(), "f", text)
	return Load("", o)
}

// On the equator a thousandth of a degree is 111.319 m east and 110.574 m north.
func TestProjection(t *testing.T) {
	for _, west := range []float64{30, 179.9995, -0.0005} {
		east := math.Remainder(west+0.001, 360)
		s, err := loadNodes(t, fmt.Sprintf("id,lat,lon\na,0,%.4f\nb,0,%.4f\nc,0.001,%.4f", west, east, west), Overrides{})
		if err != nil || len(s.Warnings) > 0 {
			t.Fatal(s, err)
		}
		a, b, c := s.Nodes[0].Position, s.Nodes[1].Position, s.Nodes[2].Position
		if b.Sub(a).Sub(geom.Point{X: 111.319}).Norm() > 0.001 || c.Sub(a).Sub(geom.Point{Y: 110.574}).Norm() > 0.001 || a.Norm() > 2 {
			t.Errorf("at %g the nodes are at %v, %v and %v", west, a, b, c)
		}
		if back := s.Frame.Locate(b); greatCircle(back, geo.LatLon{Lon: geo.Degrees(east)}) > 0.001 {
			t.Errorf("%g maps back to %v", east, back)
		}
		checkRoundTrip(t, s, t.TempDir())
	}
}

func TestStatedOrigin(t *testing.T) {
	s := parse(t, "frame: {origin: {lat: 0, lon: 30}}\nnodes: [{x: 0, y: 0}, {x: 0, y: 50}, {lat: 0, lon: 30.001}]")
	if got := s.Nodes[2].Position; *s.Frame != (geo.Frame{Origin: geo.LatLon{Lon: 30}}) || got.Sub(geom.Point{X: 111.319}).Norm() > 0.001 {
		t.Errorf("the node is at %v in %v", got, s.Frame)
	}
	checkRoundTrip(t, s, t.TempDir())

	tiny := parse(t, "frame: metres\nnodes: [{x: 8, y: 47}, {x: 8.1, y: 47}, {x: 8, y: 47.1}]")
	if again := reload(t, tiny, t.TempDir()); tiny.Frame != nil || len(tiny.Warnings)+len(again.Warnings) > 0 {
		t.Errorf("frame %v, warnings %q, then %q", tiny.Frame, tiny.Warnings, again.Warnings)
	}
}

func TestSuspiciousPositions(t *testing.T) {
	const (
		site = "id,lat,lon\na,47.371,8.541\nb,47.372,8.543\nc,47.373,8.542\nd,47.374,8.544\n"
		plan = "id,x,y\na,1,1\nb,20,2\nc,3,30\nd,25,25\n"
	)
	inXY := strings.Replace(site, "lat,lon", "y,x", 1)
	for _, c := range []struct {
		text           string
		o              Overrides
		nodes          int
		warning, fault string
	}{
		{text: site, nodes: 4},
		{text: site + "e,48.371,8.541", nodes: 5, warning: `f:6: node "e" is 111 km from the middle`},
		{text: site + "e,8.541,47.371", nodes: 5, warning: "seem to be swapped"},
		{text: site + "e,0,0\nf,0,0\ng,0,0\nh,0,0\ni,0,0\nj,0,0", nodes: 4, warning: "in all, 6 nodes are at 0,0"},
		{text: site + "e,-47,-170", fault: `f:6: node "e" is on the far side`},
		{text: "lat,lon\n0,0\n0,0", fault: "without a fix"},
		{text: "lat,lon\n-87.61,41.81\n-87.62,41.83\n-87.63,41.81", nodes: 3, warning: "near a pole"},
		{text: site, o: Overrides{Origin: "8.54, 47.37"}, nodes: 4, warning: "swapped in one or the other"},
		{text: site, o: Overrides{Origin: "40,8"}, nodes: 4, warning: "distorts"},
		{text: site, o: Overrides{Origin: "-47,-170"}, fault: "check the origin"},
		{text: site, o: Overrides{Origin: "47"}, fault: "--origin: expected LAT,LON"},
		{text: site, o: Overrides{Origin: "NaN,8"}, fault: "--origin: the latitude must be"},
		{text: site, o: Overrides{Frame: "feet"}, fault: "--frame:"},
		{text: site, o: Overrides{Columns: "lat"}, fault: "--columns: expected pairs"},
		{text: site, o: Overrides{Columns: "latt=a"}, fault: `did you mean "lat"?`},
		{text: site, o: Overrides{Columns: "x=a,y=A"}, fault: "cannot give both x and y"},
		{text: inXY, nodes: 4, warning: "--frame degrees"},
		{text: inXY, o: Overrides{Frame: "degrees"}, nodes: 4},
		{text: inXY, o: Overrides{Frame: "meters"}, nodes: 4},
		{text: strings.Replace(plan, "x,y", "lon,lat", 1), nodes: 4, warning: "--frame metres"},
		{text: plan + "e,2150,3", nodes: 5, warning: `f:6: node "e" is 2130 m from the middle`},
		{text: "x;y\n1,250;1\n9;1\n1;9", o: Overrides{Decimal: "comma"}, nodes: 3},
	} {
		s, err := loadNodes(t, c.text, c.o)
		if c.fault != "" || err != nil {
			if c.fault == "" || !input.IsBad(err) || !strings.Contains(err.Error(), c.fault) {
				t.Errorf("%q, %+v: got %v, want %q", c.text, c.o, err, c.fault)
			}
			continue
		}
		if got := strings.Join(s.Warnings, "\n"); len(s.Nodes) != c.nodes || !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%q, %+v: %d nodes, warnings %q", c.text, c.o, len(s.Nodes), got)
		}
	}
	if _, err := Parse("f", []byte("nodes: [{x: 0, y: 0}, {lat: 1, lon: 1}]"), Overrides{}); !strings.Contains(fmt.Sprint(err), "say where 0,0 is") {
		t.Errorf("mixed positions: %v", err)
	}
}

func nodeFilesPage(t *testing.T) []byte {
	t.Helper()
	page, err := os.ReadFile("../../docs/node-files.md")
	if err != nil {
		t.Fatal(err)
	}
	return page
}

func TestNodeFilesOfTheManualLoad(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```(?:csv|json|xml)\n(.*?)```").FindAllSubmatch(nodeFilesPage(t), -1)
	if len(blocks) == 0 {
		t.Fatal("no node files on the page")
	}
	for _, block := range blocks {
		if s, err := loadNodes(t, string(block[1]), Overrides{}); err != nil || s.Nodes[0].ID != "gate" {
			t.Errorf("%s: %v", block[1], err)
		}
	}
}
