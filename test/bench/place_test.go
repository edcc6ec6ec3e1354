package bench

import (
	"testing"
	"time"

	"saraband/testbed/place"
	"saraband/testbed/runfile"
)

// BenchmarkPlace adds 50 nodes to 1,000, beside one whole-life run of the 1,000.
func BenchmarkPlace(b *testing.B) {
	for _, c := range []struct{ name, settings string }{
		{"sara", "policy: sara"},
		{"hold", "policy: hold, coverage_target: 0.95"},
	} {
		b.Run(c.name, func(b *testing.B) {
			flags := runfile.Overrides{Nodes: *nodeFile, Vacancy: &runfile.VacancyFlags{}}
			spec, f := must(runfile.Parse("bench.yaml", runFile(1000, c.settings), flags))(b), figures{}
			for b.Loop() {
				began := time.Now()
				storedRun(b, spec, nil, nil)
				sim := time.Since(began)
				result := must(place.Add(b.Context(), spec, 50, place.Options{}))(b)
				f.compare("s", "sim", (time.Since(began) - sim).Seconds(), sim.Seconds())
				f.compare("days", "before", result.After.Days, result.Before.Days)
			}
			f.report(b)
		})
	}
}
