package main

import (
	"fmt"
	"strings"
	"testing"

	"saraband/agent/sonar"
	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/field/geom"
	"saraband/test/testtool"
)

func TestAServerSaysWhichNodesAreNoDisks(t *testing.T) {
	s := startServer(t)
	for id, heading := range map[field.NodeID]*geom.Degrees{"gate": nil, "shed": new(geom.Degrees(90)), "well": nil, "oak": new(geom.Degrees(10))} {
		outsideAgent(t, keyedLink(t, s.folder, s.broker, id), id, 6, sonar.Config{Driver: "srf", Model: "srf08", Heading: heading})
	}
	testtool.Eventually(t, "the agents", func() bool { return len(s.status().Nodes) == 4 })
	const (
		gate = `warning: node "gate": the run counts it as a full disk, but its sonars sense at most 15.2% of the circle`
		shed = `warning: node "shed": the run counts it as a full disk, but its sonars sense 15.2% of the circle (55° wide at 90°); start the run from the inventory`
	)
	run := write(t, "run.yaml", "{agents: external, area: 4x4, until: stopped, nodes: [{id: gate, x: 2, y: 2}, {id: shed, x: 2, y: 2}]}")
	contains(t, s.do("check", run).stderr, gate, shed)
	if said := s.do("run", run, "--rounds", "2", "--pace", "100ms").stderr; strings.Count(said, gate) != 1 || strings.Count(said, shed) != 1 {
		t.Errorf("the run said:\n%s", said)
	}
	contains(t, s.logs(), `"node":"shed","reason":"the run counts it as a full disk`)

	inventory := write(t, "inventory.yaml", fmt.Sprintf(`{broker: "mqtts://base", nodes: %q, hosts: [
		{id: shed, ssh: shed, sonars: [{driver: srf, model: srf08, device: /dev/i2c-1, heading: 90}]}]}`, run))
	if said := s.do("run", inventory, "--detach").stderr; !strings.Contains(said, gate) || strings.Contains(said, "shed") {
		t.Errorf("the inventory's run said:\n%s", said)
	}
	s.reaches(1, api.Running, 1)
	contains(t, s.do("status").stdout, gate)

	s.fails(2, "the run's nodes differ in their beams", "node", "add", "well")
	contains(t, s.do("node", "add", "well", "--like", "gate").stderr, `node "well": the run counts it as a full disk`)
	if said := s.do("node", "add", "oak").stderr; strings.Contains(said, "oak") {
		t.Errorf("oak was not added with its beams:\n%s", said)
	}
}
