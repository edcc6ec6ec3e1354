package release

import (
	"os"
	"strings"
	"testing"

	"saraband/test/pgtest"
)

func newVisitedSite(t *testing.T) *site {
	s := newSite(t)
	must(t, os.CopyFS(s.dir, os.DirFS(fixtures+"-intruders")))
	return s
}

func TestIntrusionsLoadAndRestore(t *testing.T) {
	s := newVisitedSite(t)
	loaded := pgtest.URL(t)
	s.saraband("db", "load", "--db", loaded, "visited")
	s.write("database.sql", s.read("visited.sql"))
	restored := s.restore()
	s.saraband("db", "migrate", "--db", restored)

	for _, url := range []string{loaded, restored} {
		db := pgtest.Connect(t, url)
		expectRows(t, db, "select round, intruder, detected_by from intrusions order by intruder", "(1,1,shed)", "(1,2,gate)", "(2,3,shed)", "(3,4,)", "(3,5,shed)")
		expectRows(t, db, "select intruders, share_detected, round(mean_seconds_to_detection::numeric, 5) from run_intrusions", "(5,0.8,4.20425)")
		expectRows(t, db, "select count(*), count(detected_day) from detections d left join intrusions i on (d.intruder, intruder_day) = (i.intruder, detected_day)", "(5,4)")
	}
	s.saraband("report", "visited", "--db", loaded, "--out", "report.html")
	if want := "Intruders detected: 4 of 5 (80%), after 4.20 s on average and 8.98 s at most."; !strings.Contains(s.read("report.html"), want) {
		t.Errorf("the report lacks %q", want)
	}
}

// The fixture ends while intruder 5, who has been detected, is still walking.
func TestIntrudersWalkOnInAResumedRun(t *testing.T) {
	s := newVisitedSite(t)
	s.replace("visited/run.yaml", "rounds: 4", "rounds: 9")
	url := pgtest.URL(t)
	s.saraband("sim", "visited/run.yaml", "--out", "unbroken", "--db", url)
	s.saraband("run", "--resume", "visited", "--insecure", "--listen", freeAddresses(t, 1)[0], "--db", url)
	expectRows(t, pgtest.Connect(t, url), `select distinct count(*), max(intruder) over () > 10 from intrusions
		group by round, intruder, entered_day, left_day, detected_day, detected_by`, "(2,t)")
}
