package postgres

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/tern/v2/migrate"

	"saraband/internal/input"
	"saraband/migrations"
)

// versionTable holds the number of the last migration applied.
const versionTable = "saraband_schema"

// Migrate brings the schema up to date and returns its version. Several
// commands may do so at once.
func (db *DB) Migrate(ctx context.Context) (int, error) {
	have, want, err := db.schemaVersions(ctx)
	if err != nil || have == want {
		return have, err
	}
	migrator, err := migrate.NewMigrator(ctx, db.conn, versionTable)
	if err == nil {
		err = migrator.LoadMigrations(migrations.Files)
	}
	if err == nil {
		err = migrator.Migrate(ctx)
	}
	if err != nil {
		return have, fmt.Errorf("migrate %v: %w", db.server, err)
	}
	return want, nil
}

// prepareToRead returns the schema's version for a command that only reads. It
// migrates the private cluster, but never changes the schema of another server.
func (db *DB) prepareToRead(ctx context.Context) (int, error) {
	if db.lease != nil {
		return db.Migrate(ctx)
	}
	have, _, err := db.schemaVersions(ctx)
	return have, err
}

// requireSchema fails unless the schema is that of this release.
func (db *DB) requireSchema(ctx context.Context) error {
	if _, err := db.prepareToRead(ctx); err != nil {
		return err
	}
	have, want, err := db.schemaVersions(ctx)
	if err == nil && have < want {
		return input.Errorf(`%v has schema version %d, and this needs %d; run "saraband db migrate"`, db.server, have, want)
	}
	return err
}

// schemaVersions only reads. A schema from a newer release is an error.
func (db *DB) schemaVersions(ctx context.Context) (have, want int, err error) {
	files, err := fs.Glob(migrations.Files, "*.sql")
	if err != nil {
		return 0, 0, err
	}
	var exists bool
	err = db.conn.QueryRow(ctx, "select to_regclass($1) is not null", versionTable).Scan(&exists)
	if exists {
		err = db.conn.QueryRow(ctx, "select version from "+versionTable).Scan(&have)
	}
	if err != nil && !errors.Is(err, pgx.ErrNoRows) {
		return 0, 0, fmt.Errorf("read the schema version of %v: %w", db.server, err)
	}
	want = len(files)
	if have > want {
		return 0, 0, fmt.Errorf("%v has schema version %d, and this release knows up to %d; use a newer Saraband",
			db.server, have, want)
	}
	return have, want, nil
}
