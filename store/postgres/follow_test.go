package postgres_test

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"saraband/store/postgres"
	"saraband/test/pgtest"
	"saraband/test/storetest"
	"saraband/test/testtool"
)

func TestFollowerRecoversFromAnOutage(t *testing.T) {
	url := pgtest.URL(t)
	_, err := storetest.Connect(t, url).Migrate(t.Context())
	storetest.Must(t, err)
	conn := pgtest.Connect(t, url)
	name := conn.Config().Database
	admin := pgtest.Connect(t, strings.Replace(url, name, "postgres", 1))
	logs := t.TempDir()
	logFile, err := os.Create(filepath.Join(logs, "log"))
	storetest.Must(t, err)
	defer logFile.Close()

	run, next := storetest.Synthetic("a", 10)
	folder, dir := storetest.Create(t, run)
	ctx, interrupt := context.WithCancel(t.Context())
	follower := storetest.Parse(t, url).Follow(ctx, dir, slog.New(slog.NewTextHandler(logFile, nil)))
	stored := func(want string) func() bool {
		return func() bool { return storetest.Ask(t, conn, "select rounds from runs") == want }
	}
	storetest.Must(t, folder.Append(next()))
	testtool.Eventually(t, "round 1 is stored", stored("(1)"))

	storetest.Exec(t, admin, "alter database "+name+" allow_connections false")
	storetest.Exec(t, conn, `select pg_terminate_backend(pid) from pg_stat_activity
		where datname = current_database() and application_name = 'saraband'`)
	testtool.Eventually(t, "the follower is cut off", func() bool {
		return storetest.Ask(t, conn, "select pid from pg_stat_activity where datname = current_database() and application_name = 'saraband'") == ""
	})
	storetest.Must(t, folder.Append(next()))
	testtool.Eventually(t, "the outage is logged", func() bool { return len(storetest.ReadFile(t, logs, "log")) > 0 })
	storetest.Must(t, folder.Append(next()))
	storetest.Exec(t, admin, "alter database "+name+" allow_connections true")
	testtool.Eventually(t, "round 3 is stored", stored("(3)"))

	interrupt()
	storetest.Must(t, folder.Append(next()))
	storetest.Must(t, folder.Finish(storetest.Finished))
	storetest.Must(t, follower.Close(t.Context()))
	storetest.Equal(t, storetest.Ask(t, conn, "select status, count(*), count(distinct (round, node)) from runs, node_rounds group by 1"), "(finished,40,40)")
	storetest.Equal(t, strings.Count(string(storetest.ReadFile(t, logs, "log")), "WARN"), 1)
}

func TestFollowerStartsAndStopsThePrivateCluster(t *testing.T) {
	home := pgtest.Home(t)
	server := postgres.PrivateServer(home)
	t.Setenv("PGSSLMODE", "require")
	t.Setenv("PGSSLCERTMODE", "require")
	t.Setenv("PGCHANNELBINDING", "require")
	t.Setenv("PGREQUIREAUTH", "scram-sha-256")
	t.Setenv("PGMINPROTOCOLVERSION", "3.2")
	t.Setenv("PGOPTIONS", "-c search_path=elsewhere")
	storetest.Must(t, server.Follow(t.Context(), "../journal/testdata/v1", nil).Close(t.Context()))
	if _, err := os.Stat(filepath.Join(home, "postgres/server/data/postmaster.pid")); err == nil {
		t.Error("the server still runs")
	}
	db, err := server.Connect(t.Context())
	storetest.Must(t, err)
	defer db.Close(t.Context())
	storetest.Equal(t, storetest.Load(t, db, "../journal/testdata/v1").Added, 0)
}

func TestFollowerReportsAMissingDatabase(t *testing.T) {
	follower := storetest.Parse(t, "host="+t.TempDir()).Follow(t.Context(), "../journal/testdata/v1", nil)
	if err := follower.Close(t.Context()); err == nil || !strings.Contains(err.Error(), "cannot use") {
		t.Fatal(err)
	}
}

func TestFollowerGivesUpOnASilentDatabase(t *testing.T) {
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	storetest.Must(t, err)
	defer silent.Close()
	follower := storetest.Parse(t, "postgres://u@"+silent.Addr().String()+"/d").Follow(t.Context(), "../journal/testdata/v1", nil)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if err := follower.Close(ctx); !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), "did not catch up") {
		t.Fatal(err)
	}
}
