//go:build compose

// Package composetest tests docker-compose.yml with a real Docker engine. Run it
// with "make test-compose".
package composetest

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
)

const firstRunNodes = 120

const shortRun = `
name: short
area: 16x16
rounds: 12
intruders: {per_day: 5}
nodes: {generate: {count: 30}}
`

func TestStack(t *testing.T) {
	fields := t.TempDir()
	if err := os.WriteFile(filepath.Join(fields, "short.yaml"), []byte(shortRun), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := os.Chmod(fields, 0o755); err != nil {
		t.Fatal(err)
	}
	s := newStack(t, fields)

	s.step("up builds the image and starts a run", func() {
		s.compose("up", "-d")
		s.awaitWholeField(s.containers("agents"))
	})
	s.step("the containers are healthy and confined", s.checkContainers)

	var agents []string
	s.step("three containers share the field", func() {
		s.compose("up", "-d", "--scale", "agents=3")
		if agents = s.containers("agents"); len(agents) != 3 {
			t.Fatalf("%d containers of agents", len(agents))
		}
		s.awaitWholeField(agents)
	})
	s.step("the field heals after a kill", func() {
		s.must("docker", "kill", agents[0])
		s.awaitWholeField(agents[1:])
	})
	network := s.project + "_field"
	s.step("the field heals after a cut", func() {
		s.must("docker", "network", "disconnect", network, agents[1])
		s.awaitWholeField(agents[2:])
		if left := s.agentsIn(agents[1]); left > 0 {
			t.Errorf("the container that is cut off still hosts %d agents", left)
		}
	})
	s.step("both containers get a share again", func() {
		s.must("docker", "network", "connect", network, agents[1])
		s.must("docker", "start", agents[0])
		s.awaitWholeField(agents)
	})

	before, authority := s.status().Runs[0], s.onServer("cat", "/keys/swarm/ca.crt")
	s.step("down and up take the run up again", func() {
		s.restart("--scale", "agents=2")
		s.awaitWholeField(s.containers("agents"))
		if runs := s.status().Runs; len(runs) != 1 || runs[0].ID != before.ID || runs[0].Rounds() <= before.Rounds() {
			t.Errorf("runs %+v, want only %s, beyond round %d", runs, before.ID, before.Rounds())
		}
		if s.onServer("cat", "/keys/swarm/ca.crt") != authority {
			t.Error("the testbed has a new authority")
		}
	})

	s.step("a second run finishes as sim does", func() {
		s.onServer("saraband", "stop")
		s.onServer("saraband", "run", "short.yaml", "--server", "local")
		s.onServer("saraband", "sim", "short.yaml", "--out", "/tmp/sim")
		run := s.status().Runs[1]
		if run.State != api.Finished || s.onServer("cat", run.Dir+"/node_rounds.csv") != s.onServer("cat", "/tmp/sim/node_rounds.csv") {
			t.Errorf("the run differs from its simulation: %+v", run)
		}
		var simulated struct{ Intrusions history.IntrusionTally }
		err := json.Unmarshal([]byte(s.onServer("cat", "/tmp/sim/summary.json")), &simulated)
		if err != nil || run.Intrusions.Detected == 0 || !reflect.DeepEqual(run.Intrusions, simulated.Intrusions) {
			t.Errorf("%v\nrun: %s\nsim: %s", err, run.Intrusions.Sentence(), simulated.Intrusions.Sentence())
		}
	})
	s.step("psql reads the history, and cannot change it", func() {
		s.checkHistory()
		if _, err := s.psql("begin read write; delete from events"); err == nil || !strings.Contains(err.Error(), "permission denied") {
			t.Errorf("a delete by the read-only role: %v", err)
		}
	})
	s.step("down and up keep the history", func() {
		s.restart()
		s.checkHistory()
	})
}

func (s *stack) restart(options ...string) {
	s.compose("down")
	s.compose(append([]string{"up", "-d"}, options...)...)
}

// awaitWholeField waits until the containers have equal shares of the first run,
// and a round that was planned since then lacks no node.
func (s *stack) awaitWholeField(containers []string) {
	s.t.Helper()
	s.await("equal shares", func() bool {
		return !slices.ContainsFunc(containers, func(c string) bool { return s.agentsIn(c) != firstRunNodes/len(containers) })
	})
	since := s.status().Runs[0].Rounds()
	s.await("a round with every node", func() bool {
		run := s.status().Runs[0]
		if run.State.Over() {
			s.t.Fatalf("the run is %s: %s", run.State, run.Reason)
		}
		return run.Rounds() > since && run.Latest.Lost == 0 && run.Latest.Coverage > run.Latest.MaxCoverage-1e-6
	})
}

func (s *stack) checkHistory() {
	s.t.Helper()
	const query = `select name, status, count(distinct round), max(round), count(*)
		from runs join node_rounds using (run_id) group by 1, 2 order by 1`
	rounds := s.status().Runs[0].Rounds()
	want := strings.Join([]string{"first|stopped", strconv.Itoa(rounds), strconv.Itoa(rounds), strconv.Itoa(rounds * firstRunNodes)}, "|") +
		"\nshort|finished|12|12|360"
	if got, err := s.psql(query); err != nil || got != want {
		s.t.Errorf("psql: %v\n%s\nwant:\n%s", err, got, want)
	}
	const intruded = `select name from run_intrusions where detected > 0 and run_id in (select run_id from detections) order by 1`
	if got, err := s.psql(intruded); err != nil || got != "first\nshort" {
		s.t.Errorf("the runs that detected intruders: %q, %v", got, err)
	}
}

func (s *stack) checkContainers() {
	password := s.onServer("cat", "/keys/database/password")
	for service, ports := range map[string]int{"db": 1, "server": 3, "agents": 0} {
		c := s.containers(service)[0]
		s.await(service+" to be healthy", func() bool { return s.inspect(c, "{{.State.Health.Status}}") == "healthy" })
		if user := s.must("docker", "exec", c, "stat", "--format=%u", "/proc/1"); user != "999" {
			s.t.Errorf("%s runs as user %s", service, user)
		}
		published := s.must("docker", "port", c)
		if strings.Count(published, "->") != ports || strings.Count(published, "-> 127.0.0.1:") != ports {
			s.t.Errorf("%s publishes:\n%s", service, published)
		}
		if strings.Contains(s.inspect(c, "{{json .}}")+s.compose("logs", service), password) {
			s.t.Errorf("the settings or the log of %s hold the database's password", service)
		}
	}
	const want = "600 /keys/swarm/ca.crt\n600 /keys/swarm/swarm.token"
	if seen := s.must("docker", "exec", s.containers("agents")[0], "sh", "-c",
		`for f in /keys/*/* /var/lib/saraband/*; do [ ! -e "$f" ] || stat -c '%a %n' "$f"; done`); seen != want {
		s.t.Errorf("the agents see:\n%s\nwant:\n%s", seen, want)
	}
}
