package runfile

import (
	"math"
	"slices"
	"strings"
	"testing"

	"saraband/field"
	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/testbed/internal/nodefile"
)

func TestGenerateIsUniform(t *testing.T) {
	// A unit square, and apart from it a triangle of three times its size.
	area := append(geom.Rectangle(1, 1), geom.Polygon{{X: 2}, {X: 5}, {X: 2, Y: 2}})
	nodes := generator{Count: 20_000, Area: area, Seed: 3, Groups: []group{{Share: 1, Prototype: nodefile.DefaultNode(), UniformCharge: true}}}.generate()
	for name, c := range map[string]struct {
		share float64
		holds func(field.Node) bool
	}{
		"left half of the square": {0.125, func(n field.Node) bool { return n.Position.X < 0.5 }},
		"top of the triangle":     {0.1875, func(n field.Node) bool { return n.Position.Y > 1 }},
		"under a quarter full":    {0.25, func(n field.Node) bool { return n.Charge < n.Capacity/4 }},
	} {
		others := slices.DeleteFunc(slices.Clone(nodes), c.holds)
		if got := 1 - float64(len(others))/float64(len(nodes)); math.Abs(got-c.share) > 0.01 {
			t.Errorf("%s: share %g, want %g", name, got, c.share)
		}
	}
	for i, n := range nodes {
		if !area.Contains(n.Position) || n.Charge <= 0 || n.Charge > n.Capacity || i > 0 && n.ID <= nodes[i-1].ID {
			t.Fatalf("bad node %+v", n)
		}
	}
}

// Published results name a seed, so its field must never change.
func TestSeedIsStable(t *testing.T) {
	n := parse(t, "{area: 80x80, nodes: {generate: 100}}").Nodes[99]
	if n.ID != "n100" || n.Position != (geom.Point{X: 21.170148732324066, Y: 2.238419001211902}) || n.Charge != 432.3683040618158 {
		t.Errorf("got %+v", n)
	}
}

func TestScenariosShareAField(t *testing.T) {
	plain := parse(t, "{area: 80x40, seed: 5, nodes: {generate: 200}}").Nodes
	mixed := parse(t, "{area: 80x40, nodes: {generate: {count: 101, seed: 5, classes: [{share: 0.3, class: fixed}, {}]}}}").Nodes
	fixed := 0.0
	for i, n := range mixed {
		if n.Position != plain[i].Position || n.Charge != plain[i].Charge {
			t.Fatalf("%+v differs from %+v", n, plain[i])
		}
		if n.Class == field.Fixed {
			fixed++
		}
		if math.Abs(fixed-0.3*float64(i+1)) > 1 {
			t.Fatalf("%g of the first %d nodes are fixed", fixed, i+1)
		}
	}
	if fixed != 30 {
		t.Errorf("%g nodes are fixed, want 30", fixed)
	}
	if other := parse(t, "{area: 80x40, seed: 6, nodes: {generate: 1}}").Nodes; other[0].Position == plain[0].Position {
		t.Error("the seed has no effect")
	}
}

func TestGeneratedCharge(t *testing.T) {
	charge := func(keys string) float64 {
		return float64(parse(t, "{area: 9x9, defaults: {energy_mah: 7}, nodes: {generate: {count: 1, "+keys+"}}}").Nodes[0].Charge)
	}
	if stated, full, uniform := charge(""), charge("charge: full"), charge("charge: uniform"); stated != 7 || full != 1840 || uniform == 7 || uniform == 1840 {
		t.Errorf("got %g, %g and %g", stated, full, uniform)
	}
}

func TestVaryRejectsInvalidInput(t *testing.T) {
	adjustableOnly := Scenario{Spec: &Spec{}, generator: &generator{Groups: []group{{Share: 1}}}}
	_, err := adjustableOnly.Vary(0, 0.5, 1)
	for _, want := range []string{"number of nodes", "add up"} {
		if !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
