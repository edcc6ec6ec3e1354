package release

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"saraband/test/pgtest"
	"saraband/test/testtool"
)

var gardenDetections = []string{
	"1,gate,944802537792339969,1.25,2026-12-21T10:25:48.378816Z",
	"2,gate,944802537792339970,1.25,2026-12-21T10:25:49.880804Z",
	"3,gate,944802537792339971,1.25,2026-12-21T10:25:51.383724Z",
	"5,gate,944802537792339972,1.25,2026-12-21T10:25:52.886459Z",
}

func TestRunFolderExports(t *testing.T) {
	s := newSite(t)
	s.saraband("export", "garden", "--out", "out")

	expect(t, "the run", s.columns("out/runs.csv", "run_id", "name", "policy", "nodes", "rounds", "status", "origin_lat", "origin_lon"),
		"8b4ec127372083e8,garden,hold,3,6,stopped,47.37,8.54")
	expect(t, "the nodes", s.columns("out/nodes.csv", "node", "x", "y", "joined_round"), "gate,3,4,", "shed,9,3,", "well,6,7,3")
	expect(t, "the events", s.columns("out/events.csv", "round", "kind", "node"), "3,node_joined,well")
	expect(t, "the detections", s.columns("out/detections.csv", "round", "node", "seq", "distance", "at"), gardenDetections...)
	s.sameFigures("out/rounds.csv", "garden/rounds.csv")
	s.sameFigures("out/node_rounds.csv", "garden/node_rounds.csv")
}

func TestRunFolderKeepsItsPlaceOnEarth(t *testing.T) {
	s := newSite(t)
	collection := decode[struct {
		Features []struct {
			Properties struct{ Kind, Node string }
			Geometry   struct{ Coordinates []any }
		}
	}](t, s.saraband("export", "garden", "--round", "last", "--out", "-"))

	var places []string
	for _, f := range collection.Features {
		if f.Properties.Kind == "node" {
			places = append(places, fmt.Sprintf("%s %.7f", f.Properties.Node, f.Geometry.Coordinates))
		}
	}
	expect(t, "longitude and latitude", places,
		"gate [8.5400400 47.3700360]", "shed [8.5401192 47.3700270]", "well [8.5400794 47.3700630]")
}

func TestRunFolderLoads(t *testing.T) {
	s := newSite(t)
	url := pgtest.URL(t)
	s.saraband("db", "load", "--db", url, "garden")

	db := pgtest.Connect(t, url)
	expectRows(t, db, "select name, rounds, status, origin_lat, origin_lon from runs", "(garden,6,stopped,47.37,8.54)")
	expectRows(t, db, "select node, count(*) from node_rounds group by 1 order by 1", "(gate,6)", "(shed,6)", "(well,4)")
	expectRows(t, db, "select node, joined_round from nodes where joined_round is not null", "(well,3)")
	expectRows(t, db, "select node, count(*), max(distance) from detections group by 1", "(gate,4,1.25)")
}

func TestRunFolderResumesWithItsAgents(t *testing.T) {
	s := newSite(t)
	s.saraband("init", "--db", "none") // renews the server's certificate once that is due
	broker := freeAddresses(t, 1)[0]
	s.start("", "saraband", "run", "--resume", "garden", "--listen", broker, "--db", "none")
	for _, node := range []string{"gate", "shed", "well"} {
		s.startAgent(node, broker)
	}

	// The joiner is not waited for, so it may miss the first rounds.
	testtool.Eventually(t, "a new round with all three nodes, and a new detection", func() bool {
		must(t, os.RemoveAll(s.path("out")))
		s.saraband("export", "garden", "--out", "out")
		lost := s.columns("out/rounds.csv", "lost")
		return len(lost) > 6 && lost[len(lost)-1] == "0" && len(s.columns("out/detections.csv", "seq")) > 4
	})
	expect(t, "the nodes", s.columns("out/nodes.csv", "node", "joined_round"), "gate,", "shed,", "well,3")
	expect(t, "the old detections", s.columns("out/detections.csv", "round", "node", "seq", "distance", "at")[:4], gardenDetections...)
	if events := s.columns("out/events.csv", "round", "kind"); !slices.Contains(events, "7,run_resumed") {
		t.Errorf("the run did not continue with round 7: %v", events)
	}
	old, err := os.ReadFile(fixtures + "/garden/node_rounds.csv")
	must(t, err)
	if got := s.read("garden/node_rounds.csv"); !strings.HasPrefix(got, string(old)) {
		t.Errorf("node_rounds.csv does not start with the old rounds:\n%s", got)
	}
}
