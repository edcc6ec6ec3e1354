package walk_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/walk"
)

var strollers = walk.Intruders{PerDay: 500, Speed: 1.5, Stay: 2 * time.Minute}

func point(x, y geom.Metres) geom.Point { return geom.Point{X: x, Y: y} }

func line(corners ...geom.Point) (walls geom.Walls) {
	for i := 1; i < len(corners); i++ {
		walls = append(walls, geom.Wall{From: corners[i-1], To: corners[i]})
	}
	return walls
}

// crosses tells by the sides on which the ends lie, where the product casts rays.
func crosses(l walk.Leg, w geom.Wall) bool {
	left := func(a, b, p geom.Point) bool { return (b.X-a.X)*(p.Y-a.Y) > (b.Y-a.Y)*(p.X-a.X) }
	return left(w.From, w.To, l.From) != left(w.From, w.To, l.To) && left(l.From, l.To, w.From) != left(l.From, l.To, w.To)
}

func TestWalksKeepToTheAreaAndCrossNoWall(t *testing.T) {
	// A U with a pond in its base.
	outline := geom.Ring{point(0, 0), point(30, 0), point(30, 20), point(20, 20), point(20, 8), point(10, 8), point(10, 20), point(0, 20)}
	pond := geom.Ring{point(12, 2), point(18, 3), point(15, 6)}
	area, flaw := geom.Decompose([]geom.Shape{{outline, pond}})
	if flaw != nil {
		t.Fatal(flaw)
	}
	border := slices.Concat(line(append(outline, outline[0])...), line(append(pond, pond[0])...))
	for seed := range int64(10) {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		walls := line(point(2, 0), point(2, 20), point(2.0005, 0), point(2, 0), point(2, 20)) // a wedge, and a repeat
		for range 3 * seed {
			walls = append(walls, line(point(geom.Metres(random.IntN(31)), geom.Metres(random.IntN(21))), point(geom.Metres(random.IntN(31)), geom.Metres(random.IntN(21))))...)
		}
		barriers, count := slices.Concat(walls, border), 0
		for w := range walk.NewGround(strollers, seed, area, walls).During(0, energy.Day) {
			count++
			at, now := w.Legs[0].From, w.Entered
			for _, l := range w.Legs {
				length := float64(l.To.Sub(l.From).Norm())
				switch {
				case l.From != at || l.Start != now || l.End < l.Start:
					t.Fatalf("seed %d: intruder %d jumps to %+v", seed, w.Intruder, l)
				case !area.Contains(l.From) || slices.ContainsFunc(barriers, func(w geom.Wall) bool { return crosses(l, w) }):
					t.Fatalf("seed %d: intruder %d trespasses on %+v", seed, w.Intruder, l)
				case length > 0 && math.Abs(length-1.5*(l.End-l.Start).Seconds()) > 1e-6:
					t.Fatalf("seed %d: intruder %d has the wrong speed on %+v", seed, w.Intruder, l)
				}
				at, now = l.To, l.End
			}
			if w.Intruder != count || now != w.Left || w.Left-w.Entered != strollers.Stay {
				t.Fatalf("seed %d: walk %d is %+v", seed, count, w)
			}
		}
		if count != 500 {
			t.Errorf("seed %d: %d intruders in a day", seed, count)
		}
	}
}

func TestWalksPassDoorsAndFillEveryRoomEvenly(t *testing.T) {
	// Of three equal rooms, a door joins the first two, and the third is closed.
	walls := slices.Concat(line(point(5, 0), point(5, 2)), line(point(5, 3), point(5, 5)), line(point(10, 0), point(10, 5)))
	var ended [3]int
	changed := 0
	for w := range walk.NewGround(strollers, 1, geom.Rectangle(15, 5), walls).During(0, 6*energy.Day) {
		first, last := int(w.Legs[0].From.X/5), int(w.Legs[len(w.Legs)-1].To.X/5)
		ended[last]++
		if first != last {
			changed++
		}
		if (first == 2) != (last == 2) {
			t.Fatalf("intruder %d went from room %d to room %d", w.Intruder, first, last)
		}
	}
	if slices.Min(ended[:]) < 900 || slices.Max(ended[:]) > 1100 || changed < 700 {
		t.Errorf("of 3000 walks, %v ended in each room, and %d in another than their first", ended, changed)
	}
}

func TestAnyStretchOfTimeGivesTheSameWalks(t *testing.T) {
	crowd := walk.Intruders{PerDay: 5000, Speed: 1, Stay: time.Minute}
	during := func(seed int64, from, to time.Duration) []walk.Walk {
		return slices.Collect(walk.NewGround(crowd, seed, geom.Rectangle(9, 9), nil).During(from, to))
	}
	all := during(1, 0, time.Hour)
	for from := time.Duration(0); from < 50*time.Minute; from += 77 * time.Second {
		to := from + 30*time.Second
		want := slices.DeleteFunc(slices.Clone(all), func(w walk.Walk) bool { return w.Left <= from || w.Entered >= to })
		if got := during(1, from, to); len(got) == 0 || !reflect.DeepEqual(got, want) {
			t.Fatalf("from %v there are %d walks, which are not the %d of the whole hour", from, len(got), len(want))
		}
	}
	if reflect.DeepEqual(during(2, 0, time.Hour), all) {
		t.Error("another seed gives the same walks")
	}
}
