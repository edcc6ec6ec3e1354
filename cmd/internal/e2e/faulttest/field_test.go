package faulttest

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"saraband/field"
	"saraband/field/geom"
	"saraband/test/testtool"
	"saraband/wire"
	"saraband/wire/link"
)

var defaults = flag.Bool("defaults", false, "use the default timeouts, to measure the times to heal")

// smallField lasts for its 20 rounds, in which some nodes die.
const smallField = "area: 16x16\nnodes: {generate: 30}\ncoverage_target: 0.1\nrounds: 20\ninterval: 3d\n"

// twins can each cover their field alone, so one is awake and the other asleep.
const twins = "area: 4x4\nagents: external\nnodes: [{id: a, x: 2, y: 2}, {id: b, x: 2.1, y: 2}]\n"

// timeouts returns a run file's line for them.
func timeouts() string {
	if *defaults {
		return ""
	}
	return "timeouts: {step: 2s, resend: 100ms, watch: 1s}\n"
}

// stepTimeout is that of [timeouts].
func stepTimeout() time.Duration {
	if *defaults {
		return 10 * time.Second
	}
	return 2 * time.Second
}

// outage returns how long to keep something away so that every timeout passes.
func outage() time.Duration {
	if *defaults {
		return 90 * time.Second
	}
	return 7 * time.Second
}

// outlastRetries lets the pause between tries grow to its longest, for a fair time to heal.
func outlastRetries() {
	if *defaults {
		time.Sleep(outage())
	}
}

// heals waits for a condition, with time for the default timeouts, and logs how long that took.
func heals(t *testing.T, what string, holds func() bool) {
	t.Helper()
	began := time.Now()
	for *defaults && !holds() && time.Since(began) < time.Minute {
		time.Sleep(20 * time.Millisecond)
	}
	testtool.Eventually(t, what, holds)
	t.Logf("%s: %.1f s", what, time.Since(began).Seconds())
}

// roundsIn counts the rows of a run's rounds.csv, which may not be there yet.
func roundsIn(dir string) int {
	text, _ := os.ReadFile(filepath.Join(dir, "rounds.csv"))
	return max(strings.Count(string(text), "\n")-1, 0)
}

func awaitRounds(t *testing.T, dir string, n int) {
	t.Helper()
	testtool.Eventually(t, fmt.Sprint("round ", n), func() bool { return roundsIn(dir) >= n })
}

// equalsSim checks a finished run against an unbroken simulation of its file.
func equalsSim(t *testing.T, dir, file string) {
	t.Helper()
	sim := t.TempDir()
	launch(t, "sim", file, "--out", sim).ends(0)
	if read(t, dir, "node_rounds.csv") != read(t, sim, "node_rounds.csv") {
		t.Errorf("node_rounds.csv differs from the simulation's; the events are\n%s", read(t, dir, "events.csv"))
	}
	if summary := read(t, dir, "summary.json"); !strings.Contains(summary, `"status": "finished"`) {
		t.Errorf("the summary is %s", summary)
	}
}

// host starts the agents of one shard, such as "1/2", in a process of their own.
func host(t *testing.T, file, shard, broker string) *process {
	t.Helper()
	p := launch(t, "swarm", file, "--shard", shard, "--broker", broker)
	p.await("hosting")
	return p
}

// listen calls hear with each message of an open broker's agents.
func listen(t *testing.T, broker string, hear func(wire.Envelope)) *link.Link {
	t.Helper()
	conn, err := link.Dial(t.Context(), link.Config{
		URL: broker, Filters: []string{wire.DefaultTestbed.Answers()},
		OnMessage: func(topic string, payload []byte) {
			if e, err := wire.DefaultTestbed.Decode(topic, payload); err == nil {
				hear(e)
			}
		},
	})
	must(t, err)
	t.Cleanup(conn.Close)
	return conn
}

// radii asks the agents themselves what their sonars do.
func radii(t *testing.T, broker string, nodes ...field.NodeID) map[field.NodeID]geom.Metres {
	t.Helper()
	var mu sync.Mutex
	heard := map[field.NodeID]geom.Metres{}
	conn := listen(t, broker, func(e wire.Envelope) {
		if status, ok := e.Message.(*wire.Status); ok && status.Reading != nil {
			mu.Lock()
			defer mu.Unlock()
			heard[e.Node] = status.Reading.Radius
		}
	})
	defer conn.Close()
	var answers map[field.NodeID]geom.Metres
	testtool.Eventually(t, "the agents' status", func() bool {
		for _, id := range nodes {
			topic, payload, err := wire.DefaultTestbed.Encode(wire.Envelope{Node: id, Message: &wire.Ping{Header: wire.Header{Version: wire.Version}}})
			must(t, err)
			must(t, conn.Publish(topic, payload))
		}
		mu.Lock()
		defer mu.Unlock()
		answers = maps.Clone(heard)
		return len(answers) == len(nodes)
	})
	return answers
}
