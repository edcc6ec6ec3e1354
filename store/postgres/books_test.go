package postgres_test

import (
	"strings"
	"testing"

	"saraband/field/history"
	"saraband/store/export"
	"saraband/test/pgtest"
	"saraband/test/storetest"
)

func TestANodeThatComesBackWithTheSun(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	run, rounds := storetest.Sunny()
	dir := storetest.Write(t, run, rounds)
	storetest.Load(t, db, dir)

	storetest.Equal(t, storetest.Ask(t, conn, `select harvested_mah, spent_mah, spilled_mah, left_mah, state, died_round
		from node_lives where node in ('007', '=cmd()') order by node`), "(0,1350,0,450,awake,) (620,2260,60,100,asleep,)")
	storetest.Equal(t, storetest.Ask(t, conn, "select panel_watts, draw_off, boot_mah, lead_s from nodes where panel_watts > 0"), "(2.5,0.001,1.5,90)")
	storetest.Equal(t, storetest.Ask(t, conn, "select count(total_spent_mah), sum(skips) from node_rounds"), "(3,3)")
	if summary := string(storetest.ReadFile(t, dir, "summary.json")); !strings.Contains(summary, `"spent_mah": 2260`) {
		t.Errorf("the summary lacks the books:\n%s", summary)
	}

	stored, err := db.Open(t.Context(), run.ID)
	storetest.Must(t, err)
	for _, source := range []history.Source{stored, storetest.JournalOf(t, dir)} {
		out := t.TempDir()
		storetest.Must(t, export.CSV(source, out, false))
		storetest.Equal(t, storetest.ReadCSV(t, out, "nodes.csv")[3][16:], []string{"2.5", "0.001", "1.5", "90"})
		storetest.Equal(t, storetest.ReadCSV(t, out, "node_rounds.csv")[18][10:], []string{"620", "2260", "60", "3"})
	}

	run.ID, run.Nodes[2].Panel = "another-panel", 5
	storetest.Load(t, db, storetest.Write(t, run, rounds))
	storetest.Equal(t, storetest.Ask(t, conn, "select count(distinct setup_id) from runs"), "(2)")
}
