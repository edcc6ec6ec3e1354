package bench

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkLife simulates the whole life of 1,000 nodes, beside the release. Under sara the
// radii must be the release's. Under hold they must be those of one core.
func BenchmarkLife(b *testing.B) {
	saraband, released := build(b), buildRelease(b)
	b.Run("sara", func(b *testing.B) {
		f := figures{}
		for b.Loop() {
			ours, theirs := saraband.live(b, "policy: sara"), released.live(b, "policy: sara")
			if !bytes.Equal(ours.radii, theirs.radii) {
				b.Error("the radii are not the release's")
			}
			f.compare("s", "release", ours.seconds, theirs.seconds)
		}
		f.report(b)
	})
	b.Run("hold", func(b *testing.B) {
		const settings = "policy: hold, coverage_target: 0.95"
		f := figures{}
		for b.Loop() {
			ours, theirs := saraband.live(b, settings), released.live(b, settings)
			f.compare("s", "release", ours.seconds, theirs.seconds)
			f.compare("rounds", "release", ours.rounds, theirs.rounds)
		}
		all := saraband.live(b, settings)
		b.Setenv("GOMAXPROCS", "1")
		if one := saraband.live(b, settings); !bytes.Equal(one.radii, all.radii) {
			b.Error("one core gives other radii")
		}
		f.report(b)
	})
}

type life struct {
	seconds, rounds float64
	radii           []byte // of every node in every round
}

// live simulates the field of 1,000 nodes, with its journal and CSV files.
func (p program) live(b *testing.B, settings string) life {
	file, out := prepare(b, runFile(1000, settings))
	args := []string{"sim", file, "--out", out}
	if *nodeFile != "" {
		args = append(args, "--nodes", must(filepath.Abs(*nodeFile))(b))
	}
	began := time.Now()
	p.start(b, args...).wait(b)
	l := life{seconds: time.Since(began).Seconds(), rounds: float64(len(column(b, out, "rounds.csv", "round")))}
	for _, radius := range column(b, out, "node_rounds.csv", "radius") {
		l.radii = append(append(l.radii, radius...), ' ')
	}
	check(b, os.RemoveAll(out))
	return l
}
