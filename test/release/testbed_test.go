package release

import (
	"fmt"
	"strings"
	"testing"

	"saraband/test/testtool"
)

type runStatus struct {
	ID, Name, Policy, State string
	Latest                  struct{ Round int } `json:"latest_round"`
}

type nodeStatus struct {
	ID           string
	Online       bool
	X, Y, Radius float64
	Charge       float64 `json:"energy_mah"`
}

type status struct {
	Runs  []runStatus
	Nodes []nodeStatus
}

func freeAddresses(t *testing.T, n int) (addresses []string) {
	t.Helper()
	for _, port := range testtool.FreePorts(t, n) {
		addresses = append(addresses, fmt.Sprintf("127.0.0.1:%d", port))
	}
	return addresses
}

// serve starts a server on the testbed's folder, and returns its broker's address.
func (s *site) serve(flags ...string) string {
	s.t.Helper()
	free := freeAddresses(s.t, 2)
	args := []string{"serve", "--listen", free[0], "--api", free[1], "--dashboard-addr", "none", "--db", "none"}
	s.start("msg=serving", "saraband", append(args, flags...)...)
	return free[0]
}

func (s *site) status() status {
	s.t.Helper()
	return decode[status](s.t, s.saraband("status", "--json"))
}

func TestTestbedGoesOnWithItsQueue(t *testing.T) {
	s := newSite(t)
	s.serve()

	var runs []string
	testtool.Eventually(t, "the queue to empty", func() bool {
		runs = nil
		for _, r := range s.status().Runs {
			if r.State == "queued" || r.State == "starting" || r.State == "running" {
				return false
			}
			runs = append(runs, fmt.Sprintf("%s %s %s %s %d", r.ID, r.Name, r.Policy, r.State, r.Latest.Round))
		}
		return true
	})
	expect(t, "the runs", runs, "d079fd7b44ad94ea first sara finished 5", "2eb36fdc15322ccd waiting dlm finished 3")
	expect(t, "the events of the suspended run",
		s.columns("testbed/runs/20261221-102555-d079fd/events.csv", "round", "kind"), "3,run_resumed")
}

func TestTestbedKeepsItsKeysAndTokens(t *testing.T) {
	t.Parallel()
	// A new name has the certificate issued anew, as its old age does.
	for name, flags := range map[string][]string{"as it was": nil, "with a new certificate": {"--host", "base.example"}} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			// The client has copies from before the server started, as on another machine.
			for _, file := range []string{"ca.crt", "operator.token", "viewer.token"} {
				s.write(file, s.read("testbed/"+file))
			}
			broker := s.serve(flags...)
			url := decode[struct{ URL string }](t, s.read("testbed/serve.json")).URL
			for _, token := range []string{"operator.token", "viewer.token"} {
				s.saraband("status", "--server", url, "--ca", "ca.crt", "--token-file", token)
			}

			s.startAgent("well", broker)
			s.output(s.command("saraband-agent", "wait-online", "--config", "agents/well/agent.yaml"))

			s.write("oak.yaml", strings.NewReplacer("keys/well", "keys/oak", "agents/well", "agents/oak").Replace(s.read("agents/well/agent.yaml")))
			said, err := s.command("saraband-agent", "selftest", "--config", "oak.yaml").CombinedOutput()
			if err == nil || !strings.Contains(string(said), "refused the credentials") {
				t.Errorf("the revoked key was not refused: %v\n%s", err, said)
			}
		})
	}
}
