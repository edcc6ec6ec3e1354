package geom_test

import (
	"encoding/json"
	"math"
	"testing"

	"saraband/field/geom"
)

func TestANodeOnAWallSeesToTheSideThatItFaces(t *testing.T) {
	area := geom.Rectangle(10, 10)
	walls := geom.Walls{{From: geom.Point{X: 5}, To: geom.Point{X: 5, Y: 8}}, {To: geom.Point{Y: 10}}}
	facing := func(heading geom.Degrees) geom.Beams { return geom.EvenBeams(heading, 1, geom.FullCircle) }
	for name, c := range map[string]struct {
		x, y       geom.Metres
		beams      geom.Beams
		east, west bool
	}{
		"it faces east":                {5, 4, facing(80), true, false},
		"it faces west":                {5, 4, facing(200), false, true},
		"it was rounded to behind":     {4.9995, 4, facing(90), true, false},
		"it is a millimetre behind":    {4.999, 4, facing(90), false, true},
		"it is just off, with no face": {5.0005, 4, geom.Beams{}, true, false},
		"only one side is in the area": {0, 4, geom.Beams{}, true, false},
		"it faces along the border":    {0, 4, facing(0), true, false},
		"it is at the wall's end":      {5, 8, geom.Beams{}, true, true},
		"it has no heading":            {5, 4, geom.Beams{}, false, false},
		"it faces along the wall":      {5, 4, facing(180), false, false},
	} {
		s := geom.Sensor{Disk: geom.Disk{Centre: geom.Point{X: c.x, Y: c.y}, Radius: 3}, Beams: c.beams}
		view := walls.Views(area, []geom.Sensor{s})[0]
		east, west := view.Sees(geom.Point{X: 1, Y: -1}), view.Sees(geom.Point{X: -1, Y: -1})
		if east != c.east || west != c.west || view.Ambiguous != (!c.east && !c.west) {
			t.Errorf("%s: it sees east: %v, west: %v, and is ambiguous: %v", name, east, west, view.Ambiguous)
		}
	}
}

func TestOnlyBeamsAndWallsInReachLimitAView(t *testing.T) {
	walls := geom.Walls{{From: geom.Point{X: 4}, To: geom.Point{Y: 4}}}
	for _, c := range []struct {
		radius  geom.Metres
		beams   geom.Beams
		limited bool
	}{{2.8, geom.Beams{}, false}, {2.9, geom.Beams{}, true}, {2, geom.EvenBeams(17, 6, 60), false}, {2, geom.EvenBeams(17, 1, 359), true}} {
		if got := walls.Views(geom.Rectangle(9, 9), []geom.Sensor{{Disk: geom.Disk{Radius: c.radius}, Beams: c.beams}})[0]; got.Limited != c.limited {
			t.Errorf("%v m and %v give %+v", c.radius, c.beams.List(), got)
		}
	}
}

func TestBeamsShareAndJSON(t *testing.T) {
	for beams, want := range map[geom.Beams]float64{
		{}: 1, geom.EvenBeams(91.8, 6, 30): 0.5, geom.EvenBeams(0, 3, 150): 1,
		geom.NewBeams(geom.Beam{Heading: 350, Width: 40}, geom.Beam{Heading: 20, Width: 40}): 70.0 / 360,
	} {
		var back geom.Beams
		data, _ := json.Marshal(beams)
		if err := json.Unmarshal(data, &back); err != nil || back != beams || math.Abs(beams.Share()-want) > 1e-12 {
			t.Errorf("%s has the share %v, want %v, and comes back as %v, %v", data, beams.Share(), want, back.List(), err)
		}
	}
	for _, bad := range []string{`[{"heading":0,"width":0}]`, `[{"heading":400,"width":9}]`, `[{"width":361}]`, `{}`} {
		if json.Unmarshal([]byte(bad), new(geom.Beams)) == nil {
			t.Errorf("%s was accepted", bad)
		}
	}
}
