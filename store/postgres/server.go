// Package postgres keeps the history of all runs in PostgreSQL, on a server of
// the user's or in a private cluster.
//
// It is filled only by reading journals: afterwards with [DB.Load], or during a
// run with [Server.Follow].
package postgres

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"

	"saraband/internal/input"
	"saraband/store/postgres/internal/cluster"
)

// ErrNoPostgres means that PostgreSQL is not available for a private cluster.
var ErrNoPostgres = cluster.ErrNoPrograms

// Server says where PostgreSQL is. The zero value is the private cluster in the
// user's data folder.
type Server struct {
	config *pgx.ConnConfig // nil for a private cluster
	home   string
}

// PrivateServer returns the private cluster in the given data folder.
func PrivateServer(home string) Server { return Server{home: home} }

var keywordForm = regexp.MustCompile(`^\s*\w+\s*=`)

// ParseServer checks a connection URL, or libpq's keyword form, without
// connecting. The empty string means the private cluster. Errors are input
// errors, and never quote the URL: nobody can tell where the password is in a
// malformed one.
func ParseServer(address string) (Server, error) {
	const form = "write it as postgres://USER:PASSWORD@HOST:PORT/DATABASE"
	scheme, rest, _ := strings.Cut(address, "://")
	switch {
	case address == "":
		return Server{}, nil
	case scheme == "postgres" || scheme == "postgresql":
		// Part of such a password would be mistaken for the host, and be printed.
		if at := strings.LastIndex(rest, "@"); at >= 0 && strings.ContainsAny(rest[:at], "@/?") {
			return Server{}, input.Errorf("--db: the URL is ambiguous; in a name or password write @ as %%40, / as %%2F and ? as %%3F")
		}
	case !keywordForm.MatchString(address):
		return Server{}, input.Errorf("--db: not a PostgreSQL URL; %s", form)
	}
	config, err := pgx.ParseConfig(address)
	if missing, ok := errors.AsType[*fs.PathError](err); ok {
		return Server{}, input.Errorf("--db: the URL names a file that cannot be read: %w", missing)
	} else if err != nil {
		return Server{}, input.Errorf("--db: the URL is malformed, or has a bad port or option, or a PG variable such as PGSERVICE is wrong; %s", form)
	}
	return Server{config: config}, nil
}

// String names the server, without its password.
func (s Server) String() string {
	if s.config == nil {
		return "the private cluster"
	}
	where := url.URL{Scheme: "postgres", User: url.User(s.config.User), Path: "/" + s.config.Database}
	host, port := s.config.Host, strconv.Itoa(int(s.config.Port))
	if strings.HasPrefix(host, "/") {
		where.RawQuery = "host=" + strings.ReplaceAll(url.PathEscape(host), "%2F", "/") + "&port=" + port
	} else {
		where.Host = net.JoinHostPort(host, port)
	}
	return where.String()
}

// Exists is false for a private cluster that no command has made yet.
func (s Server) Exists() bool {
	if s.config != nil {
		return true
	}
	private, err := cluster.In(s.home)
	return err == nil && private.Exists()
}

// Connect opens a connection, starting a private cluster if need be.
func (s Server) Connect(ctx context.Context) (*DB, error) {
	db := &DB{server: s}
	if err := db.connect(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot use %v: %w", s, err), db.Close(ctx))
	}
	return db, nil
}

// Stop stops a private cluster, and reports whether it is now down. If commands
// still use it, the last of them stops it.
func (s Server) Stop(ctx context.Context) (bool, error) {
	if s.config != nil {
		return false, fmt.Errorf("%v is not a private cluster, so Saraband cannot stop it", s)
	}
	private, err := cluster.In(s.home)
	if err != nil {
		return false, err
	}
	return private.Stop(ctx)
}
