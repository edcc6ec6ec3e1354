package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"time"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/agent/sonar"
	"saraband/cmd/internal/server/api"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/test/pgtest"
	"saraband/test/storetest"
	"saraband/test/testtool"
	"saraband/wire"
	"saraband/wire/link"
)

const watchFile = `{agents: external, area: 4x4, nodes: [{id: gate, x: 2, y: 2}]}`

type echoingSonar struct {
	sonar.Virtual
	echoes chan sonar.Echo
}

func (s echoingSonar) Echoes() <-chan sonar.Echo { return s.echoes }

// listener is an agent with a state folder, which hears what the test says.
type listener struct {
	t      *testing.T
	state  string
	echoes chan sonar.Echo
	stop   func()
}

func startListener(t *testing.T, cfg link.Config, state string) *listener {
	l := &listener{t: t, state: state, echoes: make(chan sonar.Echo)}
	a := agent.New(agent.Config{
		ID: "gate", Incarnation: wire.Incarnation(max(rand.Uint32(), 1)), DetectEvery: 1,
		Sonar:    echoingSonar{sonar.Virtual{Smallest: 0.5, Largest: 6}, l.echoes},
		Battery:  battery.NewModelled(battery.Level{Charge: 920, Capacity: 1840}),
		Position: position.Surveyed{X: 2, Y: 2}, Model: energy.Paper(),
	})
	cfg.Patient = true
	ctx, cancel := context.WithCancel(t.Context())
	var serving sync.WaitGroup
	serving.Go(func() {
		if err := a.Serve(ctx, agent.Uplink{Testbed: wire.DefaultTestbed, Link: cfg, StateFile: filepath.Join(state, "plan.json")}); err != nil {
			t.Error(err)
		}
	})
	l.stop = func() { cancel(); serving.Wait() }
	t.Cleanup(l.stop)
	return l
}

func (l *listener) hear(count int) {
	for range count {
		l.echoes <- sonar.Echo{Distance: 1}
	}
}

func (l *listener) hasBacklog() bool {
	_, err := os.Stat(filepath.Join(l.state, "plan.json.detections"))
	return err == nil
}

// copyState returns the state folder as a kill would leave it now.
func (l *listener) copyState() string {
	dir := l.t.TempDir()
	storetest.Must(l.t, os.CopyFS(dir, os.DirFS(l.state)))
	return dir
}

// cutOff returns a link to a port where no broker listens.
func cutOff(t *testing.T) link.Config {
	return link.Config{URL: fmt.Sprintf("mqtt://127.0.0.1:%d", testtool.FreePorts(t, 1)[0])}
}

// expectDetections waits for a run's detections in the database, and checks them and the journal.
func expectDetections(t *testing.T, url, dir string, want int, from, to time.Time) {
	t.Helper()
	reader, conn := storetest.JournalOf(t, dir), pgtest.Connect(t, url)
	var count int
	var first, last time.Time
	testtool.Eventually(t, "the detections in the database", func() bool {
		row := conn.QueryRow(t.Context(), "select count(*), min(at), max(at) from detections where run_id = $1", reader.Run().ID)
		return row.Scan(&count, &first, &last) == nil && count >= want
	})
	if count != want || first.Before(from.Add(-time.Second/10)) || last.After(to.Add(time.Second)) {
		t.Errorf("the database has %d from %v to %v, want %d from %v to %v", count, first, last, want, from, to)
	}
	inJournal := 0
	reader.OnDetections(func(all []history.Detection) error { inJournal += len(all); return nil })
	for _, err := range reader.Rounds() {
		storetest.Must(t, err)
	}
	if _, ended := reader.End(); inJournal != want || !ended {
		t.Errorf("the journal has %d detections, want %d; ended: %v", inJournal, want, ended)
	}
}

func TestServeStoresDetectionsAfterRestartsAndTheEnd(t *testing.T) {
	t.Parallel()
	url := pgtest.URL(t)
	s := startServer(t, "--db", url)
	uplink := keyedLink(t, s.folder, s.broker, "gate")
	gate := startListener(t, uplink, t.TempDir())
	id := s.queue(write(t, "watch.yaml", watchFile))
	s.reaches(0, api.Running, 1)
	gate.stop()

	// Out of reach, the agent is stopped once and killed once, and the run ends.
	from := time.Now()
	gate = startListener(t, cutOff(t), gate.state)
	gate.hear(40)
	gate.stop()
	size := len(read(t, gate.state, "plan.json.detections"))
	gate = startListener(t, cutOff(t), gate.state)
	gate.hear(1)
	to := time.Now()
	testtool.Eventually(t, "the backlog to grow", func() bool { return len(read(t, gate.state, "plan.json.detections")) > size })
	killed, again, elsewhere := gate.copyState(), gate.copyState(), gate.copyState()
	s.do("stop", id)
	dir := s.reaches(0, api.Stopped, 1).Dir

	// The second start is as if every receipt had been lost.
	for _, state := range []string{killed, again} {
		gate = startListener(t, uplink, state)
		testtool.Eventually(t, "the backlog to be acknowledged", func() bool { return !gate.hasBacklog() })
		gate.stop()
		expectDetections(t, url, dir, 41, from, to)
	}
	testtool.Eventually(t, "the database to catch up", func() bool { return s.status().Runs[0].Behind == "" })

	gate = startListener(t, uplink, gate.state)
	s.do("run", "--resume", id, "--detach")
	s.reaches(0, api.Running, 2)
	gate.hear(1)
	conn := pgtest.Connect(t, url)
	testtool.Eventually(t, "a detection of the resumed run", func() bool { return storetest.Ask(t, conn, "select count(*) from detections") == "(42)" })

	other := startServer(t)
	gate = startListener(t, keyedLink(t, other.folder, other.broker, "gate"), elsewhere)
	other.await(`"msg":"detections dropped","count":41`)
	testtool.Eventually(t, "the dropped detections to be acknowledged", func() bool { return !gate.hasBacklog() })
}

func TestRunStoresDetectionsOfAnEarlierRun(t *testing.T) {
	t.Parallel()
	url, runs, file := pgtest.URL(t), t.TempDir(), write(t, "watch.yaml", watchFile)
	addr := fmt.Sprintf("127.0.0.1:%d", testtool.FreePorts(t, 1)[0])
	uplink, conn := link.Config{URL: "mqtt://" + addr}, pgtest.Connect(t, url)
	start := func(name string) *background {
		return launch(t, "run", file, "--insecure", "--listen", addr, "--db", url, "--out", filepath.Join(runs, name))
	}
	awaitRuns := func(want int) {
		testtool.Eventually(t, "a first round", func() bool {
			var got int
			return conn.QueryRow(t.Context(), "select count(distinct run_id) from rounds").Scan(&got) == nil && got == want
		})
	}
	first, gate := start("first"), startListener(t, uplink, t.TempDir())
	awaitRuns(1)
	gate.stop()
	gate = startListener(t, cutOff(t), gate.state)
	from := time.Now()
	gate.hear(3)
	to := time.Now()
	gate.stop()
	first.end(syscall.SIGINT)

	second := start("second")
	startListener(t, uplink, gate.state)
	awaitRuns(2)
	expectDetections(t, url, filepath.Join(runs, "first"), 3, from, to)
	second.end(syscall.SIGINT)
}
