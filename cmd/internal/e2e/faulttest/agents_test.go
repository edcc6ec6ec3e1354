package faulttest

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/test/testtool"
)

func TestATwinTakesOverFromAKilledOrFrozenAgent(t *testing.T) {
	t.Parallel()
	file := runFile(t, twins+timeouts()) // in real time: the next scheduled round is a day away
	s := newServer(t, "--insecure").start()
	start := func(i int) *process { return host(t, file, fmt.Sprintf("%d/2", i+1), s.broker) }
	agents := []*process{start(0), start(1)}
	s.queue(file)
	dir := s.reaches(api.Running, 1).Dir

	for i, fault := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP, syscall.SIGKILL} {
		n := 2 * i // each fault and each return takes a round
		rounds, _ := stored(t, dir)
		before := rounds[n]
		victim := slices.IndexFunc(before.Nodes, func(row history.NodeRound) bool { return row.State == history.Awake })
		agents[victim].signal(fault)
		heals(t, fmt.Sprintf("a new plan after the agent was %v", fault), func() bool { return roundsIn(dir) > n+1 })

		rounds, _ = stored(t, dir)
		after := rounds[n+1]
		was, is := before.Nodes[victim], after.Nodes[victim]
		if is.State != history.Lost || after.Nodes[1-victim].State != history.Awake || after.Coverage < 0.999 {
			t.Fatalf("the round after the fault is %+v", after)
		}
		worked, passed := after.Start-before.Start, after.At.Add(-after.PlanTime).Sub(before.At.Add(-before.PlanTime))
		if (worked - passed).Abs() > 500*time.Millisecond {
			t.Errorf("the round lasted %v, and counts as %v", passed, worked)
		}
		if got, want := was.Charge-is.Charge, energy.Paper().Used(was.Radius, worked, 0); math.Abs(float64(got/want)-1) > 1e-4 {
			t.Errorf("%v at %v m cost %v mAh, want %v", worked, was.Radius, got, want)
		}

		if i == 2 {
			break // a third failure is flapping, so its return would start no round
		}
		if fault == syscall.SIGSTOP {
			agents[victim].signal(syscall.SIGCONT)
		} else {
			agents[victim] = start(victim)
		}
		heals(t, "a new plan after its return", func() bool { return roundsIn(dir) > n+2 })
	}
	rounds, _ := stored(t, dir)
	if events := tally(rounds); events[history.NodeLost] != 3 || events[history.NodeReturned] != 2 {
		t.Errorf("the events are %v", events)
	}
}

func TestTheRunOutlastsTheSilenceOfEveryNode(t *testing.T) {
	t.Parallel()
	// Both are needed, so no sleeper is left to show that the network works. A periodic
	// ping and then the second round fall due in the outage.
	file := runFile(t, "area: 16x4\npace: 5s\nagents: external\nnodes: [{id: a, x: 4, y: 2}, {id: b, x: 12, y: 2}]\n"+timeouts())
	s := newServer(t, "--insecure").start()
	agents := host(t, file, "1/1", s.broker)
	s.queue(file)
	dir := s.reaches(api.Running, 1).Dir
	agents.signal(syscall.SIGSTOP)
	time.Sleep(outage())
	agents.signal(syscall.SIGCONT)
	keptWatch(t, planned(t, "a round after the nodes' return", dir, 2), history.NoAnswer)
}

func TestTheNodesOfAKilledSwarmMoveToAnother(t *testing.T) {
	if !*defaults {
		t.Skip("a swarm's lease is long; -defaults and the soak cover this")
	}
	t.Parallel()
	s := newServer(t, "--swarms", "2", "--run", runFile(t, smallField+"pace: 1h\n")).start()
	survivor, doomed := s.command("swarm"), s.command("swarm")
	s.reaches(api.Running, 1)
	doomed.kill()
	before := len(survivor.said())
	heals(t, "its nodes to run elsewhere", func() bool { return strings.Contains(survivor.said()[before:], "hosting nodes=30") })
}

func TestAgentsFallBackAtTheLeasesEnd(t *testing.T) {
	t.Parallel()
	for fallback, want := range map[string]geom.Metres{"full": 6, "off": 0} {
		t.Run(fallback, func(t *testing.T) {
			const lease = 3 * time.Second // the pace and the grace
			file := runFile(t, twins+"pace: 2s\nlease: {grace: 1s, fallback: "+fallback+"}\n")
			broker, dir := testtool.Mosquitto(t, "").URL, t.TempDir()
			host(t, file, "1/1", broker)
			planner := launch(t, "run", file, "--broker", broker, "--out", dir, "--db", "none")
			awaitRounds(t, dir, 1)
			planner.kill()

			rounds, _ := stored(t, dir)
			last := rounds[len(rounds)-1]
			testtool.Eventually(t, "the fallback", func() bool {
				now := radii(t, broker, "a", "b")
				for _, row := range last.Nodes {
					if held := time.Since(last.At.Add(-last.PlanTime)); held < lease-last.PlanTime && now[row.Node] != row.Radius {
						t.Fatalf("after %v, node %s is at %v m and not the planned %v m", held, row.Node, now[row.Node], row.Radius)
					}
				}
				return now["a"] == want && now["b"] == want
			})
			t.Logf("the fallback after the lease's end: %.1f s", (time.Since(last.At) - lease).Seconds())
		})
	}
}
