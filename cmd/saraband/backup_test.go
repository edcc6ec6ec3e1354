package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/test/pgtest"
	"saraband/test/testtool"
)

func (s *testServer) backUp() string {
	s.t.Helper()
	file := filepath.Join(s.t.TempDir(), "backup.tar.gz")
	succeed(s.t, "backup", file, "--dir", string(s.folder))
	return file
}

// restoreServer starts a server on a new folder that is made from a backup.
func restoreServer(t *testing.T, file string, flags ...string) *testServer {
	t.Helper()
	s := &testServer{background: &background{t: t}, folder: keys.Folder(filepath.Join(t.TempDir(), "testbed")), flags: flags}
	succeed(t, "restore", file, "--dir", string(s.folder))
	s.start()
	return s
}

// inDatabase waits until the API says of each run what is wanted.
func (s *testServer) inDatabase(want ...bool) {
	s.t.Helper()
	testtool.Eventually(s.t, fmt.Sprint("in_database to be ", want), func() bool {
		return slices.EqualFunc(s.status().Runs, want, func(r api.Run, want bool) bool { return r.InDatabase == want })
	})
}

func askDatabase(t *testing.T, url, query string) string {
	t.Helper()
	_, rows, _ := strings.Cut(succeed(t, "sql", "--db", url, "--format", "csv", query).stdout, "\n")
	return strings.TrimSpace(rows)
}

func TestABackupInMidRunRestoresEveryRunAndTheReader(t *testing.T) {
	const everything = "select run_id, round, node, state, radius, energy_mah from node_rounds order by 1, 2, 3"
	file, first, second := write(t, "run.yaml", smallField), pgtest.URL(t), pgtest.URL(t)
	s := startServer(t, "--db", first)
	succeed(t, "init", "--dir", string(s.folder), "--db", first)
	s.queue(file, "--rounds", "2")
	s.queue(file, "--rounds", "3")
	s.queue(file, "--rounds", "12", "--pace", "250ms")
	s.queue(file, "--rounds", "4")
	s.reaches(2, api.Running, 2)
	archive := s.backUp()
	s.reaches(3, api.Finished, 4)
	s.shutDown()

	restored := restoreServer(t, archive, "--db", second)
	restored.reaches(3, api.Finished, 4)
	restored.inDatabase(true, true, true, true)
	if got := askDatabase(t, second, "select rounds, status, resumed_at is not null from runs order by started_at"); got !=
		"2,finished,f\n3,finished,f\n12,finished,t\n4,finished,f" {
		t.Errorf("the runs are:\n%s", got)
	}
	if askDatabase(t, first, everything) != askDatabase(t, second, everything) {
		t.Error("the restored testbed has another history than the original")
	}
	was, now := strings.Split(read(t, s.folder.ReaderFile()), ":"), strings.Split(read(t, restored.folder.ReaderFile()), ":")
	role := now[3]
	if now[4] != was[4] {
		t.Error("the reader's password has changed")
	}
	if got := askDatabase(t, second+"&user="+role, "select current_user, count(*) from runs"); got != role+",4" {
		t.Errorf("the reader sees %q", got)
	}
	restored.shutDown()
}

func TestInDatabaseIsTrueOnlyOfWhatIsThere(t *testing.T) {
	file, db := write(t, "run.yaml", smallField), pgtest.URL(t)
	s := startServer(t, "--db", db)
	for range 4 {
		s.queue(file, "--rounds", "3")
	}
	s.reaches(3, api.Finished, 3)
	s.inDatabase(true, true, true, true)
	runs := s.status().Runs
	restart := func(db string) {
		s.shutDown()
		s.flags = []string{"--db", db}
		s.start()
	}

	must(t, os.RemoveAll(runs[0].Dir)) // as if archived
	restart(db)
	s.inDatabase(true, true, true, true)

	restart(strings.Replace(db, "///test_", "///absent_", 1))
	testtool.Eventually(t, "a reason", func() bool { return strings.Contains(s.status().Runs[3].Behind, "does not exist") })
	s.inDatabase(false, false, false, false)

	must(t, os.WriteFile(filepath.Join(runs[1].Dir, "journal"), []byte("something else, and long enough"), 0o600))
	empty := pgtest.URL(t)
	restart(empty)
	s.inDatabase(false, false, true, true)
	contains(t, s.status().Runs[1].Behind, "not a Saraband journal")
	if got := askDatabase(t, empty, "select count(distinct run_id), count(*) from rounds"); got != "2,6" {
		t.Errorf("the database has these runs and rounds: %s", got)
	}
	s.shutDown()
}

func TestAnOlderBackupIsNotMixedIntoANewerDatabase(t *testing.T) {
	const rounds = "select round, at from rounds order by 1"
	db := pgtest.URL(t)
	s := startServer(t, "--db", db)
	id := s.queue(write(t, "run.yaml", smallField), "--rounds", "12", "--pace", "250ms")
	s.reaches(0, api.Running, 1)
	archive := s.backUp()
	s.reaches(0, api.Finished, 12)
	s.shutDown()
	before := askDatabase(t, db, rounds)

	s = restoreServer(t, archive, "--db", db)
	run := s.reaches(0, api.Finished, 12)
	contains(t, run.Behind, "older backup", "db delete "+id)
	if run.InDatabase || askDatabase(t, db, rounds) != before {
		t.Errorf("in_database is %v, or the stored rounds have changed", run.InDatabase)
	}
	s.shutDown()

	succeed(t, "db", "delete", id, "--force", "--yes", "--db", db)
	s.start()
	s.inDatabase(true)
	if got := askDatabase(t, db, "select rounds, resumed_at is not null from runs"); got != "12,t" {
		t.Errorf("the run is stored as %s", got)
	}
	s.shutDown()
}

// The restored run plans one round and then none for an hour, so nothing that it shows may wait for the next.
func TestASlowRunShowsARefusalAndItsPaceSoonAfterARestore(t *testing.T) {
	db := pgtest.URL(t)
	s := startServer(t, "--db", db)
	s.queue(write(t, "run.yaml", slowField))
	s.reaches(0, api.Running, 1)
	archive := s.backUp()
	s.orders("replan", "Round 2 ")
	testtool.Eventually(t, "both rounds in the database", func() bool { return askDatabase(t, db, "select count(*) from rounds") == "2" })
	s.shutDown()

	s = restoreServer(t, archive, "--db", db)
	var run api.Run
	testtool.Eventually(t, "a forecast", func() bool {
		run = s.status().Runs[0]
		return run.Forecast != nil
	})
	if from, end := run.Forecast.From, run.Forecast.End; math.Abs(end.Date.Sub(from.Date).Hours()-(end.Day-from.Day)) > 1 {
		t.Errorf("at an hour for each day, the forecast goes from %v to %v", from, end)
	}
	testtool.Eventually(t, "a reason", func() bool { return strings.Contains(s.status().Runs[0].Behind, "older backup") })
	s.inDatabase(false)
	s.shutDown()
}

func TestBackupAndRestoreOverwriteNothing(t *testing.T) {
	dir, taken := filepath.Join(t.TempDir(), "testbed"), write(t, "taken", "mine")
	succeed(t, "init", "--dir", dir, "--db", "none")
	good := filepath.Join(t.TempDir(), "good")
	succeed(t, "backup", good, "--dir", dir)
	for want, args := range map[string][]string{
		"add --force":             {"backup", taken, "--dir", dir},
		"would be lost with it":   {"backup", filepath.Join(dir, "b"), "--dir", dir},
		"not a plain file":        {"backup", t.TempDir(), "--dir", dir, "--force"},
		"saraband init":           {"backup", good + "2", "--dir", t.TempDir()},
		"takes one file":          {"backup", "--dir", dir},
		"already holds a testbed": {"restore", good, "--dir", dir},
		`it holds "taken"`:        {"restore", good, "--dir", filepath.Dir(taken)},
		"no such file":            {"restore", good + "2", "--dir", t.TempDir()},
		taken + ": this is not":   {"restore", taken, "--dir", t.TempDir()},
	} {
		if o := saraband(t, args...); o.status != 2 || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: %+v, want status 2 and %q", args, o, want)
		}
	}
	if read(t, taken) != "mine" {
		t.Error("a file was replaced")
	}
	succeed(t, "backup", taken, "--dir", dir, "--force")
	contains(t, succeed(t, "restore", taken, "--dir", t.TempDir()).stdout, `Restored the testbed "default"`)
}
