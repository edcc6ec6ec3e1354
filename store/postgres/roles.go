package postgres

import (
	"context"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"saraband/internal/input"
)

const readerRole = "saraband_reader"

var (
	plainName = regexp.MustCompile(`^[a-z0-9_]{1,47}$`) // with the prefix, PostgreSQL's 63 bytes
	// Clients normalise any other password before they hash it.
	plainPassword = regexp.MustCompile(`^[ -~]+$`)
)

// ReaderRole returns the name of the role that [DB.GrantReader] makes. Roles
// belong to a whole server, so a database with a custom name gets its own role.
func (db *DB) ReaderRole() string {
	switch name := db.conn.Config().Database; {
	case name == "", name == "saraband", name == "postgres":
		return readerRole
	case plainName.MatchString(name):
		return readerRole + "_" + name
	default:
		return fmt.Sprintf("%s_%.6x", readerRole, sha256.Sum256([]byte(name)))
	}
}

// HasReader reports whether [DB.ReaderRole] exists and may read the history.
func (db *DB) HasReader(ctx context.Context) (has bool, err error) {
	err = db.conn.QueryRow(ctx, `
		select exists (select from pg_roles where rolname = $1 and has_table_privilege(oid, to_regclass($2)::oid, 'select'))`,
		db.ReaderRole(), versionTable).Scan(&has)
	return has, err
}

// GrantReader migrates the database and ensures that [DB.ReaderRole] exists,
// has the given ASCII password and may read every table of the history, those
// of later migrations too. It is safe to repeat.
func (db *DB) GrantReader(ctx context.Context, password string) error {
	verifier, err := scramVerifier(password)
	if err != nil {
		return err
	}
	if _, err := db.Migrate(ctx); err != nil {
		return err
	}
	err = pgx.BeginFunc(ctx, db.conn, func(tx pgx.Tx) error {
		// Two concurrent grants would conflict on the catalogue rows.
		if _, err := tx.Exec(ctx, "select pg_advisory_xact_lock(hashtext($1))", readerRole); err != nil {
			return err
		}
		var script string
		if err := tx.QueryRow(ctx, readerScript, db.ReaderRole(), verifier, versionTable).Scan(&script); err != nil {
			return err
		}
		_, err := tx.Exec(ctx, script)
		return err
	})
	const insufficientPrivilege = "42501"
	if pgErr, ok := errors.AsType[*pgconn.PgError](err); ok && pgErr.Code == insufficientPrivilege {
		return input.Errorf("make the role %s in %v: %w; give --db a user with CREATEROLE, or do without the role by --db none",
			db.ReaderRole(), db.server, err)
	} else if err != nil {
		return fmt.Errorf("make the role %s in %v: %w", db.ReaderRole(), db.server, err)
	}
	return nil
}

// readerScript has the server write the statements, which take no parameters,
// so that it also does the quoting. The history is whatever shares its schema
// and owner with the version table.
const readerScript = `
select concat_ws(';',
	case when not exists (select from pg_roles where rolname = reader) then format('create role %I', reader) end,
	format('alter role %I login password %L', reader, $2::text),
	format('alter role %I set default_transaction_read_only = on', reader),
	format('grant connect on database %I to %I', current_database(), reader),
	format('grant usage on schema %s to %I', home.relnamespace::regnamespace, reader),
	format('alter default privileges for role %s in schema %s grant select on tables to %I',
		home.relowner::regrole, home.relnamespace::regnamespace, reader),
	(select format('grant select on %s to %I', string_agg(c.oid::regclass::text, ','), reader) from pg_class c
		where (c.relnamespace, c.relowner) = (home.relnamespace, home.relowner) and c.relkind in ('r', 'p', 'v', 'm')))
from pg_class home, (select $1::text) as role (reader)
where home.oid = to_regclass($3)`

// scramVerifier hashes a password as PostgreSQL stores it (RFC 5802), so that
// the password itself reaches neither the network nor the server's log.
func scramVerifier(password string) (string, error) {
	const iterations = 4096
	if !plainPassword.MatchString(password) {
		return "", errors.New("the reader's password must be printable ASCII, and not empty")
	}
	salt := []byte(rand.Text())
	salted, err := pbkdf2.Key(sha256.New, password, salt, iterations, sha256.Size)
	if err != nil {
		return "", err
	}
	derive := func(label string) []byte {
		mac := hmac.New(sha256.New, salted)
		mac.Write([]byte(label))
		return mac.Sum(nil)
	}
	stored, text := sha256.Sum256(derive("Client Key")), base64.StdEncoding.EncodeToString
	return fmt.Sprintf("SCRAM-SHA-256$%d:%s$%s:%s", iterations, text(salt), text(stored[:]), text(derive("Server Key"))), nil
}
