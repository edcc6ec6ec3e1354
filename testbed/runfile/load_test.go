package runfile

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/sara"
	"saraband/internal/input"
	"saraband/testbed/internal/nodefile"
)

func parse(t testing.TB, text string) *Spec {
	t.Helper()
	s, err := Parse("site.yaml", []byte(text), Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func write(t testing.TB, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestNodeFileAlone(t *testing.T) {
	path := write(t, t.TempDir(), "lab.txt", "moteid x_location y_location\n2 4 0\n10 0 3\n1 0 0\n3 - -\n")
	got, err := Load("", Overrides{Nodes: path})
	if err != nil {
		t.Fatal(err)
	}
	want := &Spec{
		Name: "lab", Policy: "sara", Seed: 1, CoverageTarget: 0.8, Interval: 24 * time.Hour, SARA: sara.Defaults(),
		Timeouts: Timeouts{30 * time.Second, 500 * time.Millisecond, 10 * time.Second, 30 * time.Second}, Lease: Lease{Grace: 10 * time.Minute},
		Area:    geom.Area{{{}, {X: 4}, {Y: 3}}},
		LeftOut: []LeftOut{{"3", path, 5}},
	}
	want.Nodes = append(want.Nodes, template{Prototype: nodefile.DefaultNode()}.place("1", geom.Point{}), template{Prototype: nodefile.DefaultNode()}.place("10", geom.Point{Y: 3}), template{Prototype: nodefile.DefaultNode()}.place("2", geom.Point{X: 4}))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestFlagsOverrideTheFile(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "a.csv", "id,x,y\na,1,1")
	path := write(t, dir, "run.yaml", `{name: A, nodes: a.csv, area: 5 x 4m, seed: 7, rounds: 9, coverage_target: 1,
agents: external, interval: 7d, sara: {criterion: residual-energy, max_iterations: 3}}`)
	for want, o := range map[string]Overrides{
		"A a 20 7 9 1 168h0m0s residual-energy 3": {},
		"B b 6 0 0 0.5 0s energy-gain 0": {
			Name: "B", Nodes: write(t, dir, "b.csv", "id,x,y\nb,1,1"), Area: "2x3", Seed: new(int64(0)), Rounds: new(0),
			CoverageTarget: new(0.5), Pace: new(time.Duration(0)), Criterion: "energy-gain", MaxIterations: new(0),
		},
	} {
		s, err := Load(path, o)
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprintln(s.Name, s.Nodes[0].ID, s.Area.Size(), s.Seed, s.Rounds, s.CoverageTarget, s.Pace, s.SARA.Criterion, s.SARA.MaxIterations)
		if got != want+"\n" {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestErrorsNameTheirFlag(t *testing.T) {
	_, err := Load("", Overrides{
		Area: "80", Policy: "sarah", CoverageTarget: new(math.NaN()), Rounds: new(-1), Name: "a\nb",
		Pace: new(-time.Second), Criterion: "x", MaxIterations: new(-1),
	})
	for flag := range strings.FieldsSeq("nodes area policy coverage-target rounds name pace criterion max-iterations") {
		if !input.IsBad(err) || !strings.Contains(err.Error(), "--"+flag+": ") {
			t.Errorf("--%s is not named in: %v", flag, err)
		}
	}
}

func TestTraitInheritance(t *testing.T) {
	s := parse(t, `
area: 9x9
defaults: {capacity_mah: 1000}
energy: {profile: paper, sleep: 1}
devices:
  fixed: {max_radius: 3, energy: {b: 12}}
  big: {min_radius: 8, energy_mah: 900}
nodes:
  - {id: a, x: 1, y: 1}
  - {id: b, x: 1, y: 1, max_radius: 1.5, energy_mah: 3000}
  - {id: c, x: 1, y: 1, class: Fixed}
  - {id: d, x: 1, y: 1, device: big, capacity_mah: 500}
  - {id: e, x: 10, y: 1, device: big, class: fixed, max_radius: 4}
`)
	var got []string
	for _, n := range s.Nodes {
		got = append(got, fmt.Sprintf("%s/%s %g-%g %g/%g", n.Class, n.Device, n.MinRadius, n.MaxRadius, n.Charge, n.Capacity))
	}
	want := []string{
		"adjustable/ 2-6 1000/1000", "adjustable/ 1.5-1.5 3000/3000", "fixed/fixed 3-3 1000/1000", "adjustable/big 8-8 500/500", "fixed/big 4-4 900/1000",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	sleepy := energy.Paper()
	sleepy.Sleep = 1
	if s.Nodes[0].Model != sleepy || s.Nodes[3].Model != sleepy || s.Nodes[2].Model != (energy.Model{B: 12}) {
		t.Errorf("wrong models in %+v", s.Nodes)
	}
	if len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "1 of 5 nodes lies outside") {
		t.Errorf("warnings: %q", s.Warnings)
	}
}

// Each file has one mistake, and must get just one message.
func TestInvalidFilesAreRejected(t *testing.T) {
	const ok, area = "area: 9x9\nnodes: [{x: 1, y: 1}]\n", "area: 9x9\n"
	for _, c := range [][2]string{
		{"", "there are no nodes"},
		{"node: a.csv", `:1: node: unknown key; did you mean "nodes"?`},
		{ok + "target: 0.9", `did you mean "coverage_target"?`},
		{ok + "coverage_target: 80", ":3: coverage_target: must be above 0"},
		{ok + "interval: 0s", ":3: interval: must be from 1ms"},
		{ok + "timeouts:\n  resend: 1m", ":4: timeouts.resend: must be shorter"},
		{ok + "sara: {alpha_min: 0}", "sara.alpha_min"},
		{ok + "energy: {sleep: 1}", "would draw nothing"},
		{ok + "energy: {a: 1}", "energy.c: the exponent"},
		{ok + "energy: {b: -1}", "energy.b: must be from 0"},
		{ok + "energy: papr", `did you mean "paper"?`},
		{ok + "defaults: {min_radius: 5, max_radius: 4}", "defaults.min_radius: 5 is above"},
		{ok + "devices: {fixed: {class: adjustable}}", "stands for that class"},
		{ok + "devices: {=a: {}}", "a device's name"},
		{"nodes: [{x: 1, y: 1}]\narea: [[0, 0], [1, 0], [0, 1]]", ":2: area: expected a size such as 80x80, or hull (polygons"},
		{"nodes: [{x: 1, y: 1}]\narea: 0x9", "each side"},
		{"nodes: [{x: 1, y: 1}, {x: 2, y: 2}, {x: 3, y: 3}]", "enclose no area"},
		{area + "nodes: []", "no node has a position"},
		{area + "nodes: absent.csv", ":2: nodes: cannot read absent.csv"},
		{area + "nodes: {file: a.csv, generate: 5}", "only one of"},
		{area + "nodes:\n- {x: 1, y: one}", ":3: nodes[1].y: expected a number"},
		{area + "nodes:\n- {x: 1, y: 1}\n- {x: 1, y: 1, device: pir}", `:4: device: "pir" is not known`},
		{"nodes: {generate: 5}", "need an area"},
		{area + "nodes: {generate: {count: 1e9}}", "count: the number of nodes must be"},
		{area + "nodes: {generate: {count: 5, classes: [{share: 0.5}]}}", "add up to 0.5"},
		{area + "nodes: {generate: {count: 5, classes: [{share: 50}, {}]}}", "write 0.5"},
	} {
		_, err := Parse("f.yaml", []byte(c[0]), Overrides{})
		if !input.IsBad(err) || !strings.Contains(err.Error(), c[1]) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestCommonMistakes(t *testing.T) {
	path := write(t, t.TempDir(), "gis.csv", "id,X,Y,device\na,8.51,47.31,pi\nb,8.52,47.31,pi\nc,8.51,47.32,pi\n")
	if _, err := Load(path, Overrides{}); err == nil || !strings.Contains(err.Error(), "give it with --nodes") {
		t.Errorf("as a run file: %v", err)
	}
	s, err := Load("", Overrides{Nodes: path})
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(s.Warnings, "\n"); !strings.Contains(got, "degrees") || !strings.Contains(got, `"device" is ignored`) {
		t.Errorf("warnings: %q", got)
	}
}

func TestExamplesLoad(t *testing.T) {
	paths, _ := filepath.Glob("../../examples/*.yaml")
	if len(paths) == 0 {
		t.Fatal("no examples")
	}
	for _, path := range paths {
		if s, err := Load(path, Overrides{}); err != nil {
			t.Error(err)
		} else if len(s.Warnings) > 0 {
			t.Error(s.Warnings)
		}
	}
}

func TestManualLoads(t *testing.T) {
	page, err := os.ReadFile("../../docs/run-file.md")
	if err != nil {
		t.Fatal(err)
	}
	page = append(page, nodeFilesPage(t)...)
	blocks := func(language string) [][]string {
		found := regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(string(page), -1)
		if len(found) == 0 {
			t.Fatalf("no %s on the page", language)
		}
		return found
	}
	dir := t.TempDir()
	write(t, dir, "site.csv", blocks("csv")[0][1])
	for _, block := range blocks("yaml") {
		if _, err := Load(write(t, dir, "run.yaml", block[1]), Overrides{}); err != nil {
			t.Error(err)
		}
	}
}

func TestALargeNodeFileIsRefusedWithoutCopies(t *testing.T) {
	const size = 8 << 20
	text := "[" + strings.Repeat(`{"x": 1234.5678, "y": 8765.4321},`, size/33) + "{}]"
	path := write(t, t.TempDir(), "n.json", text)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Load("", Overrides{Nodes: path})
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; !strings.Contains(fmt.Sprint(err), "limit of 200000 nodes") || used > size*3/2 {
		t.Errorf("got %v after allocating %d bytes", err, used)
	}
}
