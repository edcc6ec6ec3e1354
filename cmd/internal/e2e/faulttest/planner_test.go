package faulttest

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/test/pgtest"
	"saraband/test/testtool"
)

// killWhen kills a process as soon after a condition holds as it can: the
// instants of interest are far shorter than a pause between polls.
func (p *process) killWhen(what string, holds func() bool) {
	p.t.Helper()
	for began := time.Now(); !holds(); time.Sleep(50 * time.Microsecond) {
		if time.Since(began) > 30*time.Second {
			p.t.Fatalf("gave up waiting for %s", what)
		}
	}
	p.kill()
}

// killAtSeededInstants ends five lives of a planner, each within 60 ms of a round of its own.
func killAtSeededInstants(dir string, seed uint64, restart func() *process) {
	dice := rand.New(rand.NewPCG(seed, 0))
	for range 5 {
		stored := roundsIn(dir)
		var due time.Time
		restart().killWhen("another round", func() bool {
			if due.IsZero() && roundsIn(dir) > stored {
				due = time.Now().Add(time.Duration(dice.Int64N(int64(60 * time.Millisecond))))
			}
			return !due.IsZero() && time.Now().After(due)
		})
	}
}

// pacedField leaves rounds for every start in killAtSeededInstants, however fast the machine.
const pacedField = smallField + "pace: 100ms\n"

func TestServeTakesItsRunUpAfterEachKill(t *testing.T) {
	t.Parallel()
	file, db := runFile(t, pacedField), pgtest.URL(t)
	s := newServer(t, "--run", file, "--db", db)
	restart := func() *process { s.spawn(); return s.process }
	find := func(pattern string) []string {
		found, err := filepath.Glob(filepath.Join(string(s.folder), pattern))
		must(t, err)
		return found
	}
	// While it makes its keys, queues the run, and makes the run's folder.
	for _, pattern := range []string{"ca.key", "server.pem", "queue/*", "queue/[^.]*/record.json", "runs/*", "runs/*/summary.json"} {
		restart().killWhen(pattern, func() bool { return len(find(pattern)) > 0 })
	}
	restart().killWhen("round 1", func() bool { return len(find("runs/*")) > 0 && roundsIn(find("runs/*")[0]) > 0 })
	dir := find("runs/*")[0]
	killAtSeededInstants(dir, 1, restart)
	restart().killWhen("the last round", func() bool { return roundsIn(dir) == 20 })
	restart().killWhen("the end", func() bool { _, end := stored(t, dir); return end.Status != "" })

	s.start().reaches(api.Finished, 20)
	if runs := find("runs/*"); len(runs) != 1 {
		t.Errorf("the runs are %q", runs)
	}
	equalsSim(t, dir, file)
	agree(t, dir, db)
}

func TestServeCompletesTheFilesOfARunThatEndedAsItDied(t *testing.T) {
	t.Parallel()
	file := runFile(t, pacedField)
	s := newServer(t, "--run", file).start()
	run := s.reaches(api.Running, 2)
	early := map[string]string{}
	for _, path := range []string{filepath.Join(string(s.folder), "queue", string(run.ID), "record.json"), filepath.Join(run.Dir, "summary.json")} {
		early[path] = read(t, path)
	}
	s.reaches(api.Finished, 20)
	s.kill()
	for path, text := range early {
		must(t, os.WriteFile(path, []byte(text), 0o600))
	}
	s.start().reaches(api.Finished, 20)
	equalsSim(t, run.Dir, file)
}

func TestRunResumesAfterEachKill(t *testing.T) {
	t.Parallel()
	file, dir := runFile(t, pacedField), t.TempDir()
	restart := func() *process { return launch(t, "run", "--resume", dir, "--db", "none") }
	launch(t, "run", file, "--out", dir, "--db", "none").killWhen("round 1", func() bool { return roundsIn(dir) > 0 })
	restart().killWhen("the files to be rebuilt", func() bool {
		drafts, _ := filepath.Glob(filepath.Join(dir, ".*.new"))
		return len(drafts) > 0 || roundsIn(dir) > 2
	})
	killAtSeededInstants(dir, 2, restart)

	journal := read(t, dir, "journal")
	write := func(text string) { must(t, os.WriteFile(filepath.Join(dir, "journal"), []byte(text), 0o600)) }
	middle := len(journal) / 2
	write(journal[:middle] + "rot" + journal[middle+3:])
	restart().ends(2, "is damaged at byte")
	write(journal[:len(journal)-5])
	restart().ends(0, "torn", "finished after 20 rounds")
	equalsSim(t, dir, file)
	restart().ends(2, "the run has finished")
}

func TestServeFindsItsAgentsAgain(t *testing.T) {
	t.Parallel()
	file := runFile(t, twins+timeouts())
	s := newServer(t, "--insecure").start()
	host(t, file, "1/1", s.broker)
	s.queue(file)
	dir := s.reaches(api.Running, 1).Dir
	s.kill()
	outlastRetries()
	s.spawn()
	rounds := planned(t, "a round after serve's start", dir, 2)
	keptWatch(t, rounds, history.PlannerDown, history.RunResumed)
}

func TestServeResumesWithTheSwarmsThatAreLeft(t *testing.T) {
	t.Parallel()
	file := runFile(t, pacedField)
	s := newServer(t, "--swarms", "2", "--run", file).start()
	s.command("swarm")
	doomed := s.command("swarm")
	dir := s.reaches(api.Running, 2).Dir
	s.kill()
	doomed.kill()
	before := roundsIn(dir)
	s.start()
	heals(t, "a round after serve's start", func() bool { return roundsIn(dir) > before+1 })
	s.reaches(api.Finished, 20)
	equalsSim(t, dir, file)
}

func TestASecondPlannerIsRefused(t *testing.T) {
	t.Parallel()
	file, mosquitto := runFile(t, smallField+"pace: 1h\n"), testtool.Mosquitto(t, "")
	s := newServer(t, "--broker", mosquitto.URL, "--run", file).start()
	dir := s.reaches(api.Running, 1).Dir
	journal, folder := read(t, dir, "journal"), string(s.folder)

	// A frozen planner may yet wake, so it keeps its folders.
	s.signal(syscall.SIGSTOP)
	launch(t, "run", "--resume", dir, "--db", "none").ends(2, "another planner is running")
	launch(t, "run", file, "--out", dir, "--db", "none").ends(2, "already holds a run")
	launch(t, "serve", "--dir", folder, "--api", "127.0.0.1:0", "--listen", "127.0.0.1:0").ends(2, "holds the testbed")
	launch(t, "run", runFile(t, twins), "--dir", folder, "--listen", "127.0.0.1:0", "--db", "none").ends(2, "holds the testbed")
	s.signal(syscall.SIGCONT)
	launch(t, "run", runFile(t, twins), "--broker", mosquitto.URL, "--db", "none").ends(1, "another planner drives")

	if s.reaches(api.Running, 1); read(t, dir, "journal") != journal || strings.Contains(s.said(), "ERROR") {
		t.Error("the first planner was disturbed")
	}
}
