package planner

import (
	"math"
	"testing"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/planner/policy"
	"saraband/test/geomtest"
)

// firstRoundUnder runs one round and returns it with the disks that the agents confirmed.
func firstRoundUnder(t *testing.T, name string, area geom.Area, nodes []field.Node) (history.Round, []geom.Disk) {
	t.Helper()
	b := newBench(t, area, nodes)
	b.cfg.Run.Policy, b.cfg.Rounds, b.cfg.SARA.MaxIterations = name, 1, 0
	rounds, end := b.run(t.Context())
	if len(rounds) != 1 {
		t.Fatalf("%s ran %d rounds and ended with %+v", name, len(rounds), end)
	}
	chosen, _ := disksOf(rounds[0])
	return rounds[0], chosen
}

// quincunx puts four weak nodes in the quarters of a square and, last, a strong one in the middle.
func quincunx(side, smallest, largest geom.Metres) (area geom.Area, nodes []field.Node) {
	for i, p := range []geom.Point{{X: 1, Y: 1}, {X: 3, Y: 1}, {X: 1, Y: 3}, {X: 3, Y: 3}, {X: 2, Y: 2}} {
		centre := geom.Point{X: p.X * side / 4, Y: p.Y * side / 4}
		nodes = append(nodes, node(i, geom.Disk{Centre: centre, Radius: largest}, smallest, 300))
	}
	nodes[middleNode].Charge = 1800
	return geom.Rectangle(side, side), nodes
}

const middleNode = 4

// The paper's first example in section 6: each outer node alone covers a corner,
// and between them they cover everything.
func TestDLMWakesANeedlessNodeWhereSARADoesNot(t *testing.T) {
	area, nodes := quincunx(10, 4, 4)

	round, disks := firstRoundUnder(t, "dlm", area, nodes)
	checkCoverage(t, history.Run{Area: area}, round)
	if disks[middleNode].Radius != 4 || geomtest.LostByShrinking(area, disks, middleNode, 0) > geomtest.Noise {
		t.Errorf("dlm chose %v, want the middle node awake and needless", disks)
	}

	round, disks = firstRoundUnder(t, policy.SARA, area, nodes)
	checkAgentsAloneKeptCoverage(t, history.Run{Area: area}, round)
	if disks[middleNode].Radius != 0 {
		t.Errorf("sara chose %v, want the middle node asleep", disks)
	}
}

// The paper's second example: the outer nodes need their full radius, and leave
// a gap in the middle that is far smaller than the Voronoi cell there.
func TestVRCSCLeavesARadiusTooLargeWhereSARAShrinksIt(t *testing.T) {
	area, nodes := quincunx(20, 1, 6)
	const toVoronoiVertex = 5
	toGapCorner := geom.Metres(5 - math.Sqrt(6*6-5*5))

	for name, want := range map[string]geom.Metres{"vrcsc": toVoronoiVertex, policy.SARA: toGapCorner} {
		round, disks := firstRoundUnder(t, name, area, nodes)
		checkAgentsAloneKeptCoverage(t, history.Run{Area: area}, round)
		radius := disks[middleNode].Radius
		if radius < want || radius > want+0.02 {
			t.Errorf("%s gave the middle node %v m, want %v m", name, radius, want)
		}
		couldShrink := geomtest.LostByShrinking(area, disks, middleNode, radius-0.05) <= geomtest.Noise
		if couldShrink != (name == "vrcsc") {
			t.Errorf("under %s, that the middle node could shrink is %v", name, couldShrink)
		}
	}
}

// The small node is nearer to the right of the strip, which only the large one can reach.
func TestVRCSCOpensHolesOnMixedRadiiWhereSARADoesNot(t *testing.T) {
	area := geom.Rectangle(9, 4)
	nodes := []field.Node{
		node(0, geom.Disk{Centre: geom.Point{X: 3, Y: 2}, Radius: 7}, 1, 1000),
		node(1, geom.Disk{Centre: geom.Point{X: 5, Y: 2}, Radius: 2}, 1, 1000),
	}

	round, disks := firstRoundUnder(t, "vrcsc", area, nodes)
	_, offered := disksOf(round)
	lost := float64(geomtest.Lost(area, offered, disks) / area.Size())
	if lost < 0.2 || math.Abs(round.MaxCoverage-round.Coverage-lost) > 1e-9 {
		t.Errorf("vrcsc lost %v and reports %v of %v, want a fifth or more lost, and reported", lost, round.Coverage, round.MaxCoverage)
	}

	round, _ = firstRoundUnder(t, policy.SARA, area, nodes)
	checkAgentsAloneKeptCoverage(t, history.Run{Area: area}, round)
}
