package postgres

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/jackc/pgx/v5"

	"saraband/internal/input"
	"saraband/migrations"
)

const (
	// versionTable holds the number of the last migration applied.
	versionTable = "saraband_schema"
	// migrationLock is the advisory lock that every release takes to migrate.
	migrationLock int64 = 9628173550095224
)

var (
	migrationFiles, _ = fs.Glob(migrations.Files, "*.sql") // the pattern is well formed
	latestVersion     = len(migrationFiles)
)

// Migrate brings the schema up to date and returns its version. Several
// commands may do so at once.
func (db *DB) Migrate(ctx context.Context) (int, error) {
	have, err := db.schemaVersion(ctx)
	for err == nil && have < latestVersion {
		if err = db.migrateOnce(ctx); err != nil {
			return have, fmt.Errorf("migrate %v: %w", db.server, err)
		}
		have, err = db.schemaVersion(ctx)
	}
	return have, err
}

// migrateOnce applies the next migration, if there still is one. Its lock ends with its
// transaction, since behind a pooler a session's lock would pass to another client.
func (db *DB) migrateOnce(ctx context.Context) error {
	return pgx.BeginTxFunc(ctx, db.conn, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		// The table may be anywhere on the search path, where "if not exists" would not look.
		_, err := tx.Exec(ctx, fmt.Sprintf(`
			select pg_advisory_xact_lock(%d);
			do $$ begin
				if not exists (select from pg_class where relname = '%s' and pg_table_is_visible(oid)) then
					create table %[2]s (version int4 not null);
				end if;
			end $$;
			insert into %[2]s select 0 where not exists (select from %[2]s)`, migrationLock, versionTable))
		if err != nil {
			return err
		}
		have, err := db.schemaVersion(ctx)
		if err != nil || have == latestVersion {
			return err
		}
		script, err := fs.ReadFile(migrations.Files, migrationFiles[have])
		if err != nil {
			return err
		}
		if _, err := tx.Exec(ctx, string(script)); err != nil {
			return fmt.Errorf("%s: %w", migrationFiles[have], err)
		}
		_, err = tx.Exec(ctx, "update "+versionTable+" set version = $1", have+1)
		return err
	})
}

// prepareToRead returns the schema's version for a command that only reads. It
// migrates the private cluster, but never changes the schema of another server.
func (db *DB) prepareToRead(ctx context.Context) (int, error) {
	if db.lease != nil {
		return db.Migrate(ctx)
	}
	return db.schemaVersion(ctx)
}

// requireSchema fails unless the schema is that of this release.
func (db *DB) requireSchema(ctx context.Context) error {
	have, err := db.prepareToRead(ctx)
	if err == nil && have < latestVersion {
		return input.Errorf(`%v has schema version %d, and this needs %d; run "saraband db migrate"`, db.server, have, latestVersion)
	}
	return err
}

// schemaVersion changes nothing. A schema from a newer release is an error.
func (db *DB) schemaVersion(ctx context.Context) (have int, err error) {
	var exists bool
	err = db.conn.QueryRow(ctx, "select to_regclass($1) is not null", versionTable).Scan(&exists)
	if exists {
		err = db.conn.QueryRow(ctx, "select version from "+versionTable).Scan(&have)
	}
	if err != nil && !errors.Is(err, pgx.ErrNoRows) {
		return 0, fmt.Errorf("read the schema version of %v: %w", db.server, err)
	}
	if have < 0 {
		return 0, fmt.Errorf("%v has schema version %d, which no release writes; correct the table %s", db.server, have, versionTable)
	}
	if have > latestVersion {
		return 0, fmt.Errorf("%v has schema version %d, and this release knows up to %d; use a newer Saraband",
			db.server, have, latestVersion)
	}
	return have, nil
}
