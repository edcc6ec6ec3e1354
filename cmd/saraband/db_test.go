package main

import (
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"saraband/internal/input"
	"saraband/test/pgtest"
)

const goldenRun = "../../store/journal/testdata/v1"

// historyCommand runs sql or db, and returns its standard output.
func historyCommand(t *testing.T, args ...string) (string, error) {
	t.Helper()
	var out strings.Builder
	app := &cli.App{
		Commands: []*cli.Command{sqlCommand(), dbCommand()}, Writer: &out, ErrWriter: t.Output(),
		ExitErrHandler: func(*cli.Context, error) {},
	}
	err := app.RunContext(t.Context(), append([]string{"saraband"}, args...))
	return out.String(), err
}

func wantHistoryOutput(t *testing.T, want string, args ...string) string {
	t.Helper()
	out, err := historyCommand(t, args...)
	if err != nil || !strings.Contains(out, want) {
		t.Fatalf("%q printed %q, want %q; error: %v", args, out, want, err)
	}
	return out
}

func TestDBWithThePrivateCluster(t *testing.T) {
	t.Setenv("SARABAND_HOME", pgtest.Home(t))
	t.Setenv("SARABAND_DB", "")
	wantHistoryOutput(t, "is stopped", "db", "stop")
	wantHistoryOutput(t, "(0 rows)", "sql", "select * from run_lifetimes")
	out, err := historyCommand(t, "db", "load", t.TempDir(), goldenRun)
	if !input.IsBad(err) || !strings.Contains(out, "added 4 of 4 rounds") {
		t.Fatalf("a bad folder and a good one gave %q, %v", out, err)
	}
	url := strings.TrimSpace(wantHistoryOutput(t, "postgres://", "db", "url"))
	wantHistoryOutput(t, "up to date", "db", "migrate", "--db", url)
	wantHistoryOutput(t, "is stopped", "db", "stop")
	if _, err := historyCommand(t, "db", "migrate", "--db", url); err == nil || input.IsBad(err) {
		t.Fatalf("a stopped server gave %v", err)
	}
}

func TestDBHidesPasswords(t *testing.T) {
	t.Setenv("SARABAND_DB", pgtest.URL(t)+"&password=hunter2")
	if out := wantHistoryOutput(t, "postgres://", "db", "url") + wantHistoryOutput(t, "--db", "db", "load", "--help"); strings.Contains(out, "hunter2") {
		t.Fatal(out)
	}
}

func TestDBAndSQLRefuseBadInputBeforeConnecting(t *testing.T) {
	t.Setenv("SARABAND_DB", "host="+t.TempDir())
	for _, args := range [][]string{
		{"db", "drop"}, {"db", "load"}, {"db", "stop", "now"}, {"db", "url", "--db", "none"}, {"db", "migrate", "--db", "nonsense"},
		{"sql"}, {"sql", "select", "1"}, {"sql", ""}, {"sql", "--format", "xml", "select 1"},
	} {
		if _, err := historyCommand(t, args...); !input.IsBad(err) {
			t.Errorf("%q: %v", args, err)
		}
	}
}
