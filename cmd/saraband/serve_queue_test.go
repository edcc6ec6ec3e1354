package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"saraband/cmd/internal/server/api"
	"saraband/test/pgtest"
	"saraband/test/testtool"
)

// waitsFor waits until the run at a place in the list says that it waits for something.
func (s *testServer) waitsFor(place int, what string) (run api.Run) {
	s.t.Helper()
	testtool.Eventually(s.t, "a run to wait for "+what, func() bool {
		run = s.status().Runs[place]
		return run.State == api.Starting && strings.HasPrefix(run.Reason, "waiting for ") && strings.Contains(run.Reason, what)
	})
	return run
}

// startRival starts another planner on a broker, and waits until it drives the testbed.
func startRival(t *testing.T, broker string) *background {
	t.Helper()
	file := write(t, "rival.yaml", "area: 2x2\npace: 1h\nnodes: [{id: rival, x: 1, y: 1}]\n")
	rival := launch(t, "run", file, "--broker", broker, "--db", "none")
	rival.await("round 1: coverage")
	return rival
}

func TestTheQueueWaitsForARivalPlanner(t *testing.T) {
	file, broker := write(t, "run.yaml", smallField+"rounds: 3\n"), testtool.Mosquitto(t, "").URL
	s, rival := startServer(t, "--broker", broker), startRival(t, broker)
	s.queue(file)
	follower := launch(t, s.withServerFlags("run", file)...)
	follower.await("waiting behind 1 run")
	s.waitsFor(0, "another planner")
	contains(t, s.do("stop").stdout, "stopped after 0 rounds")
	follower.await("waiting for another planner")

	rival.end(os.Interrupt)
	sameRounds(t, s.reaches(1, api.Finished, 3).Dir, simulated(t, file))
}

func TestARunThatLosesItsTestbedContinuesWhenTheRivalHasGone(t *testing.T) {
	broker := testtool.Mosquitto(t, "").URL
	s := startServer(t, "--broker", broker)
	s.queue(write(t, "run.yaml", smallField), "--pace", "1h")
	s.reaches(0, api.Running, 1)
	takeOver := func() *background {
		// The rival's claim goes unanswered, so it starts with the later epoch.
		must(t, s.Process.Signal(syscall.SIGSTOP))
		rival := startRival(t, broker)
		must(t, s.Process.Signal(syscall.SIGCONT))
		s.waitsFor(0, "another planner")
		return rival
	}
	takeOver().end(os.Interrupt)
	run := s.reaches(0, api.Running, 2)

	takeOver()
	contains(t, s.do("stop").stdout, "stopped after 2 rounds")
	if got := summaryOf(t, run.Dir); got.Status != "stopped" {
		t.Errorf("the summary is %+v", got)
	}
}

func TestTheQueueWaitsForItsFolderToBeRepaired(t *testing.T) {
	file := write(t, "run.yaml", smallField+"rounds: 1\n")
	for name, what := range map[string]string{"runs": "to be writable", "nodes.json": "node keys"} {
		t.Run(name, func(t *testing.T) {
			s := startServer(t)
			path := filepath.Join(string(s.folder), name)
			s.queue(file, "--pace", "1h", "--rounds", "2")
			s.queue(file)
			s.queue(file)
			s.reaches(0, api.Running, 1)
			if name == "nodes.json" {
				succeed(t, "keys", "add", "board", "--dir", string(s.folder), "--out", t.TempDir())
			}
			must(t, os.Rename(path, path+".good"))
			must(t, os.WriteFile(path, []byte("{"), 0o600))
			s.do("stop")
			s.waitsFor(1, what)

			must(t, os.Remove(path))
			must(t, os.Rename(path+".good", path))
			s.reaches(1, api.Finished, 1)
			s.reaches(2, api.Finished, 1)
		})
	}
}

func TestWhatTheDatabaseLacksIsNeverForgotten(t *testing.T) {
	slow := write(t, "run.yaml", smallField+"pace: 1h\n")
	for name, interrupt := range map[string]func(s *testServer, id string){
		"stopped while queued for resuming": func(s *testServer, id string) {
			s.do("stop")
			s.queue(slow)
			s.do("run", "--resume", id, "--detach")
			s.do("stop", id)
		},
		"killed, and then unable to start": func(s *testServer, id string) {
			s.end(syscall.SIGKILL)
			must(s.t, os.Remove(filepath.Join(string(s.folder), "queue", id, "run.yaml")))
			s.start()
			s.reaches(0, api.Failed, 1)
		},
		"ended by a server without its database": func(s *testServer, _ string) {
			s.shutDown()
			s.flags = nil
			s.start()
			s.do("stop")
		},
	} {
		t.Run(name, func(t *testing.T) {
			db := pgtest.URL(t)
			s := startServer(t, "--db", strings.Replace(db, "///test_", "///absent_", 1))
			id := s.queue(slow)
			s.reaches(0, api.Running, 1)
			interrupt(s, id)
			find := func() api.Run {
				runs := s.status().Runs
				return runs[len(runs)-1]
			}
			if run := find(); string(run.ID) != id || run.Behind == "" {
				t.Fatalf("nothing says that the database is behind: %+v", run)
			}

			s.shutDown()
			s.flags = []string{"--db", db}
			s.start()
			testtool.Eventually(t, "the backfill", func() bool { return find().Behind == "" })
			contains(t, succeed(t, "sql", "--db", db, "--format", "csv", "select run_id, round from rounds").stdout, id+",1\n")
			s.shutDown()
		})
	}
}

func TestAFinishedRunKeepsItsEndUnlessItGainsARound(t *testing.T) {
	file := write(t, "run.yaml", smallField)
	s := startServer(t)
	id := s.queue(file, "--rounds", "2")
	before := s.reaches(0, api.Finished, 2)
	journal := read(t, before.Dir, "journal")
	unchanged := func(place int) {
		t.Helper()
		after := s.status().Runs[place]
		if after.ID != before.ID || after.State != api.Finished || after.Reason != before.Reason || !after.EndedAt.Equal(before.EndedAt) {
			t.Errorf("it was %+v, and is %+v", before, after)
		}
		if read(t, before.Dir, "journal") != journal || summaryOf(t, before.Dir).Status != "finished" {
			t.Error("its files changed")
		}
	}
	s.fails(2, "has finished", "run", "--resume", id)
	unchanged(0)

	s.queue(file, "--pace", "1h")
	s.do("run", "--resume", id, "--detach")
	s.shutDown()
	s.start()
	s.do("stop", id)
	unchanged(1)

	s.do("stop")
	settings := filepath.Join(before.Dir, "run.yaml")
	must(t, os.WriteFile(settings, []byte(strings.Replace(read(t, settings), "\nrounds: 2\n", "\nrounds: 4\n", 1)), 0o600))
	contains(t, s.do("run", "--resume", id).stdout, "finished after 4 rounds")
	if after := s.status().Runs[1]; after.MaxRounds != 4 || after.NotResumed != "" {
		t.Errorf("with a higher limit it is %+v", after)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
