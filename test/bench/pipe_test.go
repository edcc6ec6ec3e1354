package bench

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"saraband/field/history"
	programs "saraband/planner/policy/program"
	"saraband/test/testtool"
	"saraband/testbed"
)

// allOn is the policy all-on, as a program.
const allOn = `#!/usr/bin/env python3
import json, sys
for line in sys.stdin:
    m = json.loads(line)
    if m["type"] == "round":
        print(json.dumps({"round": m["round"], "radii": [n["offer"] for n in m["nodes"]]}), flush=True)
`

// BenchmarkPipe times rounds of 1,000 nodes under a Python program, against the same plans made in Go.
func BenchmarkPipe(b *testing.B) {
	testtool.Need(b, "python3")
	dir := b.TempDir()
	check(b, os.WriteFile(filepath.Join(dir, "piped.py"), []byte(allOn), 0o755))
	for _, folder := range []string{dir, "../../examples/policies"} {
		defer must(programs.Register(folder, programs.Options{}))(b).Unregister()
	}
	f := figures{}
	for b.Loop() {
		piped, builtIn := simulatedRoundTime(b, "piped"), simulatedRoundTime(b, "all-on")
		f.compare("ms", "go", piped, builtIn)
		f.add("pipe-ms", piped-builtIn)
		f.add("spare-ms", simulatedRoundTime(b, "spare"))
	}
	f.report(b)
}

// simulatedRoundTime returns the median milliseconds of 40 rounds, after the first, which starts the program.
func simulatedRoundTime(b *testing.B, policy string) float64 {
	var took []float64
	var last time.Time
	end := testbed.Simulate(b.Context(), thousand(b, "rounds: 41, interval: 1h, policy: "+policy), func(r *history.Round) {
		if r.Number > 1 {
			took = append(took, 1000*time.Since(last).Seconds())
		}
		last = time.Now()
	})
	if end.Status != history.Finished || len(took) != 40 {
		b.Fatalf("%s ended as %+v", policy, end)
	}
	return median(took)
}
