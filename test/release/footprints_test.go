package release

import (
	"os"
	"path/filepath"
	"testing"

	"saraband/test/pgtest"
)

func newShedSite(t *testing.T) *site {
	s := newSite(t)
	must(t, os.CopyFS(s.dir, os.DirFS(filepath.Join(filepath.Dir(fixtures), "v2-footprints"))))
	return s
}

func TestFootprintsLoadAndRestore(t *testing.T) {
	s := newShedSite(t)
	loaded := pgtest.URL(t)
	s.saraband("db", "load", "--db", loaded, "shed")
	s.write("database.sql", s.read("shed.sql"))
	restored := s.restore()
	s.saraband("db", "migrate", "--db", restored)

	drawn := s.saraband("export", "shed", "--round", "last", "--origin", "47,8", "--out", "-")
	for _, url := range []string{loaded, restored} {
		db := pgtest.Connect(t, url)
		expectRows(t, db, "select wall, x1, y1, x2, y2 from walls order by 1", "(1,6,0,6,5)", "(2,8,5,12,5)")
		expectRows(t, db, "select node, count(*), min(heading), min(width) from beams group by 1 order by 1", "(door,1,90,72)", "(ring,6,15,30)")
		expectRows(t, db, "select node, position_error from nodes where position_error > 0", "(gps,1)")
		expectRows(t, db, "select node, sum(position_error) from node_rounds where position_error > 0 group by 1", "(gps,3)")
		// Only the database knows the run by its id.
		if s.saraband("export", "98edc6574034cf25", "--db", url, "--round", "last", "--origin", "47,8", "--out", "-") != drawn {
			t.Error("the database gives another map than the journal")
		}
	}
}

func TestFootprintsHoldInAResumedRun(t *testing.T) {
	s := newShedSite(t)
	s.replace("shed/run.yaml", "rounds: 3", "rounds: 4")
	url := pgtest.URL(t)
	s.saraband("run", "--resume", "shed", "--insecure", "--listen", freeAddresses(t, 1)[0], "--db", url)

	expectRows(t, pgtest.Connect(t, url), "select round(coverage::numeric, 6) from rounds where round >= 3", "(0.958789)", "(0.958789)")
	expect(t, "the position errors", s.columns("shed/node_rounds.csv", "round", "node", "position_error")[15:17], "4,door,0", "4,gps,1")
}
