package main

import (
	"os"
	"regexp"
	"slices"
	"strings"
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

func TestSQLHelpListsEveryTableAndView(t *testing.T) {
	url := pgtest.URL(t)
	succeed(t, "db", "migrate", "--db", url)
	rows := succeed(t, "sql", "--db", url, "--format", "csv", `select table_name from information_schema.tables
		where table_schema = current_schema() and table_name not in ('saraband_schema', 'node_tallies') -- the loader's own`).stdout
	stored := slices.Sorted(slices.Values(strings.Fields(rows)[1:]))

	var listed []string
	for _, line := range regexp.MustCompile(`(?m)^\s*(?:Tables|Views|Of sweeps): +(.+)$`).FindAllStringSubmatch(succeed(t, "sql", "--help").stdout, -1) {
		listed = append(listed, strings.Split(line[1], ", ")...)
	}
	slices.Sort(listed)
	if !slices.Equal(listed, stored) {
		t.Errorf("the help lists %q, and the database has %q", listed, stored)
	}
}
