package bench

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"saraband/field/history"
	"saraband/testbed"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
)

var nodeFile = flag.String("nodes", "", "a node `file` on 80 m x 80 m, in place of the generated field of 1,000 nodes")

// runFile describes adjustable nodes at the paper's density, 1,000 on 80 m x 80 m.
func runFile(nodes int, settings string) []byte {
	side := 80 * math.Sqrt(float64(nodes)/1000)
	return fmt.Appendf(nil, "{area: %.0fx%.0f, nodes: {generate: {count: %d}}, %s}", side, side, nodes, settings)
}

// thousand returns the field of 1,000 nodes.
func thousand(b *testing.B, settings string) *runfile.Spec {
	return must(runfile.Parse("bench.yaml", runFile(1000, settings), runfile.Overrides{Nodes: *nodeFile}))(b)
}

// storedRun does a run with its journal and CSV files, and no database.
func storedRun(b *testing.B, spec *runfile.Spec, station *mqttnet.Station, watch func(*history.Round)) *testbed.Result {
	result := must(testbed.Run(b.Context(), spec, testbed.Options{Station: station, Out: b.TempDir(), Watch: watch}))(b)
	if result.End.Status != history.Finished {
		b.Fatalf("the run ended as %+v", result.End)
	}
	return result
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		check(t, err)
		return value
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// figures collects a benchmark's measurements by unit.
type figures map[string][]float64

func (f figures) add(unit string, value float64) { f[unit] = append(f[unit], value) }

// compare adds a measurement, its baseline's and their ratio.
func (f figures) compare(unit, baseline string, ours, theirs float64) {
	f.add(unit, ours)
	f.add(baseline+"-"+unit, theirs)
	f.add(unit+"/"+baseline, ours/theirs)
}

// report gives the median of each, which one disturbed turn does not move.
func (f figures) report(b *testing.B) {
	b.ReportMetric(0, "ns/op") // a turn includes its set-up and its baseline
	for unit, values := range f {
		b.ReportMetric(median(values), unit)
	}
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
