package postgres_test

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"

	"saraband/field/history"
	"saraband/store/postgres"
	"saraband/test/pgtest"
	"saraband/test/storetest"
)

func TestLoadedRun(t *testing.T) {
	url, dir := pgtest.URL(t), storetest.WriteSample(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	run, rounds := storetest.Sample()
	storetest.Equal(t, storetest.Load(t, db, dir), postgres.Loaded{Run: run.ID, Rounds: 4, Added: 4})
	storetest.Equal(t, storetest.Load(t, db, dir), postgres.Loaded{Run: run.ID, Rounds: 4})

	t.Run("node rows are exact", func(t *testing.T) {
		for _, round := range rounds {
			rows, _ := conn.Query(t.Context(), `select node, x, y, state, radius, min_radius, offered_radius, energy_mah
				from node_rounds where round = $1 order by node`, round.Number)
			got, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (n history.NodeRound, err error) {
				err = row.Scan(&n.Node, &n.Position.X, &n.Position.Y, &n.State, &n.Radius, &n.MinRadius, &n.OfferedRadius, &n.Charge)
				return n, err
			})
			storetest.Must(t, err)
			storetest.Equal(t, got, round.Nodes)
		}
	})
	t.Run("tables agree with the files", func(t *testing.T) {
		for _, table := range []string{"rounds", "events", "node_rounds"} {
			file := storetest.ReadCSV(t, dir, table+".csv")
			var out strings.Builder
			sql := "select " + strings.Join(file[0], ",") + " from " + table + " order by 1, 2"
			_, err := db.Query(t.Context(), postgres.Query{SQL: sql, Format: "csv"}, &out)
			storetest.Must(t, err)
			// PostgreSQL turns to exponents sooner, and tells empty text from null.
			same := strings.NewReplacer("-1.2345678901234567e-06", "-0.0000012345678901234567", ",\"\"\n", ",\n", ",f\n", ",false\n")
			storetest.Equal(t, same.Replace(out.String()), string(storetest.ReadFile(t, dir, table+".csv")))
		}
	})
	t.Run("run and nodes", func(t *testing.T) {
		storetest.Equal(t, storetest.Ask(t, conn, `select name, mode, seed, interval, nodes, rounds, status, reason, settings->>'policy',
			area->0->2->0, area_m2, ended_at - started_at from runs`),
			`("Robert'); drop table runs;--",sim,-9223372036854775808,12:00:00,5,4,finished,"below the target",sara,20,200,01:00:00)`)
		storetest.Equal(t, storetest.Ask(t, conn, "select * from nodes where node = '007'"),
			"(0123456789abcdef,007,0.3333333333333333,-4649776.22482,adjustable,mote,2,6,1800,1840,0.125,0.5,3,0.01,1e-07,,0,0,0,0,0)")
	})
	t.Run("lifetimes", func(t *testing.T) {
		storetest.Equal(t, storetest.Ask(t, conn, "select days_99, days_95, days_90, days_80, days_target from run_lifetimes"), "(0.5,1,1.5,,1.5)")
	})
	t.Run("every column states its unit", func(t *testing.T) {
		const columns = `from pg_attribute join pg_class c on c.oid = attrelid
			where relnamespace = 'public'::regnamespace and relkind in ('r', 'v') and attnum > 0 and relname <> 'saraband_schema'`
		storetest.Equal(t, storetest.Ask(t, conn, "select distinct relname "+columns+" order by 1"),
			"(beams) (detections) (events) (gaps) (intrusions) (node_lives) (node_rounds) (node_tallies) (nodes) (policy_lifetimes) (rounds)"+
				" (run_intrusions) (run_lifetimes) (runs) (sweep_lifetimes) (sweep_runs) (sweep_series) (sweeps) (walls)")
		storetest.Equal(t, storetest.Ask(t, conn, "select relname, attname "+columns+` and coalesce(col_description(c.oid, attnum), '') !~ '\(.+\)\.$'`), "")
	})
	t.Run("deleting a run takes its rows, and only those", func(t *testing.T) {
		other := run
		other.ID = "fedcba9876543210"
		storetest.Load(t, db, storetest.Write(t, other, rounds))
		storetest.Exec(t, conn, "delete from runs where run_id = '0123456789abcdef'")
		for _, table := range []string{"nodes", "rounds", "node_rounds", "node_tallies", "events"} {
			storetest.Equal(t, storetest.Ask(t, conn, "select distinct run_id from "+table), "(fedcba9876543210)")
		}
	})
	t.Run("a newer schema is refused", func(t *testing.T) {
		storetest.Exec(t, conn, "update saraband_schema set version = 999")
		if _, err := db.Load(t.Context(), dir); err == nil || !strings.Contains(err.Error(), "use a newer Saraband") {
			t.Fatal(err)
		}
	})
}

func TestLoadOfPartsOfAJournal(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	p := storetest.Split(storetest.ReadFile(t, "../journal/testdata/v1", "journal"))
	folderOf := func(parts ...[]byte) string { return storetest.PutJournal(t, t.TempDir(), slices.Concat(parts...)) }
	const state = "select status, rounds, (select count(*) from node_rounds) from runs"

	endedEarly := folderOf(p[0], p[1], p[2], p[6])
	storetest.Load(t, db, endedEarly)
	storetest.Equal(t, storetest.Ask(t, conn, state), "(finished,1,5)")

	// The run is resumed, and an older copy of its folder does not end it again.
	storetest.Equal(t, storetest.Load(t, db, folderOf(p[0], p[1], p[2], p[6], p[3], p[4][:40])).Torn, 40)
	storetest.Load(t, db, endedEarly)
	storetest.Equal(t, storetest.Ask(t, conn, state), "(running,2,10)")

	// A round that fails at its last step leaves nothing.
	storetest.Exec(t, conn, "alter table events add constraint refuse check (false)")
	if _, err := db.Load(t.Context(), "../journal/testdata/v1"); err == nil {
		t.Fatal("the events were taken")
	}
	storetest.Equal(t, storetest.Ask(t, conn, state), "(running,2,10)")
	storetest.Exec(t, conn, "alter table events drop constraint refuse")
	storetest.Equal(t, storetest.Load(t, db, "../journal/testdata/v1").Added, 2)
	storetest.Equal(t, storetest.Ask(t, conn, state), "(finished,4,21)")
}

func TestManyMigrateAndLoadAtOnce(t *testing.T) {
	url := pgtest.URL(t)
	run, next := storetest.Synthetic("a", 20)
	folder, dir := storetest.Create(t, run)
	for range 30 {
		storetest.Must(t, folder.Append(next()))
	}
	var added atomic.Int64
	var group sync.WaitGroup
	for _, db := range []*postgres.DB{storetest.Connect(t, url), storetest.Connect(t, url), storetest.Connect(t, url), storetest.Connect(t, url)} {
		group.Go(func() {
			loaded, err := db.Load(t.Context(), dir)
			added.Add(int64(loaded.Added))
			if err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	storetest.Equal(t, added.Load(), 30)
	storetest.Equal(t, storetest.Ask(t, pgtest.Connect(t, url), "select count(*), count(distinct (round, node)) from node_rounds"), "(600,600)")
}

func TestLoadTakesAnyBytesAndNoNodes(t *testing.T) {
	url := pgtest.URL(t)
	run := history.Run{ID: "a", Name: "x\x00\xff", Settings: []byte(`{"k":"\u0000 \\u0000"}`)}
	storetest.Load(t, storetest.Connect(t, url), storetest.Write(t, run, []history.Round{{Number: 1, Events: []history.Event{{Detail: "é\xc3"}}}}))
	storetest.Equal(t, storetest.Ask(t, pgtest.Connect(t, url),
		`select name = 'x\x00\xff', settings->>'k' = '\x00 \u0000', detail = 'é\xc3', area from runs join events using (run_id)`),
		"(t,t,t,[])")
}

func TestAddressesNeverShowPasswords(t *testing.T) {
	for _, bad := range []string{
		"hunter2", "mysql://u:hunter2@h/d?a=b", "postgres://u:hunter2@h:port/d", "postgres://u:a@hunter2@h/d",
		"postgres://u:12/hunter2@h/d", "postgres://u:hunter2%zz@h/d", "postgres://u:hunter2@h/d?sslmode=perhaps",
		"host=h password='hunter2", "postgres://u:hunter2@h/d?sslmode=verify-full&sslrootcert=testdata/absent",
	} {
		_, err := postgres.ParseServer(bad)
		storetest.WantBadInput(t, err, "--db")
		if strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: %v", bad, err)
		}
	}
	storetest.Equal(t, storetest.Parse(t, "postgres://u:hunter2@[::1]:6/d").String(), "postgres://u@[::1]:6/d")
	_, err := storetest.Parse(t, "user=u password=hunter2 host="+t.TempDir()).Connect(t.Context())
	if err == nil || strings.Contains(err.Error(), "hunter2") {
		t.Error(err)
	}
}
