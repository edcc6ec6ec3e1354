package runfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/test/testtool"
)

func withMounts(t *testing.T, o Overrides, mounts string) Overrides {
	t.Helper()
	o.Vacancy = &VacancyFlags{Mounts: write(t, t.TempDir(), "mounts.csv", mounts)}
	return o
}

// The yard's corners are the mounts, and one node stands in its middle.
func TestMountsMeetTheSitesSystem(t *testing.T) {
	middle := geo.Frame{Origin: yardCorner}.Locate(geom.Point{X: 6, Y: 4.5})
	for _, nodes := range []string{fmt.Sprintf("lat,lon\n%.9f,%.9f", middle.Lat, middle.Lon), "x,y,zone\n" + inGrid(19, 6, 4.5) + ",19N"} {
		for _, mounts := range []string{
			"id,lat,lon\n" + yardRows("%[1]d,%.9[4]f,%.9[5]f", 1),
			"id,x,y,zone\n" + gridRows(19, 19, "N"),
			"id,x,y,zone\n" + gridRows(19, 20, "N"),
		} {
			s, err := loadNodes(t, nodes, withMounts(t, Overrides{Area: write(t, t.TempDir(), "a.json", fence(0))}, mounts))
			if err != nil || len(s.Vacancy.Mounts) != 4 {
				t.Errorf("%s with %s: got %+v, %v", nodes, mounts, s, err)
				continue
			}
			for _, m := range s.Vacancy.Mounts {
				if d := m.Position.Sub(s.Nodes[0].Position).Norm(); d < 7.49 || d > 7.51 {
					t.Errorf("%s with %s: a mount is %g m from the middle, want 7.5", nodes, mounts, d)
				}
			}
		}
	}
}

func TestMountsInAForeignGridAreRefused(t *testing.T) {
	o := withMounts(t, Overrides{Area: write(t, t.TempDir(), "a.json", fence(19))}, "x,y,epsg\n530000,180000,27700")
	_, err := loadNodes(t, "id,x,y,zone\n"+gridRows(19, 19, "N"), o)
	if !input.IsBad(err) || !strings.Contains(err.Error(), "mounts.csv:2: the mount is in EPSG:27700") {
		t.Errorf("got %v", err)
	}
}

func TestMountsOnAnOldDatumAreConverted(t *testing.T) {
	testtool.Need(t, "gdaltransform")
	o := withMounts(t, Overrides{Origin: "39.2240869,-98.5421516", Area: "30x30"}, "lat,lon,datum\n39.2240794,-98.5418072,NAD27")
	if s, err := loadNodes(t, "x,y\n20,20", o); err != nil || s.Vacancy.Mounts[0].Position.Norm() > 10 {
		t.Errorf("got %+v, %v", s, err)
	}
}

// The node file has no column for the grid, which an area in degrees needs.
func TestVacancyFlagsNameTheGrid(t *testing.T) {
	area := write(t, t.TempDir(), "a.json", fence(0))
	s, err := loadNodes(t, "id,x,y,zone\n"+gridRows(19, 19, "N"), Overrides{Area: area, Vacancy: &VacancyFlags{}})
	if err != nil || len(s.Vacancy.Flags) != 2 || s.Vacancy.Flags[0] != "--crs" {
		t.Fatalf("got %+v, %v", s, err)
	}
	again, err := loadNodes(t, string(s.NodeFile()), Overrides{Area: area, CRS: s.Vacancy.Flags[1]})
	if err != nil || !slices.Equal(again.Nodes, s.Nodes) || again.Area.Size() != s.Area.Size() {
		t.Errorf("got %+v, %v", again, err)
	}
}
