package release

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"saraband/test/pgtest"
)

func newSunnySite(t *testing.T) *site {
	s := newSite(t)
	must(t, os.CopyFS(s.dir, os.DirFS(filepath.Join(filepath.Dir(fixtures), "v2-solar"))))
	return s
}

// The node gate was flat in rounds 3 to 5, and well has no panel.
func TestBooksLoadAndRestore(t *testing.T) {
	s := newSunnySite(t)
	loaded := pgtest.URL(t)
	s.saraband("db", "load", "--db", loaded, "sunny")
	if said := s.saraband("sweep", "sweep.yaml", "--out", "folder", "--db", loaded); !strings.Contains(said, "0 new, 2 from before") {
		t.Errorf("the sweep did not keep to its two old runs:\n%s", said)
	}
	s.write("database.sql", s.read("sunny.sql"))
	restored := s.restore()
	s.saraband("db", "migrate", "--db", restored)

	for _, url := range []string{loaded, restored} {
		db := pgtest.Connect(t, url)
		expectRows(t, db, "select node, round(harvested_mah), round(spent_mah), round(spilled_mah), round(left_mah), died_round from node_lives order by 1",
			"(gate,11880,5923,5957,4000,)", "(shed,11880,5923,5957,4000,)", "(well,0,5936,0,4064,)")
		expectRows(t, db, "select node, sum(skips) from node_rounds group by 1 order by 1", "(gate,4)", "(shed,4)", "(well,)")
		expectRows(t, db, "select panel_watts, capacity_mah, days, time_at_target from sweep_lifetimes order by 1", "(1,8000,9,0.55)", "(20,8000,20,1)")
	}
	s.saraband("report", "sunny", "--db", loaded, "--out", "report.html")
	for _, want := range []string{"Harvested 23.8 Ah, of which 11.9 Ah met a full battery.", `"books":{"0":[4320,5760,1440]`} {
		if !strings.Contains(s.read("report.html"), want) {
			t.Errorf("the report lacks %q", want)
		}
	}
}

func TestBooksGoOnInAResumedRun(t *testing.T) {
	s := newSunnySite(t)
	s.replace("sunny/run.yaml", "rounds: 7", "rounds: 11")
	url := pgtest.URL(t)
	s.saraband("run", "--resume", "sunny", "--insecure", "--listen", freeAddresses(t, 1)[0], "--db", url)
	expectRows(t, pgtest.Connect(t, url), `select node, round(harvested_mah), abs(energy_mah + harvested_mah - spent_mah - spilled_mah - left_mah) < 1e-6
		from node_lives join nodes using (run_id, node) order by 1`, "(gate,15120,t)", "(shed,15120,t)", "(well,0,t)")
}
