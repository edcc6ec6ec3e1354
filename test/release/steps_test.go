package release

import (
	"os"
	"testing"

	"saraband/test/pgtest"
)

func TestStepsLoadAndRestore(t *testing.T) {
	s := newSite(t)
	must(t, os.CopyFS(s.dir, os.DirFS(fixtures+"-steps")))
	loaded := pgtest.URL(t)
	s.saraband("db", "load", "--db", loaded, "lossy")
	s.write("database.sql", s.read("lossy.sql"))
	restored := s.restore()
	s.saraband("db", "migrate", "--db", restored)
	for _, url := range []string{loaded, restored} {
		expectRows(t, pgtest.Connect(t, url), "select round, steps, stood_in from rounds order by round", "(1,132,0)", "(2,132,57)", "(3,132,43)")
	}
}

// The release counted no steps, so its SARA rounds must not claim to have had none.
func TestOlderRoundsLeaveTheirStepsUnknown(t *testing.T) {
	s := newSite(t)
	url := s.restore()
	s.saraband("db", "migrate", "--db", url)
	expectRows(t, pgtest.Connect(t, url), "select distinct iterations > 0, steps, stood_in from rounds order by 1", "(f,0,0)", "(t,,)")
}
