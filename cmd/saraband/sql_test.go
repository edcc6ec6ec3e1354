package main

import (
	"os"
	"testing"

	"github.com/urfave/cli/v2"

	"saraband/internal/input"
	"saraband/test/pgtest"
)

func TestSQLWritesOnlyWhenTold(t *testing.T) {
	t.Setenv("SARABAND_DB", pgtest.URL(t))
	wantHistoryOutput(t, "added 4", "db", "load", goldenRun)
	if _, err := historyCommand(t, "sql", "delete from runs"); !input.IsBad(err) {
		t.Fatal(err)
	}
	wantHistoryOutput(t, `{"days_95":1}`, "sql", "--format", "json", "select days_95 from run_lifetimes")
	wantHistoryOutput(t, "", "sql", "--write", "delete from runs")
	wantHistoryOutput(t, "count\n0\n", "sql", "--format", "csv", "select count(*) from node_rounds")
}

func TestSQLEndsQuietlyOnAClosedPipe(t *testing.T) {
	url := pgtest.URL(t)
	reader, writer, err := os.Pipe()
	if err != nil || reader.Close() != nil {
		t.Fatal("no pipe: ", err)
	}
	defer writer.Close()
	app := &cli.App{Commands: []*cli.Command{sqlCommand()}, Writer: writer}
	if err := app.RunContext(t.Context(), []string{"saraband", "sql", "--db", url, "select generate_series(1, 1e15::bigint)"}); err != nil {
		t.Fatal(err)
	}
}
