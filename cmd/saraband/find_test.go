package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"saraband/test/pgtest"
)

// emptyWorkspace moves the test to a folder and a data folder without any run.
func emptyWorkspace(t *testing.T, db string) (home string) {
	t.Helper()
	home = t.TempDir()
	t.Chdir(t.TempDir())
	t.Setenv("SARABAND_HOME", home)
	t.Setenv("SARABAND_DIR", "")
	t.Setenv("SARABAND_DB", db)
	return home
}

// simNamed simulates three rounds into dir, and returns the run's id.
func simNamed(t *testing.T, name, dir string, flags ...string) string {
	t.Helper()
	file := write(t, "run.yaml", "{name: "+name+", area: 10x10, rounds: 3, nodes: {generate: {count: 12}}}")
	succeed(t, append([]string{"sim", file, "--out", dir}, flags...)...)
	var summary struct {
		ID string `json:"run_id"`
	}
	if err := json.Unmarshal([]byte(read(t, dir, "summary.json")), &summary); err != nil {
		t.Fatal(err)
	}
	return summary.ID
}

func wantRun(t *testing.T, ref, id string, flags ...string) outcome {
	t.Helper()
	out := t.TempDir()
	o := succeed(t, append([]string{"export", ref, "--out", out}, flags...)...)
	contains(t, read(t, out, "runs.csv"), "\n"+id+",")
	return o
}

func wantRefusal(t *testing.T, want string, args ...string) {
	t.Helper()
	if o := saraband(t, args...); o.status != 2 || o.stdout != "" || !strings.Contains(o.stderr, want) {
		t.Errorf("%q: %+v, want status 2 and %q", args, o, want)
	}
}

func TestCommandsFindRunsWithoutADatabase(t *testing.T) {
	home := emptyWorkspace(t, "")
	wantRefusal(t, `no run "latest" in runs or `+home, "export", "latest")
	id := simNamed(t, "monday", "runs/a")
	wantRun(t, "monday", id)
	wantRefusal(t, filepath.Join("runs", "a")+": the run has finished", "run", "--resume", "latest", "--db", "none")
	contains(t, wantRun(t, "latest", id, "--db", "host="+t.TempDir()).stderr, "looked in folders only")
}

func TestLoadQueryExportAndDeleteNameRunsAlike(t *testing.T) {
	url := pgtest.URL(t)
	emptyWorkspace(t, url)
	kept := simNamed(t, "kept", "runs/kept")
	contains(t, succeed(t, "db", "load", "kept").stdout, kept, "added 3")
	gone := simNamed(t, "gone", "gone", "--db", url)
	if err := os.RemoveAll("gone"); err != nil {
		t.Fatal(err)
	}
	wantRun(t, "latest", gone)
	wantRun(t, "latest", kept, "--db", "none")
	contains(t, succeed(t, "sql", "select run('latest')").stdout, gone)

	wantRefusal(t, "3 rounds and 36 node rows", "db", "delete", "latest")
	wantRun(t, "gone", gone)
	contains(t, succeed(t, "db", "delete", "latest", "--yes").stdout, "Deleted run "+gone)
	wantRefusal(t, `no run "gone"`, "export", "gone")
	contains(t, succeed(t, "db", "delete", "runs/kept", "--yes").stdout, "Deleted run "+kept)
	wantRefusal(t, "in the database", "db", "delete", "kept", "--yes")
	wantRun(t, "kept", kept)
}
