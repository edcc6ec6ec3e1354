package sweep

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"saraband/store/sweepresult"
)

func TestRunsShareTheSunAndAreKeyedByIt(t *testing.T) {
	dir, seen := t.TempDir(), map[sweepresult.Key]bool{}
	file, runFile := filepath.Join(dir, "w.csv"), filepath.Join(dir, "site.yaml")
	for _, c := range []struct {
		noon    int
		options string
	}{{500, "repeat: true"}, {501, "repeat: true"}, {500, "repeat: true, efficiency: 0.5"}, {500, "repeat: true, start: 2024-06-01 12:00"}} {
		site := fmt.Sprintf("area: 9x9, nodes: {generate: 5}, defaults: {panel_watts: 1}, harvest: {file: %q, %s}", file, c.options)
		must(t, os.WriteFile(file, fmt.Appendf(nil, "2024-06-01 00:00,0\n2024-06-01 12:00,%d\n", c.noon), 0o600))
		must(t, os.WriteFile(runFile, []byte("{"+site+"}"), 0o600))
		s := load(t, fmt.Sprintf("seeds: 2\npolicies: [sara]\nscenarios: [{name: inline, %s}, %q]", site, runFile))
		if len(s.jobs) != 2 {
			t.Fatalf("two scenarios of the same site and two seeds make %d runs", len(s.jobs))
		}
		must(t, os.Remove(file))
		a, err := s.jobs[0].spec()
		must(t, err)
		b, err := s.jobs[1].spec()
		must(t, err)
		if &a.Sun.Rates[0] != &b.Sun.Rates[0] || a.Rounds != 365 || seen[s.jobs[0].key] {
			t.Errorf("%+v: %d rounds; the runs must share one sun, and have a new key", c, a.Rounds)
		}
		seen[s.jobs[0].key] = true
	}
}
