package release

import (
	"os/exec"
	"testing"

	"github.com/jackc/pgx/v5"

	"saraband/test/pgtest"
	"saraband/test/testtool"
)

// restore returns the address of a database that holds the release's dump.
func (s *site) restore() string {
	s.t.Helper()
	psql, url := testtool.Need(s.t, "psql"), pgtest.URL(s.t)
	s.output(exec.Command(psql, "--no-psqlrc", "--single-transaction", "--set", "ON_ERROR_STOP=1", "--file", s.path("database.sql"), url))
	return url
}

// expectRows compares a query's rows, written as PostgreSQL writes a record.
func expectRows(t *testing.T, db *pgx.Conn, query string, want ...string) {
	t.Helper()
	rows, err := db.Query(t.Context(), "select answer::text from ("+query+") as answer")
	must(t, err)
	got, err := pgx.CollectRows(rows, pgx.RowTo[string])
	must(t, err)
	expect(t, query, got, want...)
}

func TestDatabaseMigratesAndKeepsItsAnswers(t *testing.T) {
	s := newSite(t)
	url := s.restore()
	db := pgtest.Connect(t, url)
	expectRows(t, db, "select version from saraband_schema", "(4)")
	s.saraband("db", "migrate", "--db", url)

	for table, count := range map[string]string{
		"runs": "3", "nodes": "31", "rounds": "60", "node_rounds": "772", "events": "18", "detections": "4",
		"sweeps": "1", "sweep_runs": "4", "sweep_series": "285", "node_lives": "31",
	} {
		expectRows(t, db, "select count(*) from "+table, "("+count+")")
	}
	expectRows(t, db, "select name, nodes, rounds, status, days_95, days_target from run_lifetimes order by 1",
		"(garden,3,6,stopped,0,)", "(hold,14,37,finished,0,36)", "(sara,14,17,finished,12,16)")
	expectRows(t, db, `select node, state, days_awake, days_asleep, round(spent_mah::numeric, 3), died_round
		from node_lives where run_id = run('hold') order by 1 limit 3`,
		"(a,dead,31,4,120.000,36)", "(b,dead,11,25,43.263,37)", "(c,awake,29,7,139.123,)")
	expectRows(t, db, "select policy, mean_days, versus_sara from policy_lifetimes where nodes = 14 order by 1",
		"(hold,36,2.25)", "(sara,16,1)")
	expectRows(t, db, sweepQuery, sweepLifetimes...)

	// Only the database knows this run, whose rows are those of the policy's file.
	s.saraband("export", "sara", "--db", url, "--out", "out")
	s.sameFigures("out/node_rounds.csv", "policies/sara.csv")
}

func TestDatabaseTakesMoreRuns(t *testing.T) {
	s := newSite(t)
	url := s.restore()
	s.saraband("db", "load", "--db", url, "garden") // it is there already
	s.saraband("sim", "policies/field.yaml", "--policy", "sara", "--name", "today", "--out", "out", "--db", url)

	db := pgtest.Connect(t, url)
	expectRows(t, db, "select name, count(*) from runs join node_rounds using (run_id) group by 1 order by 1",
		"(garden,16)", "(hold,518)", "(sara,238)", "(today,238)")
	expectRows(t, db, "select count(*) from detections", "(4)")
	// An old run and a new one of the same field still count as one setup.
	expectRows(t, db, "select runs, mean_days from policy_lifetimes where policy = 'sara'", "(2,16)")
}
