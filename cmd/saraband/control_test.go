package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/store/journal"
	"saraband/test/testtool"
)

// slowField is a run of virtual nodes that has no round but its first, unless an order starts one.
const slowField = `{area: 4x4, pace: 1h, coverage_target: 0.9, nodes: [{id: a, x: 2, y: 2}, {id: b, x: 2.5, y: 2}, {id: c, x: 2, y: 2.5}]}`

const ordersPath = api.Prefix + "/runs/latest/orders"

// orders gives an order on the command line, and checks what that prints.
func (s *testServer) orders(line string, want ...string) {
	s.t.Helper()
	o := s.do(strings.Fields(line)...)
	contains(s.t, o.stdout+o.stderr, want...)
}

func pageOf[T any](s *testServer, path string) (page api.Page[T]) {
	s.t.Helper()
	status, body := s.request(keys.Viewer, "GET", api.Prefix+"/runs/latest/"+path, "")
	if status != http.StatusOK {
		s.t.Fatalf("%s: %d %s", path, status, body)
	}
	must(s.t, json.Unmarshal([]byte(body), &page))
	return page
}

func TestEveryOrderIsCarriedOutAndSurvivesAKill(t *testing.T) {
	s, began := startServer(t), time.Now()
	s.queue(write(t, "run.yaml", slowField))
	s.reaches(0, api.Running, 1)

	s.orders("node on a", `Node "a" is on`, "Forced on: a", "Round 2 covers 100%")
	s.orders("node off a b b", `Node "a" is off.`, `Node "b" is off.`, "Forced off: a, b", "which meets the target")
	s.orders("node auto b", "Forced off: a\n")
	s.orders("node retire b", `Node "b" is retired`, "Retired: b")
	s.orders("node recharged c --mah 700", "it has 700 mAh")
	s.orders("node add d --x 1 --y 1 --max-radius 1.5 --min-radius 1", `Added node "d" at (1, 1): radius 1 to 1.5 m`, "4 nodes")
	s.orders("node add e --like d --x 3 --y 3 --mah 500", "radius 1 to 1.5 m, 500 of")
	s.orders("set --coverage-target 0.95 --policy all-on --until stopped", "target 95%, policy all-on, until stopped")
	s.orders("node off c", "BELOW the target of 95%")
	s.orders("replan", "Round 11 ")
	s.orders("pause", "paused, and keeps its plan")
	s.orders("resume", "Round 13 ")
	s.orders("pause --off", "covers 0%", "paused with its sonars off")

	check := func(run api.Run) {
		t.Helper()
		want := []api.Override{{Node: "a", State: api.Off}, {Node: "b", State: api.Retire}, {Node: "c", State: api.Off}}
		if run.CoverageTarget != 0.95 || run.Policy != "all-on" || !run.UntilStopped || run.Paused != api.PausedOff ||
			run.Nodes != 5 || run.Orders != 13 || run.OrdersDone != 13 || !slices.Equal(run.Overrides, want) {
			t.Errorf("the run is %+v", run)
		}
	}
	before := s.status().Runs[0]
	check(before)
	s.end(syscall.SIGKILL)
	s.start()
	after := s.status().Runs[0]
	check(after)
	if !reflect.DeepEqual(after.Lifetimes, before.Lifetimes) {
		t.Errorf("the lifetimes were %+v, and are %+v", before.Lifetimes, after.Lifetimes)
	}
	s.reaches(0, api.Running, 0)
	s.orders("status", "paused with its sonars off", "target 95%", "Forced off: a, c", "Retired: b")

	s.do("stop")
	s.fails(2, "to continue one that is over, name it", "resume")
	s.orders("resume latest --detach", "still is")
	check(s.reaches(0, api.Running, 0))
	s.orders("resume latest", "BELOW")
	s.orders("node on e", `Node "e" is on, at 1.50 m`)

	all := pageOf[api.Event](s, "events")
	var paged []api.Event
	for page := (api.Page[api.Event]{More: true}); page.More; {
		page = pageOf[api.Event](s, "events?limit=2&cursor="+page.Next)
		paged = append(paged, page.Items...)
	}
	if !slices.Equal(paged, all.Items) || all.More || len(pageOf[api.Event](s, "events?cursor="+all.Next).Items) != 0 {
		t.Errorf("in pages the events are %+v, and at once %+v", paged, all)
	}
	off := pageOf[api.Event](s, "events?kind=node_forced_off&node=a&node=c").Items
	if len(off) != 2 || off[0].Node != "a" || off[0].Round != 3 || off[0].At.Before(began) || off[1].At.After(time.Now()) {
		t.Fatalf("a and c were forced off in %+v", off)
	}
	since := pageOf[api.Event](s, "events?kind=node_forced_off&since="+url.QueryEscape(off[1].At.Format(time.RFC3339Nano))).Items
	if !slices.Equal(since, off[1:]) {
		t.Errorf("since the last they are %+v", since)
	}
}

func TestARefusedOrderChangesNothing(t *testing.T) {
	s := startServer(t)
	s.fails(2, "no run is in progress", "replan")
	keyedLink(t, s.folder, s.broker, "real")
	running := s.queue(write(t, "run.yaml", slowField))
	s.reaches(0, api.Running, 1)
	s.orders("node retire c")
	s.orders("node add small --x 1 --y 1 --max-radius 3")
	before := s.status().Runs[0]

	for line, want := range map[string]string{
		"node off":                                    "name a node",
		"node of a":                                   `no command "of"`,
		"node off a zz":                               `"zz" is not part of the run`,
		"node on c":                                   "is retired",
		"node recharged a --mah 1e9":                  "to its capacity",
		"node recharged a --mah NaN":                  "finite number",
		"node add a --x 1 --y 1":                      "already",
		"node add d e":                                "one node at a time",
		"node add d --like a":                         "give --x and --y",
		"node add d --like a --x 1":                   "both",
		"node add d --x 1 --y 1":                      "several kinds",
		"node add d --x 1 --y 1 --like zz":            `"zz" is not part of the run`,
		"node add d --x 1 --y 1 --max-radius -1":      "radii",
		"node add d --x 1 --y 1 --like a --mah 1e9":   "charge",
		"node add real --x 1 --y 1 --like a":          "the id of a real one",
		"set":                                         "give a coverage target",
		"set --coverage-target 0 --policy all-on":     "not 0",
		"set --coverage-target 80":                    "write 0.8",
		"set --coverage-target 0.5 --policy nonesuch": "nonesuch",
		"set --until dawn":                            "dawn",
		"resume":                                      "not paused",
	} {
		s.fails(2, want, strings.Fields(line)...)
	}
	refuses := func(role keys.Role, method, path, body string, wantStatus int, want string) {
		t.Helper()
		status, answer := s.request(role, method, path, body)
		if status != wantStatus || !strings.Contains(answer, want) {
			t.Errorf("%s %s: %d %s, want %d and %q", path, body, status, answer, wantStatus, want)
		}
	}
	for body, want := range map[string]string{
		`null`:                               "the action must be",
		`[]`:                                 "the body must be",
		`{"action": "replan"} {}`:            "something follows",
		`{"action": "explode"}`:              "the action must be",
		`{"action": "off"}`:                  "at least one node",
		`{"action": "off", "nodes": "a"}`:    "the body must be",
		`{"action": "replan", "off": false}`: "does not belong",
		`{"action": "pause", "nodes": []}`:   "does not belong",
	} {
		refuses(keys.Operator, "POST", ordersPath, body, http.StatusBadRequest, want)
	}
	refuses(keys.Viewer, "POST", ordersPath, `{"action": "pause"}`, http.StatusForbidden, "operator")
	refuses("", "GET", api.Prefix+"/runs/latest/events", "", http.StatusUnauthorized, "token")
	for _, query := range []string{"limit=0", "limit=10001", "cursor=x", "since=today", "kind=any"} {
		name, _, _ := strings.Cut(query, "=")
		refuses(keys.Viewer, "GET", api.Prefix+"/runs/latest/detections?"+query, "", http.StatusBadRequest, name)
	}
	after := s.status().Runs[0]
	after.Forecast, after.Revision = before.Forecast, before.Revision // a forecast may arrive meanwhile
	if !reflect.DeepEqual(after, before) {
		t.Errorf("the run was %+v, and is %+v", before, after)
	}

	s.queue(write(t, "run.yaml", twoBoards))
	refuses(keys.Operator, "POST", ordersPath, `{"action": "pause"}`, http.StatusConflict, "is queued")
	if page := pageOf[api.Event](s, "events"); page.Items == nil || len(page.Items) > 0 {
		t.Errorf("a queued run has the events %+v", page)
	}
	s.do("stop")
	refuses(keys.Operator, "POST", api.Prefix+"/runs/"+running+"/orders", `{"action": "pause"}`, http.StatusConflict, "is over")
	testtool.Eventually(t, "the next run to wait", func() bool { return s.status().Runs[1].Reason == "waiting for its nodes" })
	refuses(keys.Operator, "POST", ordersPath, `{"action": "pause"}`, http.StatusConflict, "waiting for its nodes")
	if runs := s.status().Runs; runs[0].Orders != before.Orders || runs[1].Orders != 0 {
		t.Errorf("the runs are %+v", runs)
	}
}

func TestOrdersReachExternalAgents(t *testing.T) {
	s := startServer(t)
	gateLink, state := keyedLink(t, s.folder, s.broker, "gate"), t.TempDir()
	gate := startListener(t, gateLink, state)
	outsideAgent(t, keyedLink(t, s.folder, s.broker, "spare"), "spare", 4)
	s.queue(write(t, "run.yaml", `{agents: external, area: 4x4, timeouts: {resend: 100ms, step: 1s}, nodes: [{id: gate, x: 2, y: 2}]}`))
	s.reaches(0, api.Running, 1)
	testtool.Eventually(t, "both agents", func() bool { return len(s.status().Nodes) == 2 })

	s.orders("node recharged gate", "it has 1840 mAh")
	s.orders("node add spare", `"spare" at (2, 2)`, "to 4 m, 920 of 1840 mAh")
	s.orders("node add later --like gate --x 1 --y 1", "no key yet", `Node "later" is unreachable`)
	s.orders("node off gate", `Node "gate" is off.`, "which meets")
	if nodes := s.status().Nodes; nodes[0].Radius != 0 || nodes[1].Radius == 0 {
		t.Errorf("the agents report %+v", nodes)
	}
	s.orders("node off spare", "BELOW", "--until stopped")

	s.end(syscall.SIGKILL)
	s.start()
	s.reaches(0, api.Running, 7)
	s.orders("replan", "covers 0%", "Forced off: gate, spare")
	gate.stop()
	s.orders("node on gate", `Node "gate" is unreachable`)
	startListener(t, gateLink, state)
	testtool.Eventually(t, "the order to reach the node", func() bool { return s.status().Runs[0].Coverage > 0.99 })
}

func TestAnOrderThatNoRoundHasTakenUpSurvivesAKill(t *testing.T) {
	s, run, boards := startWatch(t)
	s.end(syscall.SIGKILL)
	must(t, boards.Process.Signal(syscall.SIGSTOP))
	folder, _, err := journal.ReopenFolder(run.Dir)
	must(t, err)
	must(t, folder.AppendOrder(&history.Order{Action: history.Set, Target: 0.5, At: time.Now()}))
	must(t, folder.Close())

	s.start()
	run = s.status().Runs[0]
	if run.CoverageTarget != 0.5 || run.Orders != 1 || run.OrdersDone != 0 {
		t.Errorf("after the restart it is %+v", run)
	}
	must(t, boards.Process.Signal(syscall.SIGCONT))
	testtool.Eventually(t, "the order to be carried out", func() bool { return s.status().Runs[0].OrdersDone == 1 })
	s.orders("replan --wait 0", "target 50%")
	if run = s.status().Runs[0]; run.Orders != 2 {
		t.Errorf("it counts %d orders, want 2", run.Orders)
	}
}

func TestSwarmsTakeNoAddedNode(t *testing.T) {
	s := startServer(t, "--swarms", "1")
	launch(t, s.withServerFlags("swarm")...)
	s.queue(write(t, "run.yaml", slowField))
	s.reaches(0, api.Running, 1)
	s.fails(2, "swarms host", "node", "add", "d", "--x", "1", "--y", "1")
	s.orders("node off a", `Node "a" is off.`, "3 nodes")
}

func TestDetectionsComeInPagesAndOnlyOnce(t *testing.T) {
	s, began := startServer(t), time.Now()
	gate := startListener(t, keyedLink(t, s.folder, s.broker, "gate"), t.TempDir())
	s.queue(write(t, "run.yaml", watchFile))
	run := s.reaches(0, api.Running, 1)
	gate.hear(3)
	testtool.Eventually(t, "the detections", func() bool { return len(pageOf[api.Detection](s, "detections").Items) == 3 })
	first := pageOf[api.Detection](s, "detections?limit=2&node=gate")
	d := first.Items[0]
	if len(first.Items) != 2 || !first.More || d.Node != "gate" || d.Distance != 1 || d.At.Before(began) || d.At.After(time.Now()) {
		t.Errorf("the first page is %+v", first)
	}

	s.end(syscall.SIGKILL)
	folder, _, err := journal.ReopenFolder(run.Dir)
	must(t, err)
	must(t, folder.AppendDetections([]history.Detection{{Node: d.Node, Seq: d.Seq, Round: 1, Distance: 1, At: d.At}}))
	must(t, folder.Close())
	s.start()
	rest := pageOf[api.Detection](s, "detections?cursor="+first.Next)
	if len(rest.Items) != 1 || rest.More || rest.Items[0].Seq != d.Seq+2 {
		t.Errorf("the second page is %+v", rest)
	}
	for _, query := range []string{"node=other", fmt.Sprintf("since=%d-01-01T00:00:00Z", began.Year()+2)} {
		if page := pageOf[api.Detection](s, "detections?"+query); len(page.Items) > 0 {
			t.Errorf("%s gives %+v", query, page)
		}
	}
}

func TestAServerTakesWallsAndAddedNodesWithBeams(t *testing.T) {
	s := startServer(t)
	s.queue(write(t, "run.yaml", `
area: 12x6
until: stopped
pace: 1h
walls: [[[6, 0], [6, 6]]]
defaults: {max_radius: 9, beams: 2, beam_width: 90, position_error: 0.5}
nodes: [{id: a, x: 6, y: 0, heading: 315}]
`))
	if run := s.reaches(0, api.Running, 1); run.Coverage < 0.499 || run.Coverage > 0.501 {
		t.Errorf("one room of two is in sight, but coverage is %g", run.Coverage)
	}
	s.fails(2, "--heading", "node", "add", "b", "--x", "6", "--y", "6")
	s.fails(2, "faces neither side", "node", "add", "b", "--x", "6", "--y", "3", "--heading", "0")
	s.fails(2, "from 1 to 64", "node", "add", "b", "--x", "6", "--y", "6", "--beams", "65")
	s.fails(2, "width is 400", "node", "add", "b", "--x", "6", "--y", "6", "--beam-width", "400")
	s.orders("node add b --x 6 --y 6 --heading 135", "heading 135° with 2 beams of 90°, position error 0.5 m", "100%")
	s.orders("node add c --x 1 --y 1 --like b --beams 1 --beam-width 30 --position-error 0", "heading 135° with 1 beam of 30°.")
}
