package bench

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"saraband/test/testtool"
)

// BenchmarkSlowLink times rounds of 1,000 agents with 100 ms of delay and 5% of loss in each
// direction, beside the delay alone. Lost IP packets need root, for a network namespace.
func BenchmarkSlowLink(b *testing.B) {
	const delay, loss, rounds = 100 * time.Millisecond, 0.05, "rounds: 2"
	saraband := build(b)
	for _, link := range []struct {
		name string
		run  func(b *testing.B, loss float64) (out string)
	}{
		{"messages", func(b *testing.B, loss float64) string {
			faults := fmt.Sprintf("{do: delay, latency: %v}", delay)
			if loss > 0 {
				faults += fmt.Sprintf(", {do: lose, messages: %v}", loss)
			}
			file, out := prepare(b, runFile(1000, rounds+", faults: ["+faults+"]"))
			saraband.start(b, "run", file, "--out", out, "--db", "none").wait(b)
			return out
		}},
		{"packets", func(b *testing.B, loss float64) string {
			defer mirror(b, delay, loss)()
			file, out := prepare(b, runFile(1000, external+rounds))
			run := saraband.start(b, "run", file, "--out", out, "--db", "none", "--insecure", "--listen", nearHost+":1883")
			testtool.Eventually(b, "the planner", func() bool { return strings.Contains(run.said(), "waiting for the agents") })
			swarm := saraband.start(b, "swarm", file, "--broker", "mqtt://"+farHost+":1883")
			run.wait(b)
			check(b, swarm.Process.Signal(os.Interrupt))
			swarm.wait(b)
			return out
		}},
	} {
		b.Run(link.name, func(b *testing.B) {
			f := figures{}
			for b.Loop() {
				lossy, clean := link.run(b, loss), link.run(b, 0)
				f.compare("s", "no-loss", meanRound(b, lossy)/1000, meanRound(b, clean)/1000)
				f.add("stood-in-%", stoodIn(b, lossy))
				f.add("no-loss-stood-in-%", stoodIn(b, clean))
			}
			f.report(b)
		})
	}
}

// stoodIn returns the percentage of a run's SARA steps that the planner took.
func stoodIn(b *testing.B, dir string) float64 {
	total := func(name string) (sum float64) {
		for _, n := range column(b, dir, "rounds.csv", name) {
			sum += must(strconv.ParseFloat(n, 64))(b)
		}
		return sum
	}
	return 100 * total("stood_in") / total("steps")
}
