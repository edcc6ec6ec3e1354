package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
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

// twoBoards is a real-time run in which one node is awake and one asleep.
const twoBoards = `
area: 2x2
agents: external
interval: 1h
until: stopped
rounds: 48
timeouts: {join: 1h, resend: 100ms, step: 1s, watch: 200ms}
nodes: [{id: a, x: 1, y: 1}, {id: b, x: 1.1, y: 1}]
`

// startWatch starts a server on Mosquitto with a run of twoBoards, and the process that hosts its agents.
func startWatch(t *testing.T) (s *testServer, run api.Run, boards *background) {
	t.Helper()
	file, broker := write(t, "run.yaml", twoBoards), testtool.Mosquitto(t, "").URL
	s, boards = startServer(t, "--broker", broker), launch(t, "swarm", file, "--broker", broker)
	s.queue(file)
	return s, s.reaches(0, api.Running, 1), boards
}

func (s *testServer) metrics() string {
	s.t.Helper()
	_, text := s.request(keys.Viewer, "GET", "/metrics", "")
	return text
}

func TestCoverageIsUnconfirmedFromTheFirstAnswerAfterARestart(t *testing.T) {
	s, run, boards := startWatch(t)
	if run.Coverage < 0.99 || run.UnconfirmedCause != "" || !run.UnconfirmedSince.IsZero() || !run.RealTime || !run.UntilStopped || run.MaxDays != 2 {
		t.Errorf("at the start it is %+v", run)
	}
	before := s.metrics()
	contains(t, before, "saraband_coverage_confirmed 1\n", `saraband_nodes{state="unconfirmed"} 0`)
	if strings.Contains(before, "unconfirmed_since") {
		t.Error(before)
	}
	s.end(syscall.SIGKILL)
	boards.end(syscall.SIGKILL)
	folder, found, err := journal.ReopenFolder(run.Dir)
	must(t, err)
	last := history.Checkpoint{Elapsed: 18 * time.Minute, At: found.LastAt.Add(time.Millisecond), Coverage: 1}
	must(t, folder.AppendCheckpoint(last))
	must(t, folder.Close())

	s.start()
	check := func(run api.Run) {
		t.Helper()
		if run.Coverage != 0 || run.UnconfirmedCause != history.PlannerDown || !run.UnconfirmedSince.Equal(last.At) ||
			run.Days != 0.0125 || run.TimeAtTarget == nil || *run.TimeAtTarget != 1 {
			t.Errorf("after the restart it is %+v", run)
		}
	}
	check(s.status().Runs[0])
	check(s.waitsFor(0, "its nodes"))
	contains(t, s.metrics(), "saraband_coverage_confirmed 0\n", "saraband_coverage_ratio 0\n", "saraband_time_at_target_ratio 1\n",
		fmt.Sprintf("saraband_planned_coverage_ratio %v\n", run.Coverage),
		fmt.Sprintf("saraband_unconfirmed_since_timestamp_seconds %v\n", float64(last.At.UnixMilli())/1000),
		`saraband_nodes{state="unconfirmed"} 2`, `saraband_nodes{state="awake"} 0`, `saraband_nodes{state="asleep"} 0`)
	table := s.do("status").stdout
	contains(t, table, "unconfirmed since "+last.At.Local().Format(time.RFC3339)+": the planner was not running; waiting for its nodes")
	if strings.Contains(table, "100%") {
		t.Error(table)
	}
}

func TestSilentBoardsMakeAGapThatIsSettledOnTheirReturn(t *testing.T) {
	s, run, boards := startWatch(t)
	must(t, boards.Process.Signal(syscall.SIGSTOP))
	testtool.Eventually(t, "a gap", func() bool { return s.status().Runs[0].UnconfirmedCause == history.NoAnswer })
	contains(t, s.metrics(), "saraband_coverage_confirmed 0\n", "saraband_coverage_ratio 0\n", `saraband_nodes{state="unconfirmed"} 2`)
	contains(t, s.do("status").stdout, "unconfirmed since ", ": no node answers")

	must(t, boards.Process.Signal(syscall.SIGCONT))
	testtool.Eventually(t, "confirmed coverage", func() bool { return s.status().Runs[0].Coverage > 0.99 })
	s.do("stop")
	reader, err := journal.Open(run.Dir)
	must(t, err)
	defer reader.Close()
	planned := 0
	for round, err := range reader.Rounds() {
		must(t, err)
		if round.Gap == "" {
			planned++
		}
	}
	if planned == reader.Count() {
		t.Error("no round settles the gap")
	}
	contains(t, s.metrics(), fmt.Sprintf("saraband_plan_seconds_count %d\n", planned), fmt.Sprintf("saraband_rounds_total %d\n", reader.Count()))
}

func TestARunThatIsQueuedForResumingIsUnconfirmedSinceItsStop(t *testing.T) {
	s, run, _ := startWatch(t)
	s.do("stop")
	stopped := s.reaches(0, api.Stopped, 1)
	if stopped.Coverage != 0 || stopped.UnconfirmedCause != "" {
		t.Errorf("after its stop it is %+v", stopped)
	}
	s.queue(write(t, "run.yaml", smallField), "--pace", "1h")
	launch(t, s.withServerFlags("run", "--resume", string(run.ID))...).await(": the run was stopped")
	for range 2 {
		run = s.status().Runs[1]
		if run.State != api.Queued || run.Coverage != 0 || run.UnconfirmedCause != history.RunStopped || !run.UnconfirmedSince.Equal(stopped.EndedAt) {
			t.Errorf("it ended at %v, and is %+v", stopped.EndedAt, run)
		}
		s.shutDown()
		s.start()
	}
}

func TestARunThatAnOlderReleaseEndedGainsItsTimeAtTarget(t *testing.T) {
	s := startServer(t)
	result := s.do("run", write(t, "run.yaml", smallField), "--rounds", "3").stdout
	if !regexp.MustCompile(`At or above the target of \d+% for 100% of the field time`).MatchString(result) {
		t.Error(result)
	}
	path := filepath.Join(string(s.folder), "queue", string(s.status().Runs[0].ID), "record.json")
	s.shutDown()
	old := regexp.MustCompile(`(?m)^    "(days|time_at_target)": .*\n`).ReplaceAllString(read(t, path), "")
	if !json.Valid([]byte(old)) || strings.Contains(old, "time_at_target") {
		t.Fatal(old)
	}
	must(t, os.WriteFile(path, []byte(old), 0o600))
	s.start()
	if run := s.status().Runs[0]; run.Days != 14 || run.TimeAtTarget == nil || *run.TimeAtTarget != 1 || run.Coverage != 0 {
		t.Errorf("it is %+v", run)
	}
}
