package postgres

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"saraband/internal/input"
	"saraband/store/internal/table"
	"saraband/store/postgres/internal/render"
)

// Query is one SQL statement from a user.
type Query struct {
	SQL    string
	Format string // table, csv or json
	// Write lets the statement change data. Leaving it off guards against
	// mistakes only; use database roles for access control.
	Write bool
}

// COPY uses a protocol of its own, and would hang or print nothing.
var copyStatement = regexp.MustCompile(`(?is)^(\s|;|--[^\n]*\n|/\*.*?\*/)*copy\b`)

// Check validates the query without a database. It returns input errors.
func (q Query) Check() error {
	switch {
	case strings.Trim(q.SQL, "; \t\r\n") == "":
		return input.Errorf(`the query is empty; try "select * from run_lifetimes"`)
	case copyStatement.MatchString(q.SQL):
		return input.Errorf("COPY is not supported here; use a select with --format csv, or psql")
	}
	_, err := render.New(q.Format, io.Discard)
	return err
}

// Query writes a statement's rows to w as they arrive. For a statement without
// rows it returns PostgreSQL's command tag, such as "DELETE 1". An error in the
// statement is an input error.
func (db *DB) Query(ctx context.Context, q Query, w io.Writer) (summary string, err error) {
	if err := q.Check(); err != nil {
		return "", err
	}
	if _, err := db.prepareToRead(ctx); err != nil {
		return "", err
	}
	if !q.Write {
		tx, err := db.conn.BeginTx(ctx, pgx.TxOptions{AccessMode: pgx.ReadOnly})
		if err != nil {
			return "", err
		}
		defer func() { _ = tx.Rollback(ctx) }() // a failure closes the connection, which rolls back too
	}
	summary, err = db.stream(ctx, q, w)
	return summary, explainSQL(q, err)
}

// stream uses the extended protocol, which takes one statement only. So none
// can follow a COMMIT and escape the read-only transaction.
func (db *DB) stream(ctx context.Context, q Query, w io.Writer) (string, error) {
	out, err := render.New(q.Format, w)
	if err != nil {
		return "", err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	result := db.conn.PgConn().ExecParams(ctx, q.SQL, nil, nil, nil, nil)
	columns := table.Each(result.FieldDescriptions(), func(f pgconn.FieldDescription) render.Column {
		return render.Column{Name: f.Name, Type: f.DataTypeOID}
	})
	out.Begin(columns)
	for result.NextRow() {
		if err := out.Row(result.Values()); err != nil {
			// Close reads all the other rows. A write must not be cancelled, so that
			// its effect does not depend on how much of its output is read.
			if !q.Write {
				cancel()
			}
			if _, failure := result.Close(); failure != nil && q.Write {
				return "", failure
			}
			return "", err
		}
	}
	tag, err := result.Close()
	if err != nil || len(columns) == 0 {
		return tag.String(), err
	}
	return "", out.End()
}

// explainSQL turns the server's complaint about a statement into an input error.
func explainSQL(q Query, err error) error {
	pgErr, ok := errors.AsType[*pgconn.PgError](err)
	if !ok || isServerError(pgErr.Code) {
		return err
	}
	text := render.EscapeControls(pgErr.Message)
	if pgErr.Position > 0 {
		text = pointAt(q.SQL, int(pgErr.Position), text)
	}
	for _, more := range []string{pgErr.Detail, pgErr.Hint, hintFor(pgErr, q)} {
		if more != "" {
			text += "\n" + render.EscapeControls(more)
		}
	}
	return input.Errorf("query: %s", text)
}

// isServerError checks the class of an SQLSTATE: connection, resource, operator,
// system and internal errors. The exception is 08P01, which a query with a $1 gives.
func isServerError(code string) bool {
	class := code[:min(2, len(code))]
	return slices.Contains([]string{"08", "53", "57", "58", "XX"}, class) && code != "08P01"
}

func hintFor(pgErr *pgconn.PgError, q Query) string {
	switch {
	case !q.Write && (pgErr.Code == "25006" || pgErr.Code == "25001"):
		return "Queries are read-only unless you add --write."
	case pgErr.Code == "42P01":
		return "The history is in runs, nodes, rounds, node_rounds, events and detections, and in the views " +
			"run_lifetimes, node_lives and policy_lifetimes; `saraband db migrate` makes them in a new database."
	case strings.Contains(pgErr.Message, "multiple commands"):
		return "Give one statement at a time."
	}
	return ""
}

// pointAt shows a message with its line of SQL and a caret at the position.
// PostgreSQL counts positions in characters, from 1.
func pointAt(sql string, position int, message string) string {
	characters := []rune(sql)
	split := min(position-1, len(characters))
	lines := strings.Split(string(characters[:split]), "\n")
	before := lines[len(lines)-1]
	after, _, _ := strings.Cut(string(characters[split:]), "\n")
	shown := func(s string) string { return render.EscapeControls(strings.ReplaceAll(s, "\t", " ")) }
	return fmt.Sprintf("line %d, column %d: %s\n  %s\n  %*s^",
		len(lines), len([]rune(before))+1, message, shown(before+after), render.Width(shown(before)), "")
}
