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

var (
	migrationFiles, _ = fs.Glob(migrations.Files, "*.sql") // the pattern is well formed
	latestVersion     = len(migrationFiles)
)

// Migrate brings the schema up to date and returns its version. Several
// commands may do so at once.
func (db *DB) Migrate(ctx context.Context) (int, error) {
	have, err := db.schemaVersion(ctx)
	if err != nil || have == latestVersion {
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
	return latestVersion, nil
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
	if have > latestVersion {
		return 0, fmt.Errorf("%v has schema version %d, and this release knows up to %d; use a newer Saraband",
			db.server, have, latestVersion)
	}
	return have, nil
}
