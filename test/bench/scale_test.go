package bench

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"saraband/test/testtool"
)

// BenchmarkScale runs the real program on two fields of one density, or on one
// field for ten times the rounds. Over MQTT it runs the release too. Memory is the peak resident size.
func BenchmarkScale(b *testing.B) {
	saraband := build(b)
	const hugeBattery = ", defaults: {capacity_mah: 1000000}" // no node dies, so late rounds are as large as early ones
	for _, c := range []struct {
		name         string
		run          func(program, *testing.B, []byte) cost
		whole, tenth []byte
		released     bool // the release runs the whole too
	}{
		{"mqtt-10000-agents", program.overMQTT, runFile(10_000, external+"rounds: 2"), runFile(1000, external+"rounds: 2"), true},
		{"sim-100000-nodes", program.simulate, runFile(100_000, "rounds: 3"), runFile(10_000, "rounds: 3"), false},
		{"sim-1000-rounds", program.simulate, runFile(1000, "rounds: 1000"+hugeBattery), runFile(1000, "rounds: 100"+hugeBattery), false},
	} {
		b.Run(c.name, func(b *testing.B) {
			var released program
			if c.released {
				released = buildRelease(b)
			}
			f := figures{}
			for b.Loop() {
				whole := c.run(saraband, b, c.whole)
				whole.compare(f, "tenth", c.run(saraband, b, c.tenth))
				if c.released {
					whole.compare(f, "release", c.run(released, b, c.whole))
				}
			}
			f.report(b)
		})
	}
}

type cost struct{ roundMs, megabytes float64 }

func (c cost) compare(f figures, baseline string, theirs cost) {
	f.compare("ms", baseline, c.roundMs, theirs.roundMs)
	f.compare("MB", baseline, c.megabytes, theirs.megabytes)
}

func (p program) simulate(b *testing.B, spec []byte) cost {
	file, out := prepare(b, spec)
	megabytes := p.start(b, "sim", file, "--out", out).wait(b).megabytes
	return cost{meanRound(b, out), megabytes}
}

// With a pace above zero the limit on rounds would be one of time, which the first round overruns.
const external = "agents: external, pace: 0s, timeouts: {join: 2m}, "

// overMQTT hosts the agents in a second process, which halves the open files of each.
func (p program) overMQTT(b *testing.B, spec []byte) cost {
	addr := fmt.Sprintf("127.0.0.1:%d", testtool.FreePorts(b, 1)[0])
	round, planner, swarm := p.withSwarm(b, spec, "mqtt://"+addr, "--insecure", "--listen", addr)
	return cost{round, planner.megabytes + swarm.megabytes}
}

// BenchmarkScaleOut shows what planner and agents each take of a round with
// 10,000 agents and an outside broker. Processor time includes connecting.
func BenchmarkScaleOut(b *testing.B) {
	var files syscall.Rlimit // Go hands its raised limit on only once it has been set
	check(b, syscall.Getrlimit(syscall.RLIMIT_NOFILE, &files))
	check(b, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &files))
	const rounds = 3
	saraband, url, f := build(b), testtool.Mosquitto(b, "log_type error\nlog_type information").URL, figures{}
	for b.Loop() {
		round, planner, swarm := saraband.withSwarm(b, runFile(10_000, fmt.Sprint(external, "rounds: ", rounds)), url, "--broker", url)
		f.add("ms", round)
		for name, u := range map[string]usage{"planner": planner, "agents": swarm} {
			f.add(name+"-MB", u.megabytes)
			f.add(name+"-cpu-s", u.processor.Seconds()/rounds)
		}
	}
	f.report(b)
}

func (p program) withSwarm(b *testing.B, spec []byte, url string, flags ...string) (roundMs float64, planner, agents usage) {
	file, out := prepare(b, spec)
	run := p.start(b, append([]string{"run", file, "--out", out, "--db", "none"}, flags...)...)
	testtool.Eventually(b, "the planner", func() bool { return strings.Contains(run.said(), "waiting for the agents") })
	swarm := p.start(b, "swarm", file, "--broker", url)
	planner = run.wait(b)
	check(b, swarm.Process.Signal(os.Interrupt))
	agents = swarm.wait(b)
	return meanRound(b, out), planner, agents
}

func prepare(b *testing.B, spec []byte) (file, out string) {
	file = filepath.Join(b.TempDir(), "run.yaml")
	check(b, os.WriteFile(file, spec, 0o600))
	return file, b.TempDir()
}

// meanRound returns the mean plan_ms of a run.
func meanRound(b *testing.B, dir string) (ms float64) {
	for n, lost := range column(b, dir, "rounds.csv", "lost") {
		if lost != "0" {
			b.Errorf("%s nodes were lost in round %d", lost, n+1)
		}
	}
	times := column(b, dir, "rounds.csv", "plan_ms")
	for _, t := range times {
		ms += must(strconv.ParseFloat(t, 64))(b)
	}
	return ms / float64(len(times))
}

// column returns one column of a run's CSV file, without its header.
func column(b *testing.B, dir, file, name string) (values []string) {
	in := must(os.Open(filepath.Join(dir, file)))(b)
	defer in.Close()
	rows := must(csv.NewReader(in).ReadAll())(b)
	at := slices.Index(rows[0], name)
	if at < 0 {
		b.Fatalf("%s has no column %s, but %v", file, name, rows[0])
	}
	for _, row := range rows[1:] {
		values = append(values, row[at])
	}
	return values
}
