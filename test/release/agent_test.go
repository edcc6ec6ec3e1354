package release

import (
	"net"
	"os"
	"slices"
	"testing"

	"saraband/test/testtool"
)

// startAgent starts a node from its old settings, key and state. Its current
// monitor reads nothing and its gpsd is silent, so only the state folder can give
// it a charge and a position.
func (s *site) startAgent(node, broker string) {
	s.t.Helper()
	gpsd, err := net.Listen("tcp", "127.0.0.1:0")
	must(s.t, err)
	s.t.Cleanup(func() { gpsd.Close() })
	s.write("hwmon/name", "ina226\n")
	s.write("hwmon/curr1_input", "0\n")

	settings := "agents/" + node + "/agent.yaml"
	s.replace(settings, "/tmp/site", s.dir, "127.0.0.1:18883", broker, "127.0.0.1:12947", gpsd.Addr().String())
	s.start("msg=starting", "saraband-agent", "--config", settings)
}

func TestAgentsTakeUpTheirState(t *testing.T) {
	s := newSite(t)
	must(t, os.RemoveAll(s.path("testbed/queue"))) // so that no run speaks to them
	broker := s.serve()
	s.startAgent("gate", broker)
	s.startAgent("shed", broker)

	var nodes []nodeStatus
	testtool.Eventually(t, "both nodes to report", func() bool {
		nodes = slices.DeleteFunc(s.status().Nodes, func(n nodeStatus) bool { return !n.Online })
		return len(nodes) == 2
	})
	// Each radius is from plan.json, and holds only while its lease does. The gate's
	// place is from position.json and its charge from charge.json. The shed's charge
	// is modelled, and so from plan.json.
	expect(t, "the nodes", nodes,
		nodeStatus{ID: "gate", Online: true, X: 3.021, Y: 4.002, Radius: 3, Charge: 1500},
		nodeStatus{ID: "shed", Online: true, X: 9, Y: 3, Radius: 3.1875, Charge: 1817.616415161133})
}

// The lease was for a year. With the old clock's reading moved past that, an agent
// that has understood the lease falls back, which here is to switch off.
func TestAgentKeepsToItsOldLease(t *testing.T) {
	s := newSite(t)
	must(t, os.RemoveAll(s.path("testbed/queue")))
	s.replace("agents/shed/state/plan.json",
		"f7b4a923-87b7-4bfb-8e3e-7853124886e5", "an earlier boot", `"now_ns":224098129892`, `"now_ns":31536225098072372`)
	s.startAgent("shed", s.serve())

	testtool.Eventually(t, "the node to report its sonar off, and its charge no higher than it was", func() bool {
		return slices.ContainsFunc(s.status().Nodes, func(n nodeStatus) bool {
			return n.Online && n.Radius == 0 && n.Charge <= 1817.616415161133
		})
	})
}
