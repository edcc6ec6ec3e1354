package release

import (
	"os"
	"testing"

	"saraband/test/pgtest"
)

func newServicedSite(t *testing.T) *site {
	s := newSite(t)
	must(t, os.CopyFS(s.dir, os.DirFS(fixtures+"-orders")))
	return s
}

func TestOrdersLoadAndRestore(t *testing.T) {
	s := newServicedSite(t)
	loaded := pgtest.URL(t)
	s.saraband("db", "load", "--db", loaded, "serviced")
	s.write("database.sql", s.read("serviced.sql"))
	restored := s.restore()
	s.saraband("db", "migrate", "--db", restored)

	for _, url := range []string{loaded, restored} {
		db := pgtest.Connect(t, url)
		expectRows(t, db, "select ordered_target, min(round), max(round) from rounds group by 1 order by 2", "(,1,4)", "(0.5,5,11)")
		expectRows(t, db, "select round, kind, node from events where detail like '%ordered at%' order by round, seq",
			"(2,node_recharged,n1)", "(3,node_retired,n2)", "(4,node_retired,n3)", "(5,settings_changed,)", "(6,node_recharged,n1)",
			"(7,node_auto,n2)", "(8,node_forced_off,n4)", "(9,node_added,extra)", "(10,run_paused_off,)", "(11,run_unpaused,)")
		// In a run of two seconds, n1 was set down to 100 mAh and then filled. Only n3 stayed retired.
		expectRows(t, db, "select node, round(spent_mah::numeric, 4), died_round from node_lives where node in ('n1', 'n2', 'n3') order by 1",
			"(n1,0.0003,)", "(n2,0.0001,)", "(n3,0.0000,4)")
	}
}

func TestOrdersHoldInAResumedRun(t *testing.T) {
	s := newServicedSite(t)
	s.replace("serviced/run.yaml", "rounds: 0", "rounds: 12", "pace: 24h", "pace: 0s")
	url := pgtest.URL(t)
	s.saraband("run", "--resume", "serviced", "--insecure", "--listen", freeAddresses(t, 1)[0], "--db", url)

	db := pgtest.Connect(t, url)
	expectRows(t, db, "select ordered_target, awake + asleep + dead from rounds where round = 12", "(0.5,9)")
	expectRows(t, db, "select node, state from node_rounds where round = 12 and node in ('n3', 'n4') order by 1", "(n3,dead)", "(n4,asleep)")
}
