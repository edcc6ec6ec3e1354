package release

import (
	"os"
	"slices"
	"testing"

	"saraband/test/pgtest"
	"saraband/test/testtool"
)

func TestABackupRestoresAndGoesOn(t *testing.T) {
	s, url := newSite(t), pgtest.URL(t)
	must(t, os.CopyFS(s.dir, os.DirFS(fixtures+"-backup")))
	must(t, os.RemoveAll(s.path("testbed")))
	s.saraband("restore", "saved.tar.gz")
	expect(t, "the keys", decode[[]struct{ ID string }](t, s.saraband("keys", "list", "--json")), struct{ ID string }{"oak"})
	s.serve("--db", url)

	type run struct {
		State      string
		InDatabase bool `json:"in_database"`
	}
	testtool.Eventually(t, "every run to finish and be in the database", func() bool {
		runs := decode[struct{ Runs []run }](t, s.saraband("status", "--json")).Runs
		return slices.Equal(runs, slices.Repeat([]run{{"finished", true}}, 3))
	})
	db := pgtest.Connect(t, url)
	expectRows(t, db, "select run_id, name, rounds from runs order by name",
		"(09180732ab7c002c,ended,2)", "(828f5a89b1ed1f92,midway,5)", "(7b7686270cb8d985,waiting,3)")
	expectRows(t, db, "select run_id, round from events where kind = 'run_resumed'", "(828f5a89b1ed1f92,4)")
}
