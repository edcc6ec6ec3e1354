package release

import (
	"os"
	"strings"
	"testing"

	"saraband/test/pgtest"
)

func TestFinishedSweepIsNotRunAgain(t *testing.T) {
	s := newSite(t)
	url := pgtest.URL(t)
	results := s.read("sweep/folder/results")
	tables := []string{"summary.csv", "lifetimes.csv", "series.csv"}
	for _, name := range tables {
		must(t, os.Rename(s.path("sweep/folder/"+name), s.path(name)))
	}

	said := s.saraband("sweep", "sweep/sweep.yaml", "--out", "sweep/folder", "--db", url)
	if !strings.Contains(said, "0 new, 4 from before") || s.read("sweep/folder/results") != results {
		t.Errorf("the sweep did not keep to its four old runs:\n%s", said)
	}
	for _, name := range tables {
		s.sameFigures("sweep/folder/"+name, name)
	}
	db := pgtest.Connect(t, url)
	expectRows(t, db, "select sweep_id, count(*) from sweep_series group by 1", "(b7ecf493978c2099,285)")
	expectRows(t, db, sweepQuery, sweepLifetimes...)
}

const sweepQuery = "select policy, seed, coverage, days from sweep_lifetimes order by 1, 2"

var sweepLifetimes = []string{"(hold,1,0.8,35)", "(hold,2,0.8,32)", "(sara,1,0.8,13)", "(sara,2,0.8,11)"}
