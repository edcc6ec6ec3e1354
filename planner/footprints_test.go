package planner

import (
	"slices"
	"testing"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/test/geomtest"
	"saraband/wire"
)

func furnished(t *testing.T, name string) *bench {
	sites := geomtest.Sites(1)
	site := sites[slices.IndexFunc(sites, func(s geomtest.Site) bool { return s.Name == name })]
	b := newBench(t, site.Area, equip(site, 0))
	b.cfg.Run.Walls = site.Walls
	return b
}

func TestThePlannerStandsInForAgentsThatKnowOnlyDisks(t *testing.T) {
	for _, name := range []string{"doubtful beams in rooms", "doubtful disks", "rings"} {
		want, _ := furnished(t, name).run(t.Context())
		b, steps := furnished(t, name), map[bool]int{}
		b.meddle = func(e wire.Envelope) bool {
			old := e.Node < "n08"
			switch m := e.Message.(type) {
			case *wire.Telemetry:
				m.Footprints = !old
			case *wire.Begin:
				if steps[old]++; old && (len(m.Views) > 0 || m.PositionError > 0) {
					t.Errorf("%s: %s was sent what it cannot read", name, e.Node)
				}
			}
			return true
		}
		got, _ := b.run(t.Context())
		for k := range want {
			same := func(a, b history.NodeRound) bool { return a.Radius == b.Radius }
			if !slices.EqualFunc(got[k].Nodes, want[k].Nodes, same) || steps[false] == 0 || steps[true] >= 8*len(want) {
				t.Errorf("%s: round %d differs, after %v begin messages", name, k+1, steps)
			}
		}
	}
}

func TestTheBaselinesPlanForDisksAndAreMeasuredTruly(t *testing.T) {
	for _, name := range []string{"dlm", "vrcsc"} {
		b, asDisks := furnished(t, "doubtful beams in rooms"), furnished(t, "doubtful beams in rooms")
		asDisks.cfg.Run.Walls = nil
		for i := range asDisks.cfg.Run.Nodes {
			asDisks.cfg.Run.Nodes[i].Beams, asDisks.cfg.Run.Nodes[i].PositionError = geom.Beams{}, 0
		}
		b.cfg.Run.Policy, asDisks.cfg.Run.Policy = name, name
		got, _ := b.run(t.Context())
		want, _ := asDisks.run(t.Context())
		chosen, _ := sensorsOf(b.cfg.Run, got[0])
		if truth := groundOf(b.cfg.Run).Covered(chosen); max(truth-got[0].Coverage, got[0].Coverage-truth) > 1e-9 || truth > got[0].MaxCoverage-0.05 {
			t.Errorf("%s states %v of %v, and covers %v", name, got[0].Coverage, got[0].MaxCoverage, truth)
		}
		if !slices.EqualFunc(got[0].Nodes, want[0].Nodes, func(a, b history.NodeRound) bool { return a.Radius == b.Radius }) {
			t.Errorf("%s does not plan as it does for disks", name)
		}
	}
}

func TestAPlanThatIgnoresFootprintsIsRepaired(t *testing.T) {
	b := furnished(t, "beams in rooms")
	b.meddle = func(e wire.Envelope) bool {
		if begin, ok := e.Message.(*wire.Begin); ok {
			begin.Views = nil
		}
		return true
	}
	rounds, _ := b.run(t.Context())
	if checkCoverage(t, b.cfg.Run, rounds[0]); !slices.Contains(kindsOf(rounds[0]), history.PlanMended) {
		t.Errorf("the events are %v", rounds[0].Events)
	}
}

func TestReportedErrorsCountOnlyIfTheRunSaysSo(t *testing.T) {
	for _, reported := range []bool{false, true} {
		b := furnished(t, "doubtful disks")
		b.cfg.ReportedErrors, b.cfg.Rounds = reported, 1
		b.meddle = func(e wire.Envelope) bool {
			if m, ok := e.Message.(*wire.Telemetry); ok {
				m.PositionError = 0.75
			}
			return true
		}
		rounds, _ := b.run(t.Context())
		for i, row := range rounds[0].Nodes {
			n := &b.cfg.Run.Nodes[i]
			if reported {
				n.PositionError = max(n.PositionError, 0.75)
			}
			if row.PositionError != n.PositionError {
				t.Errorf("%s is recorded with an error of %v m, want %v m", n.ID, row.PositionError, n.PositionError)
			}
		}
		checkAgentsAloneKeptCoverage(t, b.cfg.Run, rounds[0])
	}
}

func TestANodeThatFacesNeitherSideIsNamedOnce(t *testing.T) {
	b := furnished(t, "rooms")
	at := b.cfg.Run.Nodes[0].Position
	b.cfg.Run.Walls = append(b.cfg.Run.Walls, geom.Wall{From: geom.Point{X: at.X - 1, Y: at.Y}, To: geom.Point{X: at.X + 1, Y: at.Y}})
	rounds, _ := b.run(t.Context())
	named := func(e history.Event) bool { return e.Kind == history.NodeUnfit && e.Node == "n00" }
	if !slices.ContainsFunc(rounds[0].Events, named) || slices.ContainsFunc(rounds[1].Events, named) || rounds[0].Nodes[0].Radius > 0 {
		t.Errorf("it has %v m, after %v and %v", rounds[0].Nodes[0].Radius, rounds[0].Events, rounds[1].Events)
	}
}
