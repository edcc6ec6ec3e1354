package postgres_test

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"

	"saraband/store/postgres"
	"saraband/test/pgtest"
	"saraband/test/storetest"
	"saraband/test/testtool"
)

const poolSize = 3

// pgbouncer puts a pooler in transaction mode before a database, and returns its address for a user.
// Each transaction gets the session that has been idle longest, so none gets that of the last.
func pgbouncer(t *testing.T, direct string, users ...string) (as func(user string) string) {
	program := testtool.Need(t, "pgbouncer")
	server, err := pgx.ParseConfig(direct)
	storetest.Must(t, err)
	dir, err := os.MkdirTemp("", "pool") //nolint:usetesting // another account must enter it, and a socket's path must be short
	storetest.Must(t, err)
	t.Cleanup(func() { storetest.Must(t, os.RemoveAll(dir)) })
	cmd := exec.Command(program, filepath.Join(dir, "pgbouncer.ini"))
	if os.Geteuid() == 0 { // PgBouncer refuses root, so it runs as the server does
		socket, err := os.Stat(filepath.Join(server.Host, fmt.Sprint(".s.PGSQL.", server.Port)))
		storetest.Must(t, err)
		owner := socket.Sys().(*syscall.Stat_t)
		storetest.Must(t, os.Chown(dir, int(owner.Uid), int(owner.Gid)))
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: owner.Uid, Gid: owner.Gid}}
	}
	// That account may be unable to reach the server's folder by its path.
	sockets, err := os.Open(server.Host)
	storetest.Must(t, err)
	defer sockets.Close()
	cmd.ExtraFiles = []*os.File{sockets}

	storetest.Must(t, os.WriteFile(filepath.Join(dir, "users"), []byte(`"`+strings.Join(users, "\" \"\"\n\"")+"\" \"\"\n"), 0o644))
	storetest.Must(t, os.WriteFile(cmd.Args[1], fmt.Appendf(nil, `[databases]
* = host=/proc/self/fd/3 port=%d
[pgbouncer]
unix_socket_dir = %s
auth_type = trust
auth_file = %[2]s/users
pool_mode = transaction
default_pool_size = %d
server_round_robin = 1
`, server.Port, dir, poolSize), 0o644))
	_, err = testtool.Daemon(t, cmd, "process up")
	storetest.Must(t, err)
	return func(user string) string {
		url := fmt.Sprintf("postgres:///%s?host=%s&port=6432&user=%s", server.Database, dir, user)
		// Transactions that are open together fill the pool.
		for range poolSize {
			conn := pgtest.Connect(t, url)
			storetest.Exec(t, conn, "begin")
			defer storetest.Exec(t, conn, "commit")
		}
		return url
	}
}

func TestBehindPgBouncer(t *testing.T) {
	ctx, direct := t.Context(), pgtest.URL(t)
	owner, role := pgtest.Connect(t, direct), storetest.Connect(t, direct).ReaderRole()
	as := pgbouncer(t, direct, "saraband", role)
	pooled := as("saraband")
	ask := func(db *postgres.DB, sql string) string {
		t.Helper()
		var out strings.Builder
		_, err := db.Query(ctx, postgres.Query{SQL: sql, Format: "csv"}, &out)
		storetest.Must(t, err)
		return out.String()
	}

	// More commands than there are sessions migrate the database and load one run, all at once.
	dir := storetest.WriteSample(t)
	var commands sync.WaitGroup
	for range poolSize + 1 {
		db := storetest.Connect(t, pooled)
		commands.Go(func() {
			if _, err := db.Load(ctx, dir); err != nil {
				t.Error(err)
			}
		})
	}
	commands.Wait()

	db, plain := storetest.Connect(t, pooled), storetest.Connect(t, pgtest.URL(t))
	run := storetest.Load(t, plain, dir).Run
	for _, table := range []string{"nodes", "rounds", "node_rounds", "events", "run_lifetimes"} {
		sql := "select t::text from " + table + " t order by 1"
		storetest.Equal(t, ask(db, sql), ask(plain, sql))
	}
	stored, err := db.Open(ctx, run)
	storetest.Must(t, err)
	rounds := 0
	for _, err := range stored.Rounds() {
		storetest.Must(t, err)
		rounds++
	}
	storetest.Equal(t, rounds, 4)

	storetest.Must(t, db.GrantReader(ctx, "secret"))
	defer storetest.Exec(t, owner, "drop owned by "+role+"; drop role "+role)
	reader := storetest.Connect(t, as(role))
	for range poolSize {
		storetest.Equal(t, ask(reader, "select current_setting('default_transaction_read_only') as ro, count(*) from rounds"), "ro,count\non,4\n")
	}
	_, err = reader.Query(ctx, postgres.Query{SQL: "delete from runs", Format: "csv", Write: true}, io.Discard)
	storetest.WantBadInput(t, err, "read-only")

	// Nothing stays in a session for its next client to meet.
	ask(db, "set statement_timeout = '1h'")
	storetest.Equal(t, storetest.Ask(t, owner, `select count(*) from pg_locks
		where locktype = 'advisory' and database = (select oid from pg_database where datname = current_database())`), "(0)")
	next := pgtest.Connect(t, pooled+"&default_query_exec_mode=simple_protocol")
	for range poolSize {
		storetest.Equal(t, storetest.Ask(t, next, `select name from pg_prepared_statements union all
			select name from pg_settings where source = 'session' and name not in ('application_name', 'client_encoding')`), "")
	}
	_, err = db.Delete(ctx, postgres.Deletion{Run: run})
	storetest.Must(t, err)
	storetest.Equal(t, storetest.Ask(t, owner, "select count(*) from node_rounds"), "(0)")
}

func TestFailedMigrationLeavesNoLockInThePool(t *testing.T) {
	direct := pgtest.URL(t)
	owner, pooled := pgtest.Connect(t, direct), pgbouncer(t, direct, "saraband")("saraband")
	storetest.Exec(t, owner, "create table sweeps (mine int)")
	if _, err := storetest.Connect(t, pooled).Migrate(t.Context()); err == nil || !strings.Contains(err.Error(), "003_sweeps.sql") {
		t.Fatalf("got %v", err)
	}
	storetest.Equal(t, storetest.Ask(t, owner, "select version, pg_try_advisory_xact_lock(9628173550095224) from saraband_schema"), "(2,t)")
	storetest.Exec(t, owner, "drop table sweeps")
	_, err := storetest.Connect(t, pooled).Migrate(t.Context())
	storetest.Must(t, err)
}
