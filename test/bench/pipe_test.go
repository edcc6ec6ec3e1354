package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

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
		piped, builtIn := simulatedRound(b, "piped", 200), simulatedRound(b, "all-on", 200)
		f.compare("cpu-ms", "go", 1000*piped.processor, 1000*builtIn.processor)
		f.add("pipe-cpu-ms", 1000*piped.since(builtIn).processor)
		f.add("pipe-ms", 1000*piped.since(builtIn).wall)
		f.add("spare-cpu-ms", 1000*simulatedRound(b, "spare", 20).processor)
	}
	f.report(b)
}

// simulatedRound returns the mean times of some rounds after the first, which starts the program.
func simulatedRound(b *testing.B, policy string, rounds int) (mean times) {
	var began times
	spec := thousand(b, fmt.Sprintf("rounds: %d, interval: 1h, policy: %s", 1+rounds, policy))
	end := testbed.Simulate(b.Context(), spec, func(r *history.Round) {
		switch r.Number {
		case 1:
			began = readClocks(b)
		case 1 + rounds:
			took := readClocks(b).since(began)
			mean = times{took.wall / float64(rounds), took.processor / float64(rounds)}
		}
	})
	if end.Status != history.Finished || mean.wall == 0 {
		b.Fatalf("%s ended as %+v", policy, end)
	}
	return mean
}
