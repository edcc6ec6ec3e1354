package geomtest

import (
	"math"
	"math/rand/v2"
	"slices"

	"saraband/field/geom"
)

// A Site is ground with sensors, each at its largest radius.
type Site struct {
	Name string
	Ground
	Sensors []geom.Sensor
}

// Site returns the field as plain disks on open ground.
func (f Field) Site() Site { return Site{f.Name, Ground{Area: f.Area}, plain(f.Disks)} }

func plain(disks []geom.Disk) []geom.Sensor {
	sensors := make([]geom.Sensor, len(disks))
	for i, d := range disks {
		sensors[i].Disk = d
	}
	return sensors
}

// Sites returns small sites full of the hard cases of beams, walls and position errors, each
// also turned off the axes and moved out to UTM coordinates. The seed varies them.
func Sites(seed uint64) []Site {
	rng := rand.New(rand.NewPCG(seed, 3))
	pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	sensor := func(x, y float64, beams geom.Beams) geom.Sensor {
		return geom.Sensor{Disk: disk(geom.Metres(x), geom.Metres(y), geom.Metres(pick(3, 6, 6, between(2, 7)))), Beams: beams}
	}
	beams := func(heading float64, count int, width float64) geom.Beams {
		return geom.EvenBeams(geom.Degrees(heading), count, geom.Degrees(width))
	}
	anyBeams := func() geom.Beams {
		return []geom.Beams{{}, beams(between(0, 360), 1, between(20, 300)), beams(between(0, 360), 6, 30), beams(between(0, 360), 3, 72)}[rng.IntN(4)]
	}
	scattered := func(n int, kind func() geom.Beams) (all []geom.Sensor) {
		for range n {
			all = append(all, sensor(between(0.1, 9.9), between(0.1, 9.9), kind()))
		}
		return all
	}
	line := func(xy ...geom.Metres) (walls geom.Walls) {
		for i := 2; i < len(xy); i += 2 {
			walls = append(walls, geom.Wall{From: geom.Point{X: xy[i-2], Y: xy[i-1]}, To: geom.Point{X: xy[i], Y: xy[i+1]}})
		}
		return walls
	}
	square := geom.Rectangle(10, 10)
	open := Ground{Area: square}

	// The outer walls are the area's border. The inner ones touch, cross, repeat and overlap, and leave doors.
	building := Ground{square, line(0, 0, 10, 0, 10, 10, 0, 10, 0, 0)}
	for _, walls := range []geom.Walls{line(5, 0, 5, 2), line(5, 3, 5, 10), line(0, 6, 7, 6), line(8, 6, 10, 6), line(5, 10, 5, 3), line(1, 6, 3, 6), line(7, 2, 8, 2, 8, 3, 7, 3, 7, 2)} {
		building.Walls = append(building.Walls, walls...)
	}
	var mounted, doorways, along []geom.Sensor
	for _, m := range [][3]float64{ // x, y and heading
		{0, 0, 45}, {10, 10, 225}, {10, 0, 315}, {5, 6, 45}, {5, 6, 225}, {5, 6, 315}, {5, 0, 45}, {0, 6, 135}, {8, 3, 45},
		{2, 6, 0}, {2, 6, 180}, {5, 8, 90}, {5, 8, 270}, {0, 3, 90}, {3, 0, 0}, {10, 4, 270}, {7, 10, 0}, {7.5, 2, 180},
	} {
		mounted = append(mounted, sensor(m[0], m[1], beams(m[2], 1, pick(90, 180, 360, 360))))
		along = append(along, sensor(m[0], m[1], beams(m[2]+pick(-30, 0, 30), int(pick(1, 2, 4)), pick(30, 90, 120))))
	}
	for range 12 {
		spot := [][2]float64{{5, 2}, {5, 2.5}, {5, 3}, {7, 6}, {7.5, 6}, {8, 6}}[rng.IntN(6)]
		doorways = append(doorways, sensor(spot[0], spot[1], []geom.Beams{{}, beams(pick(0, 45, 90, 180, 270), 1, pick(90, 180, 270))}[rng.IntN(2)]))
	}
	var lattice, oneSpot []geom.Sensor
	for i := range 16 {
		s := sensor(float64(i%4)*10/3, float64(i/4)*10/3, beams(45*float64(rng.IntN(8)), int(pick(1, 2, 4)), pick(45, 90, 180)))
		lattice, oneSpot = append(lattice, s), append(oneSpot, sensor(5, 5, beams(30*float64(rng.IntN(12)), 1, pick(30, 60, 90))))
	}
	sticks := Ground{Area: square}
	for range 6 {
		x, y := geom.Metres(between(0, 10)), geom.Metres(between(0, 10))
		sticks.Walls = append(sticks.Walls, line(x, y, x+geom.Metres(between(-6, 6)), y+geom.Metres(between(-6, 6)))...)
	}
	doubtful := func(sensors []geom.Sensor) []geom.Sensor {
		for i := range sensors {
			sensors[i].PositionError = geom.Metres(pick(0, 0.5, 1, 2.5, 3))
		}
		return sensors
	}
	allRound := func() geom.Beams { return geom.Beams{} }
	concave := geom.Area{box(0, 0, 10, 3), box(0, 3, 4, 10)}

	sites := []Site{
		{"rings", open, scattered(16, func() geom.Beams { return beams(between(0, 360), 6, 30) })},
		{"mixed beams", Ground{Area: concave}, scattered(20, anyBeams)},
		{"1° and 359°", open, scattered(16, func() geom.Beams { return beams(between(0, 360), 1, pick(1, 359)) })},
		{"beams that abut or overlap", open, scattered(14, func() geom.Beams {
			h := geom.Degrees(between(0, 200))
			return []geom.Beams{beams(float64(h), 6, 60), beams(float64(h), 3, 150), geom.NewBeams(geom.Beam{Heading: h, Width: 50}, geom.Beam{Heading: h + geom.Degrees(pick(50, 20)), Width: 50})}[rng.IntN(3)]
		})},
		{"beams on a lattice", open, lattice},
		{"beams on one spot", open, oneSpot},
		{"rooms", building, scattered(20, allRound)},
		{"beams in rooms", building, scattered(20, anyBeams)},
		{"on walls and in corners", building, mounted},
		{"beams along walls", building, along},
		{"in doorways", building, append(doorways, scattered(4, allRound)...)},
		{"crossing walls", sticks, scattered(16, anyBeams)},
		{"doubtful disks", open, doubtful(scattered(20, allRound))},
		{"doubtful beams in rooms", building, doubtful(scattered(20, anyBeams))},
	}
	for i := range sites {
		s := &sites[i]
		s.Sensors = slices.DeleteFunc(s.Sensors, s.nearlyOnAWall)
		sites = append(sites, s.placed(geom.Degrees(between(0, 90)), geom.Point{X: 448_251.3, Y: 5_411_932.7}))
	}
	return sites
}

// nearlyOnAWall finds a sensor that the product would move onto a wall, as the reference does not.
func (g Ground) nearlyOnAWall(s geom.Sensor) bool {
	return slices.ContainsFunc(g.Walls, func(w geom.Wall) bool {
		a, b := w.From.Sub(s.Centre), w.To.Sub(s.Centre)
		distance := math.Abs(float64((a.X*b.Y - a.Y*b.X) / a.Sub(b).Norm()))
		return distance > 1e-9 && distance < 0.002
	})
}

// placed turns the site clockwise about the origin, and then moves it.
func (s Site) placed(by geom.Degrees, to geom.Point) Site {
	sin, cos := math.Sincos(float64(by) * math.Pi / 180)
	place := func(p geom.Point) geom.Point {
		return geom.Point{X: p.X*geom.Metres(cos) + p.Y*geom.Metres(sin) + to.X, Y: p.Y*geom.Metres(cos) - p.X*geom.Metres(sin) + to.Y}
	}
	out := Site{Name: s.Name + ", turned, in UTM"}
	for _, piece := range s.Area {
		var corners geom.Polygon
		for _, p := range piece {
			corners = append(corners, place(p))
		}
		out.Area = append(out.Area, corners)
	}
	for _, w := range s.Walls {
		out.Walls = append(out.Walls, geom.Wall{From: place(w.From), To: place(w.To)})
	}
	for _, sensor := range s.Sensors {
		beams := sensor.Beams.List()
		for i := range beams {
			beams[i].Heading = geom.Degrees(math.Mod(float64(beams[i].Heading+by), 360))
		}
		sensor.Centre, sensor.Beams = place(sensor.Centre), geom.NewBeams(beams...)
		out.Sensors = append(out.Sensors, sensor)
	}
	return out
}
