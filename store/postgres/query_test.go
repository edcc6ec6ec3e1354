package postgres_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"saraband/internal/input"
	"saraband/store/postgres"
	"saraband/test/pgtest"
	"saraband/test/storetest"
)

func TestQuery(t *testing.T) {
	db := storetest.Connect(t, pgtest.URL(t))
	query := func(q postgres.Query) (string, error) {
		var out strings.Builder
		summary, err := db.Query(t.Context(), q, &out)
		return out.String() + summary, err
	}
	_, err := query(postgres.Query{SQL: "table runs", Format: "table"})
	storetest.WantBadInput(t, err, "saraband db migrate")
	storetest.Load(t, db, "../journal/testdata/v1")

	const odd = `values (e'=1\n\x1b[2J', -1.5::float8, true, '[1]'::jsonb), ('節点', 'NaN', null, null)`
	for _, c := range []struct{ format, sql, want string }{
		{"table", odd, `column1      column2  column3  column4
-----------  -------  -------  -------
=1\n\x1b[2J     -1.5  t        [1]
節点             NaN
(2 rows)
`},
		{"csv", odd, "column1,column2,column3,column4\n\"'=1\n\x1b[2J\",-1.5,t,[1]\n節点,NaN,,\n"},
		{"json", odd, `[
{"column1":"=1\n\u001b[2J","column2":-1.5,"column3":true,"column4":[1]},
{"column1":"節点","column2":"NaN","column3":null,"column4":null}
]
`},
		{"csv", `select ' @x' as "=a", '' as b, 'a;b' as c`, "'=a,b,c\n' @x,\"\",\"a;b\"\n"},
		{"json", "select 1 as x, started_at as x from runs;", "[\n{\"x\":1,\"x_2\":\"2030-01-02T03:04:05.678901Z\"}\n]\n"},
		{"table", "select 1 as n where false", "n\n-\n(0 rows)\n"},
		{"csv", "select 1 as n where false", "n\n"},
		{"json", "select 1 as n where false", "[]\n"},
	} {
		got, err := query(postgres.Query{SQL: c.sql, Format: c.format})
		storetest.Must(t, err)
		storetest.Equal(t, got, c.want)
	}

	for sql, want := range map[string]string{
		"select 'é',\n\t'é', covrage from rounds": "line 2, column 7: column \"covrage\" does not exist\n   'é', covrage from rounds\n        ^\nPerhaps",
		"select 1 +":               "line 1, column 11",
		"select 1/0":               "division by zero",
		"select $1":                "query:",
		"delete from runs":         "--write",
		"commit; delete from runs": "one statement",
		"with gone as (delete from runs returning 1) table gone": "--write",
		"/* all */ copy runs from stdin":                         "--format csv",
		" ; ":                                                    "empty",
	} {
		out, err := query(postgres.Query{SQL: sql, Format: "csv"})
		storetest.WantBadInput(t, err, want)
		storetest.Equal(t, out, "")
	}
	got, err := query(postgres.Query{SQL: "delete from runs", Format: "table", Write: true})
	storetest.Must(t, err)
	storetest.Equal(t, got, "DELETE 1")

	_, err = query(postgres.Query{SQL: "select pg_terminate_backend(pg_backend_pid())", Format: "table"})
	if err == nil || input.IsBad(err) {
		t.Errorf("a lost connection gave %v", err)
	}
}

type closedPipe struct{}

func (closedPipe) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestQueryStreams(t *testing.T) {
	url := pgtest.URL(t)
	for _, format := range []string{"table", "csv", "json"} {
		endless := postgres.Query{SQL: "select generate_series(1, 1e15::bigint)", Format: format}
		if _, err := storetest.Connect(t, url).Query(t.Context(), endless, closedPipe{}); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: %v", format, err)
		}
	}
	var out strings.Builder
	_, err := storetest.Connect(t, url).Query(t.Context(), postgres.Query{SQL: "select generate_series(1, 1002) as n", Format: "table"}, &out)
	storetest.Must(t, err)
	storetest.Equal(t, strings.HasSuffix(out.String(), "\n 999\n1000\n1001\n1002\n(1002 rows)\n"), true)
}

func TestAWriteCompletesWhenItsOutputIsClosed(t *testing.T) {
	url := pgtest.URL(t)
	conn := pgtest.Connect(t, url)
	storetest.Exec(t, conn, "create table numbers as select generate_series(1, 200000) as n")
	change := postgres.Query{SQL: "delete from numbers returning *", Format: "csv", Write: true}
	if _, err := storetest.Connect(t, url).Query(t.Context(), change, closedPipe{}); !errors.Is(err, io.ErrClosedPipe) {
		t.Fatal(err)
	}
	storetest.Equal(t, storetest.Ask(t, conn, "select count(*) from numbers"), "(0)")
}

// interrupter ends a context at the first output.
type interrupter context.CancelFunc

func (interrupt interrupter) Write(text []byte) (int, error) {
	interrupt()
	return len(text), nil
}

func TestCloseWaitsForAnInterruptedStatement(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	const active = "select count(*) from pg_stat_activity where datname = current_database() and query like 'select repeat%' and state = 'active'"
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	slow := postgres.Query{SQL: "select repeat('x', 100000), pg_sleep(600 * (n / 4)) from generate_series(1, 4) n", Format: "csv", Write: true}
	if _, err := db.Query(ctx, slow, interrupter(interrupt)); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	storetest.Must(t, db.Close(ctx))
	storetest.Equal(t, storetest.Ask(t, conn, active), "(0)")
}
