package bench

import (
	"runtime"
	"testing"
	"time"
)

// BenchmarkLife simulates the whole life of 1,000 nodes, on all cores and on one.
func BenchmarkLife(b *testing.B) {
	for _, c := range []struct{ name, settings string }{
		{"sara", "policy: sara"},
		{"hold", "policy: hold, coverage_target: 0.95"},
	} {
		b.Run(c.name, func(b *testing.B) {
			spec, f := thousand(b, c.settings), figures{}
			live := func(cores int) float64 {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
				began := time.Now()
				f.add("rounds", float64(storedRun(b, spec, nil, nil).Rounds))
				return time.Since(began).Seconds()
			}
			for b.Loop() {
				f.compare("s", "one-core", live(runtime.GOMAXPROCS(0)), live(1))
			}
			f.report(b)
		})
	}
}
