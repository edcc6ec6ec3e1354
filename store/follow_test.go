package store_test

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

	"saraband/store"
	"saraband/test/pgtest"
	"saraband/test/testtool"
)

func TestFollowerOutlivesAnOutage(t *testing.T) {
	url := pgtest.URL(t)
	_, err := connect(t, url).Migrate(t.Context())
	must(t, err)
	conn := pgtest.Connect(t, url)
	name := conn.Config().Database
	admin := pgtest.Connect(t, strings.Replace(url, name, "postgres", 1))
	logs := t.TempDir()
	logFile, err := os.Create(filepath.Join(logs, "log"))
	must(t, err)
	defer logFile.Close()

	run, next := synthetic("a", 10)
	folder, dir := create(t, run)
	ctx, interrupt := context.WithCancel(t.Context())
	follower := parse(t, url).Follow(ctx, dir, slog.New(slog.NewTextHandler(logFile, nil)))
	stored := func(want string) func() bool {
		return func() bool { return ask(t, conn, "select rounds from runs") == want }
	}
	must(t, folder.Append(next()))
	testtool.Eventually(t, "round 1 is stored", stored("(1)"))

	exec(t, admin, "alter database "+name+" allow_connections false")
	exec(t, conn, `select pg_terminate_backend(pid) from pg_stat_activity
		where datname = current_database() and application_name = 'saraband'`)
	testtool.Eventually(t, "the follower is cut off", func() bool {
		return ask(t, conn, "select pid from pg_stat_activity where datname = current_database() and application_name = 'saraband'") == ""
	})
	must(t, folder.Append(next()))
	testtool.Eventually(t, "the outage is logged", func() bool { return len(readFile(t, logs, "log")) > 0 })
	must(t, folder.Append(next()))
	exec(t, admin, "alter database "+name+" allow_connections true")
	testtool.Eventually(t, "round 3 is stored", stored("(3)"))

	interrupt()
	must(t, folder.Append(next()))
	must(t, folder.Finish(finished))
	must(t, follower.Close(t.Context()))
	equal(t, ask(t, conn, "select status, count(*), count(distinct (round, node)) from runs, node_rounds group by 1"), "(finished,40,40)")
	equal(t, strings.Count(string(readFile(t, logs, "log")), "WARN"), 1)
}

func TestFollowerStartsAndStopsThePrivateCluster(t *testing.T) {
	home := pgtest.Home(t)
	server := store.PrivateServer(home)
	t.Setenv("PGSSLMODE", "require")
	t.Setenv("PGSSLCERTMODE", "require")
	t.Setenv("PGCHANNELBINDING", "require")
	t.Setenv("PGREQUIREAUTH", "scram-sha-256")
	t.Setenv("PGMINPROTOCOLVERSION", "3.2")
	t.Setenv("PGOPTIONS", "-c search_path=elsewhere")
	must(t, server.Follow(t.Context(), golden, nil).Close(t.Context()))
	if _, err := os.Stat(filepath.Join(home, "postgres/server/data/postmaster.pid")); err == nil {
		t.Error("the server still runs")
	}
	db, err := server.Connect(t.Context())
	must(t, err)
	defer db.Close(t.Context())
	equal(t, load(t, db, golden).Added, 0)
}

func TestFollowerReportsAMissingDatabase(t *testing.T) {
	follower := parse(t, "host="+t.TempDir()).Follow(t.Context(), golden, nil)
	if err := follower.Close(t.Context()); err == nil || !strings.Contains(err.Error(), "cannot use") {
		t.Fatal(err)
	}
}

func TestFollowerGivesUpOnASilentDatabase(t *testing.T) {
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer silent.Close()
	follower := parse(t, "postgres://u@"+silent.Addr().String()+"/d").Follow(t.Context(), golden, nil)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if err := follower.Close(ctx); !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), "did not catch up") {
		t.Fatal(err)
	}
}
