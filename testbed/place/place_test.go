package place

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"saraband/field"
	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// load reads a run with long rounds, which keep the simulations short.
func load(t *testing.T, keys, mounts string) *runfile.Spec {
	t.Helper()
	flags := &runfile.VacancyFlags{}
	if mounts != "" {
		flags.Mounts = filepath.Join(t.TempDir(), "mounts.csv")
		if err := os.WriteFile(flags.Mounts, []byte(mounts), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	spec, err := runfile.Parse("run.yaml", []byte("{interval: 10d, "+keys+"}"), runfile.Overrides{Vacancy: flags})
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func must(r *Result, err error) func(*testing.T) *Result {
	return func(t *testing.T) *Result {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
}

const scattered = "area: 18x18, coverage_target: 0.98, nodes: {generate: 30}"

var quick = Options{Trials: 1}

func TestAddBeatsChanceOnAnyNumberOfCores(t *testing.T) {
	spec := load(t, scattered, "")
	r := must(Add(t.Context(), spec, 3, Options{Trials: 6, Workers: 1}))(t)
	if r.After.Days < 1.3*max(r.Before.Days, r.Random.Days) || r.CutShort || r.Misses(0) != nil {
		t.Errorf("before %v, at random %v, after %v", r.Before, r.Random, r.After)
	}
	if len(r.Spec.Nodes) != 33 || !slices.Equal(r.Spec.Nodes[:30], spec.Nodes) {
		t.Error("the old nodes changed")
	}
	if again := must(Add(t.Context(), spec, 3, Options{Trials: 6, Workers: 4}))(t); !reflect.DeepEqual(r, again) {
		t.Errorf("one core gives %v, and four give %v", r.Chosen(), again.Chosen())
	}
}

// The exact geometry shares no method with the grid's scan lines.
func TestFootprintsAgreeWithExactCoverage(t *testing.T) {
	for _, traits := range []string{"", "beams: 3, beam_width: 50, heading: 10", "position_error: 1", "beam_width: 200, heading: 270"} {
		spec := load(t, "area: {outline: [[0,0],[12,0],[12,5],[7,12],[0,12]], holes: [[[2,2],[4,2],[3,4]]]}, "+
			"walls: [[[7,3],[7,8],[4,9]]], nodes: [{x: 5, y: 5, "+traits+"}]", "")
		g, n := newGround(spec, 6), &spec.Nodes[0]
		got := float64(len(g.footprint(nil, n, g.view(n), new(profile)))) / float64(len(g.spots))
		if want := testbed.Assess(spec).MaxCoverage; math.Abs(got-want) > 0.01 {
			t.Errorf("%q: the grid has %.3f, and the truth is %.3f", traits, got, want)
		}
	}
}

func TestEachClosedRoomGetsANode(t *testing.T) {
	spec := load(t, "area: 9x3, coverage_target: 0.99, walls: [[[3,0],[3,3]], [[6,0],[6,3]]]", "")
	r := must(Last(t.Context(), spec, 50, quick))(t)
	var rooms []int
	for _, n := range r.Chosen() {
		rooms = append(rooms, int(n.Position.X/3))
	}
	if slices.Sort(rooms); !slices.Equal(rooms, []int{0, 1, 2}) || r.Misses(50) != nil {
		t.Errorf("nodes in the rooms %v last %v", rooms, r.After)
	}
}

func TestMountsAndHeadings(t *testing.T) {
	const room = "area: 4x4, coverage_target: 0.95, defaults: {beam_width: 90}, walls: [[[0,0],[4,0],[4,4],[0,4],[0,0]]]"
	// Only a corner sees the whole room, and this one's twin is fixed to face a wall.
	spec := load(t, room, "x,y,heading\n2,2,\n2,0,\n4,4,\n0,0,80\n")
	n := must(Add(t.Context(), spec, 1, quick))(t).Chosen()[0]
	if h := *heading(&n); n.Position != (geom.Point{X: 4, Y: 4}) || math.Abs(float64(h)-225) > 3 {
		t.Errorf("the node is at %v, and faces %v", n.Position, h)
	}
	all := must(Add(t.Context(), spec, 4, quick))(t).Chosen()
	if i := slices.IndexFunc(all, func(n field.Node) bool { return n.Position == geom.Point{} }); i < 0 || *heading(&all[i]) != 80 {
		t.Errorf("the fixed mount was not kept: %v", all)
	}
	if _, err := Add(t.Context(), spec, 5, quick); !input.IsBad(err) {
		t.Errorf("five nodes on four mounts: %v", err)
	}
}

func TestNodesOnAWallFaceASide(t *testing.T) {
	spec := load(t, "area: 6x3, coverage_target: 0.99, walls: [[[3,0],[3,3]]]", "x,y\n3,1\n3,2\n")
	if r := must(Add(t.Context(), spec, 2, quick))(t); r.Misses(0) != nil {
		t.Error(r.Misses(0))
	}
}

func TestSwapPicksTheBatteryThatMatters(t *testing.T) {
	// The emptiest node has a full twin, and the next one is alone.
	spec := load(t, "area: 16x4, coverage_target: 0.95, nodes: [{id: twin, x: 4, y: 2}, {id: emptiest, x: 4.5, y: 2, energy_mah: 10}, "+
		"{id: alone, x: 12, y: 2, energy_mah: 300}]", "")
	if r := must(Swap(t.Context(), spec, 1, quick))(t); !slices.Equal(r.IDs, []field.NodeID{"alone"}) || r.After.Days <= r.Before.Days {
		t.Errorf("swapping %v gives %v, from %v", r.IDs, r.After, r.Before)
	}
	if r := must(Swap(t.Context(), spec, 9, quick))(t); len(r.IDs) != 2 || spec.Nodes[0].Charge != 300 {
		t.Errorf("swapped %v, and left %v", r.IDs, spec.Nodes)
	}
}

func TestGoalsThatCannotBeMet(t *testing.T) {
	for _, c := range []struct {
		keys, mounts, want string
		days               float64
	}{
		{"area: 30x4", "x,y\n2,2\n5,2\n", "cannot be met: the best found, with 2 new nodes, covers 36.", 10},
		{"area: 3x3, energy: {b: 30, sleep: 29}", "", "cannot be reached", 500},
		{"area: 5x5, rounds: 3", "", "the run ends after 30", 500},
	} {
		r := must(Last(t.Context(), load(t, c.keys, c.mounts), c.days, quick))(t)
		if err := r.Misses(c.days); !input.IsBad(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v", c.keys, err)
		}
	}
}

func TestAnEndedSearchGivesItsBest(t *testing.T) {
	spec := load(t, scattered, "")
	for _, after := range []int{0, 2} {
		ctx, cancel := context.WithCancel(t.Context())
		if after == 0 {
			cancel()
		}
		r := must(Add(ctx, spec, 3, Options{Workers: 1, Progress: func(p Progress) {
			if p.Simulated == after {
				cancel()
			}
		}}))(t)
		cancel()
		if !r.CutShort || len(r.Spec.Nodes) != 33 || after > 0 && r.After.Days <= r.Before.Days {
			t.Errorf("after %d simulations: %d nodes, and %v from %v", after, len(r.Spec.Nodes), r.After, r.Before)
		}
	}
}

func TestNegativeOptionsMeanTheDefault(t *testing.T) {
	spec := load(t, "area: 9x9, nodes: {generate: 3}", "")
	usual := must(Add(t.Context(), spec, 1, Options{}))(t)
	if r := must(Add(t.Context(), spec, 1, Options{Trials: -1, Workers: -1}))(t); !reflect.DeepEqual(r, usual) {
		t.Errorf("got %+v, want %+v", r, usual)
	}
}
