package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/test/pgtest"
	"saraband/test/testtool"
	"saraband/wire"
	"saraband/wire/link"
)

// threeBoards has external agents, and waits for them only briefly.
const threeBoards = `
area: 4x4
agents: external
rounds: 2
pace: 10ms
timeouts: {join: 1s}
nodes: [{id: good, x: 2, y: 2}, {id: short, x: 2, y: 2}, {id: away, x: 3, y: 3}]
`

func simulated(t *testing.T, file string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	succeed(t, "sim", file, "--out", dir)
	return dir
}

func sameRounds(t *testing.T, got, want string) {
	t.Helper()
	if read(t, got, "node_rounds.csv") != read(t, want, "node_rounds.csv") {
		t.Errorf("node_rounds.csv in %s differs from the simulation's", got)
	}
}

func TestAServersRunIsPrintedAndStoredLikeALocalOne(t *testing.T) {
	file, db, local := write(t, "run.yaml", smallField), pgtest.URL(t), t.TempDir()
	s := startServer(t, "--db", db)
	got, want := s.do("run", file), succeed(t, "sim", file, "--out", local)
	run := s.status().Runs[0]

	result, _, _ := strings.Cut(strings.Replace(want.stdout, summaryOf(t, local).RunID, string(run.ID), 1), "Files")
	contains(t, got.stdout, result, filepath.Join(string(s.folder), "runs"))
	contains(t, got.stderr, strings.SplitAfter(want.stderr, "\n")[0])
	sameRounds(t, run.Dir, local)
	rows := succeed(t, "sql", "--db", db, "--format", "csv", "select run_id, status, (select count(*) from rounds) from runs")
	contains(t, rows.stdout, fmt.Sprintf("%s,finished,%d\n", run.ID, run.Rounds()))

	contains(t, got.stdout, fmt.Sprintf("from rounds where run_id = '%s' order by 1", run.ID)) // too few rounds to sample

	_, metrics := s.request(keys.Viewer, "GET", "/metrics", "")
	contains(t, metrics, fmt.Sprintf("saraband_rounds_total %d\n", run.Rounds()), `saraband_runs{state="finished"} 1`,
		fmt.Sprintf("saraband_plan_seconds_count %d\n", run.Rounds()), "saraband_broker_up 1")
	s.shutDown()
	for _, role := range []keys.Role{keys.Operator, keys.Viewer, keys.Swarm, keys.Watcher} {
		if token, err := s.folder.Token(role); err != nil || strings.Contains(s.logs(), token) {
			t.Errorf("the %s token is in the log, or unreadable: %v", role, err)
		}
	}
}

func TestARunAndItsFollowerSurviveTheServer(t *testing.T) {
	file := write(t, "run.yaml", smallField)
	s := startServer(t)
	follower := launch(t, s.withServerFlags("run", file, "--pace", "150ms")...)
	s.reaches(0, api.Running, 2)
	s.queue(file, "--rounds", "1")

	s.end(syscall.SIGKILL)
	follower.await("waiting for it to come back")
	s.start()
	s.reaches(0, api.Running, 5)
	s.shutDown()
	contains(t, s.logs(), "run suspended")
	s.start()

	if status := follower.end(nil); status != 0 {
		t.Errorf("the follower ended with status %d", status)
	}
	s.reaches(1, api.Finished, 1)
	s.shutDown()
	s.start()
	run := s.reaches(0, api.Finished, 10)
	sameRounds(t, run.Dir, simulated(t, file))
	contains(t, follower.logs(), display.Headline(&run))
	if n := strings.Count(read(t, run.Dir, "events.csv"), "resumed"); n != 2 {
		t.Errorf("the run was resumed %d times, want 2", n)
	}
}

func TestARunThatEndedJustBeforeACrashIsNotRunAgain(t *testing.T) {
	s := startServer(t)
	id := s.queue(write(t, "run.yaml", smallField), "--pace", "1h")
	run := s.reaches(0, api.Running, 1)
	record := filepath.Join(string(s.folder), "queue", id, "record.json")
	before := read(t, record)
	s.do("stop")
	s.shutDown()
	journal := read(t, run.Dir, "journal")
	if err := os.WriteFile(record, []byte(before), 0o600); err != nil {
		t.Fatal(err)
	}
	s.start()
	s.reaches(0, api.Stopped, 1)
	if read(t, run.Dir, "journal") != journal {
		t.Error("the journal changed")
	}

	s.shutDown()
	for content, want := range map[string]string{`{"format_version": 2}`: "use a newer Saraband", "{": "record.json cannot be used: it is damaged"} {
		if err := os.WriteFile(record, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		contains(t, saraband(t, "serve", "--dir", string(s.folder)).stderr, want)
	}
}

func TestRunsAreDetachedFromStoppedAndResumed(t *testing.T) {
	file := write(t, "run.yaml", smallField)
	s := startServer(t)
	s.fails(2, "no run is in progress", "stop")
	follower := launch(t, s.withServerFlags("run", file, "--pace", "1h", "--name", "slow")...)
	follower.await("round 1: coverage")
	if status := follower.end(os.Interrupt); status != 0 {
		t.Errorf("Ctrl-C gave status %d", status)
	}
	slow := s.reaches(0, api.Running, 1)
	contains(t, follower.logs(), "Detached", " stop --server local --dir ", string(slow.ID))
	_, metrics := s.request(keys.Viewer, "GET", "/metrics", "")
	contains(t, metrics, fmt.Sprintf(`saraband_nodes{state="awake"} %d`, slow.Latest.Awake), `saraband_agents{state="online"} 30`)

	twin := s.queue(file, "--name", "twin", "--rounds", "1")
	s.queue(file, "--name", "twin", "--rounds", "1")
	s.queue(file, "--name", "../..")
	if ahead := s.status().Runs[3].Ahead; ahead != 3 {
		t.Errorf("%d runs are ahead of the fourth", ahead)
	}
	s.fails(2, "fits 2 runs", "stop", "twin")
	s.fails(2, `no run "nope"`, "stop", "nope")
	s.fails(2, "takes one run", "stop", "")
	contains(t, s.do("stop", twin[:8]).stdout, twin, "stopped after 0 rounds")
	contains(t, s.do("stop", "../..").stdout, "stopped after 0 rounds")
	s.fails(2, "over already", "stop", twin)
	contains(t, s.do("stop").stdout, string(slow.ID), "stopped after 1 round")
	if got := summaryOf(t, slow.Dir); got.Status != "stopped" {
		t.Errorf("summary is %+v", got)
	}
	s.reaches(2, api.Finished, 1)
	contains(t, s.do("status").stdout, "slow", "stopped on request", "0 of 30 nodes online")

	s.do("run", "--resume", "slow", "--detach")
	if again := s.reaches(3, api.Running, 2); again.ID != slow.ID || again.Dir != slow.Dir {
		t.Errorf("resumed as %+v", again)
	}
	s.fails(2, "only a run that has ended", "run", "--resume", "slow")
}

func TestMissingAndUnfitNodesAreNamed(t *testing.T) {
	s := startServer(t)
	outsideAgent(t, keyedLink(t, s.folder, s.broker, "good"), "good", 6)
	outsideAgent(t, keyedLink(t, s.folder, s.broker, "short"), "short", 1)
	testtool.Eventually(t, "two agents", func() bool { return len(s.status().Nodes) == 2 })
	if table := s.do("status").stdout; !regexp.MustCompile(`good +yes +920 mAh \(50%\) +off +\S+ +\d+s ago +-`).MatchString(table) {
		t.Error(table)
	}

	strict, reasons := write(t, "run.yaml", threeBoards), []string{`node "away": never seen`, `node "short": its sonar spans 0.5 to 1 m`}
	contains(t, s.fails(1, "raise max_missing", "check", strict).stdout, reasons...)
	contains(t, s.fails(1, "raise max_missing", "run", strict).stderr, reasons...)

	lenient := write(t, "run.yaml", threeBoards+"max_missing: 2\n")
	contains(t, s.do("check", lenient).stdout, reasons[0], "can start this run")
	moved := write(t, "run.yaml", strings.Replace(threeBoards, "good, x: 2", "good, x: 0", 1)+"max_missing: 2\n")
	contains(t, s.do("check", moved).stderr, `warning: node "good": it reports 2, 2, which is 2 m from its listed 0, 2`)
	contains(t, s.do("run", lenient).stdout, "reached the limit of 2 rounds")

	virtual := write(t, "run.yaml", strings.Replace(threeBoards, "external", "virtual", 1))
	s.fails(2, `["good" "short"]`, "run", virtual)
	s.fails(1, `["good" "short"]`, "check", virtual)
}

func TestANodesTextCannotControlTheTerminal(t *testing.T) {
	s := startServer(t)
	var conn *link.Link
	cfg := keyedLink(t, s.folder, s.broker, "odd")
	testtool.Eventually(t, "the new key to work", func() bool {
		conn, _ = link.Dial(t.Context(), cfg)
		return conn != nil
	})
	defer conn.Close()
	topic, payload, err := wire.DefaultTestbed.Encode(wire.Envelope{Node: "odd", Message: &wire.Status{
		Header: wire.Header{Version: wire.Version, Incarnation: 1}, Online: true, Software: "1\x1b[2J",
		Reading: &wire.Reading{Fault: "wet\n\tcold\u009b\u202e"},
	}})
	if err != nil {
		t.Fatal(err)
	}
	if err := conn.Publish(topic, payload); err != nil {
		t.Fatal(err)
	}
	testtool.Eventually(t, "the node", func() bool { return len(s.status().Nodes) == 1 })
	contains(t, s.do("status").stdout, `1\x1b[2J`, `wet\n\tcold\u009b\u202e`)
	contains(t, s.do("status", "--json").stdout, `1\u001b[2J`, `wet\n\tcold\u009b\u202e`)
}

func TestAFirstRunsWarningsAreLogged(t *testing.T) {
	nodes := write(t, "nodes.csv", "id,x,y\na,2,2\nb,,\n")
	s := startServer(t, "--run", write(t, "run.yaml", "{area: 4x4, rounds: 1, nodes: '"+nodes+"'}"))
	contains(t, s.logs(), "nodes.csv:3", "has no position and is left out")
}

func TestAFirstRunIsQueuedOnce(t *testing.T) {
	s := startServer(t, "--insecure", "--run", write(t, "run.yaml", smallField+"rounds: 1\n"))
	s.reaches(0, api.Finished, 1)
	contains(t, s.api+" "+s.broker, "http://", "mqtt://")
	if status, _ := s.request("", "GET", "/api/v1/status", ""); status != 401 {
		t.Errorf("without a token, an insecure server answers %d", status)
	}
	succeed(t, "serve", "--health", "--dir", string(s.folder))
	if o := saraband(t, "serve", "--dir", string(s.folder)); o.status != 2 || !strings.Contains(o.stderr, "another saraband serve") {
		t.Errorf("a second server: %+v", o)
	}

	s.shutDown()
	for _, dir := range []string{string(s.folder), t.TempDir()} {
		if o := saraband(t, "serve", "--health", "--dir", dir); o.status != 1 {
			t.Errorf("health without a server: %+v", o)
		}
	}
	s.fails(1, `is "saraband serve" running?`, "status")
	s.start()
	if len(s.status().Runs) != 1 {
		t.Error("the run was queued again")
	}
}

func TestAServerWaitsForItsOutsideBroker(t *testing.T) {
	file, mosquitto := write(t, "run.yaml", smallField+"rounds: 3\n"), testtool.Mosquitto(t, "")
	s := startServer(t, "--broker", mosquitto.URL)
	mosquitto.Stop()
	testtool.Eventually(t, "the loss of the broker", func() bool { return !s.status().BrokerUp })
	if o := saraband(t, "serve", "--health", "--dir", string(s.folder)); o.status != 1 || !strings.Contains(o.stderr, "lost its broker") {
		t.Errorf("health without a broker: %+v", o)
	}
	follower := launch(t, s.withServerFlags("run", file)...)
	follower.await("waiting for the broker")
	mosquitto.Start()
	sameRounds(t, s.reaches(0, api.Finished, 3).Dir, simulated(t, file))
}

func TestARunWaitsForItsSwarms(t *testing.T) {
	file := write(t, "run.yaml", smallField+"rounds: 3\n")
	s := startServer(t, "--swarms", "2")
	s.fails(1, "0 of its 2 swarms", "check", file)
	if status, _ := s.request(keys.Viewer, "POST", "/api/v1/swarms", "{}"); status != 403 {
		t.Errorf("a viewer registers as a swarm: %d", status)
	}
	follower := launch(t, s.withServerFlags("run", file)...)
	follower.await("waiting for its swarms, 2 in all")
	for range 2 {
		launch(t, "swarm", "--server", s.api, "--ca", s.folder.CAFile(), "--token-file", s.folder.TokenFile(keys.Swarm))
	}
	sameRounds(t, s.reaches(0, api.Finished, 3).Dir, simulated(t, file))
}
