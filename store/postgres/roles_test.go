package postgres_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"saraband/store/postgres"
	"saraband/test/pgtest"
	"saraband/test/storetest"
	"saraband/test/testtool"
)

func TestReaderReadsEverythingAndChangesNothing(t *testing.T) {
	ctx, home := t.Context(), pgtest.Home(t)
	db, err := postgres.PrivateServer(home).Connect(ctx)
	storetest.Must(t, err)
	defer func() { storetest.Must(t, db.Close(ctx)) }()
	storetest.Must(t, db.GrantReader(ctx, "old"))
	storetest.Must(t, db.GrantReader(ctx, "it's new"))

	// Make this cluster ask the reader for its password, as an outside server does.
	owner := pgtest.Connect(t, db.URL())
	rules := "local all saraband trust\nlocal all all scram-sha-256\n"
	storetest.Must(t, os.WriteFile(filepath.Join(home, "postgres", "server", "data", "pg_hba.conf"), []byte(rules), 0o600))
	_, err = owner.Exec(ctx, "select pg_reload_conf(); create table later (n int)")
	storetest.Must(t, err)
	as := func(url, password string) string { return url + "&user=" + db.ReaderRole() + "&password=" + password }
	address := strings.Replace(db.URL(), "&user=saraband", "", 1)
	testtool.Eventually(t, "the old password to be refused", func() bool {
		conn, err := pgx.Connect(ctx, as(address, "old"))
		if err == nil {
			storetest.Must(t, conn.Close(ctx))
		}
		return err != nil && strings.Contains(err.Error(), "password authentication failed")
	})

	reader := pgtest.Connect(t, as(address, "it%27s%20new"))
	for _, table := range []string{"runs", "node_rounds", "run_lifetimes", "sweeps", "later"} {
		_, err := reader.Exec(ctx, "select * from "+table)
		storetest.Must(t, err)
	}
	_, err = reader.Exec(ctx, "set default_transaction_read_only = off")
	storetest.Must(t, err)
	for _, change := range []string{"delete from runs", "insert into later values (1)", "truncate events", "create role friend"} {
		if _, err := reader.Exec(ctx, change); err == nil || !strings.Contains(err.Error(), "permission denied") {
			t.Errorf("%s: got %v", change, err)
		}
	}

	// A user who may not make roles is told what to do.
	_, err = owner.Exec(ctx, "create role plain login password 'p'; grant select on saraband_schema to plain")
	storetest.Must(t, err)
	storetest.WantBadInput(t, storetest.Connect(t, address+"&user=plain&password=p").GrantReader(ctx, "x"), "CREATEROLE")
}
