package postgres_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"saraband/field/history"
	"saraband/store/postgres"
	"saraband/test/pgtest"
	"saraband/test/storetest"
)

// BenchmarkQuestions times the queries of docs/sql.md, which describes the database.
func BenchmarkQuestions(b *testing.B) {
	home := os.Getenv("SARABAND_BENCH_HOME")
	if home == "" {
		home = pgtest.Home(b)
	}
	db, err := postgres.PrivateServer(home).Connect(b.Context())
	storetest.Must(b, err)
	b.Cleanup(func() { storetest.Must(b, db.Close(context.Background())) })
	_, err = db.Migrate(b.Context())
	storetest.Must(b, err)
	conn := pgtest.Connect(b, db.URL())
	const size = "select count(*), sum(awake + asleep + dead + lost) from rounds"
	if full := "(10219,10219000)"; storetest.Ask(b, conn, size) != full {
		storetest.Equal(b, storetest.Ask(b, conn, size), "(0,)") // name an empty folder
		fillWithRuns(b, db)
		storetest.Equal(b, storetest.Ask(b, conn, size), full)
	}

	for _, q := range questions(b) {
		// Among 1,000 nodes the ids have one more digit.
		query := postgres.Query{SQL: strings.ReplaceAll(q.sql, "n007", "n0007"), Format: "table"}
		b.Run(q.title, func(b *testing.B) {
			var worst time.Duration
			for b.Loop() {
				start := time.Now()
				_, err := db.Query(b.Context(), query, io.Discard)
				storetest.Must(b, err)
				worst = max(worst, time.Since(start))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N), "mean-ms")
			b.ReportMetric(worst.Seconds()*1000, "worst-ms")
			if storetest.Ask(b, conn, query.SQL) == "" {
				b.Fatal("the query has no rows, so its time means nothing")
			}
		})
	}
}

// fillWithRuns stores three simulated runs, the first of them 32 times.
func fillWithRuns(b *testing.B, db *postgres.DB) {
	const paper = "\narea: 80x80\ncoverage_target: 0.1\nnodes: {generate: {count: 1000, classes: [{share: 0.7, class: adjustable}, {share: 0.3, class: fixed, max_radius: 3}]}}"
	stored := 0
	for _, kind := range []struct {
		text   string
		copies int
	}{
		{"name: calm\nrounds: 300", 32},
		{"name: held\nrounds: 300\npolicy: hold", 1},
		{"name: stormy\nrounds: 319\npace: 24h" + storm, 1},
	} {
		s := readAll(b, storetest.JournalOf(b, simulate(b, kind.text+paper)))
		s.markGap()
		for range kind.copies {
			stored++
			s.Run.ID, s.Run.StartedAt = history.RunID(fmt.Sprintf("%016x", stored)), time.Now()
			_, dir := storetest.Create(b, s.Run)
			storetest.Load(b, db, dir)
			storer := postgres.NewStorer(db, s.Run)
			for i := range s.Rounds {
				storetest.Must(b, storer.Round(b.Context(), &s.Rounds[i]))
			}
			if s.Run.Name != "stormy" {
				storetest.Must(b, storer.End(b.Context(), &s.Rounds[len(s.Rounds)-1], s.End))
			}
		}
	}
}
