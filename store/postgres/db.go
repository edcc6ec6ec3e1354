package postgres

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"saraband/internal/hostname"
	"saraband/store/postgres/internal/cluster"
)

const (
	connectTimeout = 10 * time.Second // unless the URL sets one
	cancelTimeout  = 2 * time.Second  // for the server to receive the cancellation of a statement
)

// privateOptions override the user's PG variables, which are meant for some other
// server and could require TLS or authentication that a local socket does not offer.
const privateOptions = "&sslmode=disable&sslcertmode=allow&channel_binding=disable&require_auth=" +
	"&min_protocol_version=3.0&max_protocol_version=3.0&target_session_attrs=any&connect_timeout=0&options="

// DB is one connection to the history in PostgreSQL. It is not safe for concurrent
// use. Once a context has ended in the middle of a call, only Close can be used.
type DB struct {
	server Server
	lease  *cluster.Lease // nil unless the server is private
	conn   *pgx.Conn
}

func (db *DB) connect(ctx context.Context) (err error) {
	config := db.server.config
	if config == nil {
		if config, err = db.startPrivate(ctx); err != nil {
			return err
		}
	}
	config = config.Copy()
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTimeout)
	config.RuntimeParams["application_name"] = cmp.Or(config.RuntimeParams["application_name"], "saraband")
	config.RuntimeParams["client_encoding"] = "UTF8"
	config.LookupFunc = hostname.Lookup
	// A pooler may give each transaction another session, so nothing here may outlive one: no named
	// statement, session lock or SET without LOCAL.
	if config.DefaultQueryExecMode == pgx.QueryExecModeCacheStatement {
		config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	}
	db.conn, err = pgx.ConnectConfig(ctx, config)
	return err
}

func (db *DB) startPrivate(ctx context.Context) (*pgx.ConnConfig, error) {
	private, err := cluster.In(db.server.home)
	if err != nil {
		return nil, err
	}
	if db.lease, err = private.Acquire(ctx); err != nil {
		return nil, err
	}
	config, err := pgx.ParseConfig(db.lease.URL + privateOptions)
	if err != nil { // no URL can switch PGSERVICE off
		return nil, errors.New("the service that PGSERVICE names cannot be read; fix or unset it")
	}
	return config, nil
}

// URL returns an address for other clients, without any password.
func (db *DB) URL() string {
	if db.lease != nil {
		return db.lease.URL
	}
	return db.server.String()
}

// KeepRunning leaves a private cluster running until [Server.Stop]. For any
// other server it does nothing.
func (db *DB) KeepRunning() error {
	if db.lease == nil {
		return nil
	}
	return db.lease.Keep()
}

// Close disconnects, and stops a private cluster that nobody else uses. It does
// so even if ctx is done.
func (db *DB) Close(ctx context.Context) error {
	if db.conn != nil {
		_ = db.conn.Close(ctx) // the socket closes even if this fails
		// pgx cancels an interrupted statement in the background. If the process
		// ended first, the server would carry the statement out.
		select {
		case <-db.conn.PgConn().CleanupDone():
		case <-time.After(cancelTimeout):
		}
	}
	if db.lease == nil {
		return nil
	}
	lease := db.lease
	db.lease = nil
	return lease.Release(ctx)
}
