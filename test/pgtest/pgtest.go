// Package pgtest gives tests a real PostgreSQL. It never downloads one.
package pgtest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"saraband/store/postgres"

	"github.com/jackc/pgx/v5"
)

var forbidDownloads = sync.OnceValue(func() error { return os.Setenv("SARABAND_PG_MIRROR", "off") })

// URL returns the address of an empty database, which is dropped after the test.
// All tests share one cluster, whose files stay in the temporary folder so that
// only the first pays for initdb. Without PostgreSQL the test is skipped, or
// with CI=true fails.
func URL(t testing.TB) string {
	t.Helper()
	shared := hold(t)
	admin := Connect(t, shared.URL())
	name := "test_" + strings.ToLower(rand.Text())
	_, err := admin.Exec(t.Context(), "create database "+name)
	must(t, err)
	t.Cleanup(func() {
		_, err := admin.Exec(context.Background(), "drop database "+name+" with (force)")
		must(t, err)
	})
	return strings.Replace(shared.URL(), "///postgres?", "///"+name+"?", 1)
}

// Home returns a folder to use as SARABAND_HOME, for tests of the private
// cluster itself. A cluster left running there is stopped after the test.
func Home(t testing.TB) string {
	t.Helper()
	hold(t)
	home := t.TempDir()
	t.Cleanup(func() {
		_, err := postgres.PrivateServer(home).Stop(context.Background())
		must(t, err)
	})
	return home
}

// Connect returns a connection that is closed after the test.
func Connect(t testing.TB, url string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close(context.Background()) }) // the test may have broken the connection
	return conn
}

// hold keeps the shared cluster running through the test.
func hold(t testing.TB) *postgres.DB {
	t.Helper()
	must(t, forbidDownloads())
	home := filepath.Join(os.TempDir(), fmt.Sprintf("saraband-pgtest-%d", os.Geteuid()))
	db, err := postgres.PrivateServer(home).Connect(t.Context())
	if errors.Is(err, postgres.ErrNoPostgres) && os.Getenv("CI") != "true" {
		t.Skip(err)
	}
	must(t, err)
	t.Cleanup(func() { must(t, db.Close(context.Background())) })
	return db
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("PostgreSQL for the test: %v", err)
	}
}
