package faulttest

import (
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/test/pgtest"
)

var soakFor = flag.Duration("soak", 0, "how long TestSoak lasts; at 0 it is skipped")

const (
	soakSwarms = 4
	soakPace   = 3 * time.Second
	churnEvery = 20 // samples, which are a second apart
)

// A gauge is a series of the server's metrics that must not grow.
type gauge struct {
	name string
	// It may rise by this share, plus this amount.
	share, amount float64
}

var gauges = []gauge{
	{"go_memstats_heap_inuse_bytes", 0.1, 0},
	{"go_goroutines", 0, 5},
	{"process_open_fds", 0, 5},
}

// judge compares the medians of the second quarter and the last. The first is
// for warming up, and a median sees through collections and reconnections.
func (g gauge) judge(samples []float64) (early, late float64, flat bool) {
	median := func(part []float64) float64 { return slices.Sorted(slices.Values(part))[len(part)/2] }
	n := len(samples)
	early, late = median(samples[n/4:n/2]), median(samples[n-n/4:])
	return early, late, late <= early*(1+g.share)+g.amount
}

func TestTheSoakTellsALeakFromNoise(t *testing.T) {
	for i, c := range []struct{ level, swing, leak float64 }{{30e6, 10e6, 200e3}, {420, 100, 1}, {210, 50, 1}} {
		var sound, leaky []float64
		for second := range 1200 {
			value := c.level - c.swing*float64(second%7)/7
			sound, leaky = append(sound, value), append(leaky, value+c.leak*float64(second/churnEvery))
		}
		_, _, passes := gauges[i].judge(sound)
		if _, _, missed := gauges[i].judge(leaky); !passes || missed {
			t.Errorf("%s: noise passes: %v; a leak of %v at each churn passes: %v", gauges[i].name, passes, c.leak, missed)
		}
	}
}

// soakField has batteries that outlast the soak, and faults of every kind all through it.
func soakField() string {
	var text strings.Builder
	fmt.Fprintf(&text, "area: 45x45\nnodes: {generate: {count: 200, charge: full}}\ndefaults: {capacity_mah: 1000000}\n"+
		"interval: 1h\npace: %v\nride_out: 30d\ntimeouts: {step: 2s, resend: 250ms, watch: 2s}\nfaults:\n", soakPace)
	const maxCycles = 250 // a run file takes 1,000 faults
	hours := min(int(*soakFor/soakPace), 360*24)
	for hour := 1; hour < hours; hour += max(10, hours/maxCycles+1) {
		fmt.Fprintf(&text, "  - {at: %dh30m, for: 2h, do: kill, nodes: {awake: true, count: 3}}\n", hour)
		fmt.Fprintf(&text, "  - {at: %dh, for: 2h, do: cut, nodes: {count: 5}}\n", hour+3)
		fmt.Fprintf(&text, "  - {at: %dh, for: 3h, do: move, nodes: {count: 1}, by: {x: 1, y: 1}}\n", hour+5)
		fmt.Fprintf(&text, "  - {at: %dh, for: 1h, do: lose, messages: 0.02, nodes: {share: 0.2}}\n", hour+7)
	}
	return text.String()
}

func TestSoak(t *testing.T) {
	if *soakFor == 0 {
		t.Skip(`"make soak" runs it`)
	}
	db := pgtest.URL(t)
	s := newServer(t, "--db", db, "--swarms", strconv.Itoa(soakSwarms)).start()
	var swarms []*process
	for range soakSwarms {
		swarms = append(swarms, s.command("swarm"))
	}
	s.queue(runFile(t, soakField()))
	s.reaches(api.Running, 1)

	series, churns := map[string][]float64{}, 0
	second := time.NewTicker(time.Second)
	defer second.Stop()
	for n, began := 1, time.Now(); time.Since(began) < *soakFor; n++ {
		<-second.C
		metrics := s.metrics()
		for _, g := range gauges {
			value, ok := metrics[g.name]
			if !ok {
				t.Fatalf("the metrics lack %s", g.name)
			}
			series[g.name] = append(series[g.name], value)
		}
		if metrics[`saraband_runs{state="running"}`] != 1 {
			t.Fatalf("the run has ended: %s", s.run().Reason)
		}
		if n%churnEvery != 0 {
			continue
		}
		// Killed swarms hold their nodes until the lease ends; the others hand them over.
		swarms[0].signal([]syscall.Signal{syscall.SIGKILL, syscall.SIGTERM}[churns%2])
		swarms, churns = append(swarms[1:], s.command("swarm")), churns+1
		t.Logf("%5ds: %4.0f rounds, heap %.1f MB, %.0f goroutines, %.0f descriptors",
			n, metrics["saraband_round"], metrics[gauges[0].name]/1e6, metrics[gauges[1].name], metrics[gauges[2].name])
	}

	s.command("stop").ends(0)
	dir := s.reaches(api.Stopped, 1).Dir
	for _, g := range gauges {
		early, late, flat := g.judge(series[g.name])
		if t.Logf("%s: %.0f in the second quarter, %.0f in the last", g.name, early, late); !flat {
			t.Errorf("%s grows", g.name)
		}
	}
	rounds, _ := stored(t, dir)
	events := tally(rounds)
	t.Logf("%d rounds, %d swarms ended, events %v", len(rounds), churns, events)
	if len(rounds) < int(*soakFor/soakPace)/2 || events[history.NodeReturned] < 10*churns || events[history.FaultBegan] == 0 {
		t.Error("too little happened to tell")
	}
	agree(t, dir, db)
}

// metrics returns the value of each series.
func (s *server) metrics() map[string]float64 {
	s.t.Helper()
	values := map[string]float64{}
	for line := range strings.Lines(string(s.view("/metrics"))) {
		name, number, _ := strings.Cut(strings.TrimSpace(line), " ")
		if value, err := strconv.ParseFloat(number, 64); err == nil {
			values[name] = value
		}
	}
	return values
}
