package runview

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/journal"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(Echo{})); diff != "" {
		t.Error(diff)
	}
}

func TestAJoiningNodeKeepsTheIndexesOfOthers(t *testing.T) {
	const east, north = 500_000, 4_600_000 // UTM, which float32 could not hold
	dir, at := t.TempDir(), geom.Point{X: east + 1.234, Y: north + 2}
	folder, err := journal.CreateFolder(dir, history.Run{
		ID: "r", CoverageTarget: 0.8, Nodes: []field.Node{{ID: "b"}}, Settings: []byte(`{"seed":9007199254740993,"a":{"z":"x","b":[1]},"f":[{"at":2}]}`),
		Area: geom.Area{{{X: east, Y: north}, {X: east + 9, Y: north}, {X: east, Y: north + 9}}},
	})
	must(t, err)
	defer folder.Close()
	b := history.NodeRound{Node: "b", Position: at, State: history.Awake, Radius: 2, Charge: 7}
	must(t, folder.Append(&history.Round{Number: 1, Coverage: 1, Nodes: []history.NodeRound{b}}))
	reader, err := journal.Open(dir)
	must(t, err)
	defer reader.Close()
	c, err := Open(reader)
	must(t, err)
	defer c.Close()
	must(t, c.CatchUp())
	same(t, c.After(0).Field.Settings, []Setting{{"seed", "9007199254740993"}, {"a.z", "x"}, {"a.b", "[1]"}, {"f.1.at", "2"}})

	must(t, folder.Append(&history.Round{
		Number: 2, Start: 6 * time.Hour, Coverage: 0.85, Joined: []field.Node{{ID: "a"}},
		Nodes:  []history.NodeRound{{Node: "a", Position: at, State: history.Asleep, Charge: 3}, b},
		Events: []history.Event{{Kind: history.NodeJoined, Node: "a"}},
	}))
	echoes := []history.Detection{{Node: "b", Seq: 1, Round: 2, Distance: 1}, {Node: "b", Seq: 2, Round: 2, Distance: 1.5}}
	must(t, folder.AppendDetections(echoes))
	must(t, folder.AppendDetections(echoes)) // as after a resumed run's break
	must(t, c.CatchUp())

	update := c.After(1)
	same(t, update.Nodes, []Node{{ID: "a", Since: 2}})
	same(t, update.Rounds, []Round{{Day: 0.25, Coverage: 0.85, Awake: 1, Asleep: 1, Charge: 10}})
	same(t, update.Events, []Event{{Round: 2, Kind: history.NodeJoined, Node: "a"}})
	same(t, update.Lifetimes[2:], []Lifetime{{0.9, new(0.25)}, {0.8, nil}})
	frame, err := c.Frame(2)
	must(t, err)
	same(t, frame, Frame{
		Round: 2, Columns: Columns{"as", []geom.Metres{2, 0}, []energy.MilliampHours{7, 3}},
		X: []geom.Metres{1.234, 1.234}, Y: []geom.Metres{2, 2}, Borders: []Border{}, Echoes: []Echo{{0, 2, 1.5, 2}},
	})
	life, err := c.NodeHistory(1, 0)
	must(t, err)
	same(t, life.State, "s")
}

func unlimited(int) bool { return false }

func TestFramesFollowFootprints(t *testing.T) {
	at := func(x geom.Metres) geom.Point { return geom.Point{X: 100 + x, Y: 10} }
	run := history.Run{
		ID: "r", Area: geom.Area{{{X: 100}, {X: 140}, {X: 140, Y: 20}, {X: 100, Y: 20}}},
		Walls: geom.Walls{{From: geom.Point{X: 104}, To: geom.Point{X: 104, Y: 20}}},
		Nodes: []field.Node{{ID: "a", Position: at(8), MaxRadius: 5}, {ID: "b", Position: at(18), MaxRadius: 6}},
	}
	dir := t.TempDir()
	folder, err := journal.CreateFolder(dir, run)
	must(t, err)
	defer folder.Close()
	for i, x := range []geom.Metres{8, 10} { // a steps away from the wall
		must(t, folder.Append(&history.Round{Number: i + 1, Nodes: []history.NodeRound{
			{Node: "a", Position: at(x), State: history.Awake, Radius: 5},
			{Node: "b", Position: at(18), State: history.Awake, Radius: 6, PositionError: geom.Metres(i)},
		}}))
	}
	reader, err := journal.Open(dir)
	must(t, err)
	defer reader.Close()
	v, err := Open(reader)
	must(t, err)
	defer v.Close()
	must(t, v.CatchUp())

	all := v.After(0)
	same(t, all.Field.Walls, geom.Walls{{From: geom.Point{X: 4}, To: geom.Point{X: 4, Y: 20}}})
	same(t, []int{len(all.Nodes[0].Sight), len(all.Nodes[1].Sight)}, []int{1, 0})
	near, err := v.Frame(1)
	must(t, err)
	same(t, []int{len(near.Borders), len(near.Sights), len(near.Errors)}, []int{0, 0, 0})
	away, err := v.Frame(2)
	must(t, err)
	same(t, away.Sights, map[int]Sight{0: nil})
	same(t, away.Errors, map[int]geom.Metres{1: 1})
	same(t, away.Borders, []Border{{0, 1, 14, 7, 14, 13}})
}

func TestABorderEndsWhereItsCirclesCross(t *testing.T) {
	got := borders(geom.Rectangle(30, 20), []geom.Disk{{Centre: geom.Point{X: 10, Y: 10}, Radius: 5}, {Centre: geom.Point{X: 18, Y: 10}, Radius: 5}}, unlimited)
	same(t, got, []Border{{0, 1, 14, 7, 14, 13}})
}

func TestBordersIgnoreTheSeamsOfTheArea(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	disks := make([]geom.Disk, 60)
	for i := range disks {
		disks[i] = geom.Disk{Centre: geom.Point{X: geom.Metres(30 * random.Float64()), Y: geom.Metres(30 * random.Float64())}, Radius: geom.Metres(i % 5)}
	}
	length := func(area geom.Area) (sum float64) {
		for _, b := range borders(area, disks, unlimited) {
			sum += math.Hypot(b[4]-b[2], b[5]-b[3])
			// The middle of a border is covered, and no disk has less power there than its two.
			middle := geom.Point{X: geom.Metres(b[2]+b[4]) / 2, Y: geom.Metres(b[3]+b[5]) / 2}
			power := func(d geom.Disk) float64 {
				return math.Pow(float64(middle.Sub(d.Centre).Norm()), 2) - float64(d.Radius*d.Radius)
			}
			own := max(power(disks[int(b[0])]), power(disks[int(b[1])]))
			for _, d := range disks {
				if own > min(power(d), 0)+0.02 {
					t.Fatalf("%v is not a border, given %v", b, d)
				}
			}
		}
		return sum
	}
	corners := geom.Rectangle(30, 30)[0]
	whole, halves := length(geom.Area{corners}), length(geom.Area{corners[:3], {corners[0], corners[2], corners[3]}})
	if whole < 50 || math.Abs(whole-halves) > 0.02 {
		t.Errorf("%g m of borders in one piece, and %g m in two", whole, halves)
	}
}
