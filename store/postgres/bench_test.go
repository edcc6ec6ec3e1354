package postgres_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"saraband/field/history"
	"saraband/store/postgres"
	"saraband/test/pgtest"
	"saraband/test/storetest"
)

// compare times two ways to store each round, turn about.
func compare(b *testing.B, next func() *history.Round, ours, plain func(*history.Round) error) {
	var spent [2]time.Duration
	for b.Loop() {
		round := next()
		for i, way := range []func(*history.Round) error{ours, plain} {
			start := time.Now()
			storetest.Must(b, way(round))
			spent[i] += time.Since(start)
		}
	}
	b.ReportMetric(float64(spent[0])/float64(b.N), "ns/op")
	b.ReportMetric(float64(spent[1])/float64(b.N), "plain-ns/op")
	b.ReportMetric(float64(spent[0])/float64(spent[1]), "x-plain")
}

// The baseline writes and syncs as many bytes as the round's record has.
func BenchmarkAppend(b *testing.B) {
	for _, nodes := range []int{1000, 100_000} {
		b.Run(fmt.Sprint(nodes), func(b *testing.B) {
			run, next := storetest.Synthetic("a", nodes)
			folder, dir := storetest.Create(b, run)
			storetest.Must(b, folder.Append(next()))
			before := len(storetest.ReadFile(b, dir, "journal"))
			storetest.Must(b, folder.Append(next()))
			record := storetest.ReadFile(b, dir, "journal")[before:]
			plain, err := os.Create(filepath.Join(dir, "plain"))
			storetest.Must(b, err)
			defer plain.Close()
			compare(b, next, folder.Append, func(*history.Round) error {
				_, err := plain.Write(record)
				storetest.Must(b, err)
				return plain.Sync()
			})
			b.ReportMetric(float64(len(record))/float64(nodes), "journal-B/row")
		})
	}
}

// The baseline is pgx's COPY of the same node rows into a table with no index.
func BenchmarkStoreRound(b *testing.B) {
	for _, nodes := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(nodes), func(b *testing.B) {
			url := pgtest.URL(b)
			db, conn := storetest.Connect(b, url), pgtest.Connect(b, url)
			run, next := storetest.Synthetic("0123456789abcdef", nodes)
			_, dir := storetest.Create(b, run)
			storetest.Load(b, db, dir)
			storetest.Exec(b, conn, "create table plain (like node_rounds including defaults)")
			columns := strings.Fields("run_id round node x y state radius min_radius offered_radius energy_mah")
			storer := postgres.NewStorer(db, run)
			compare(b, next, func(r *history.Round) error { return storer.Round(b.Context(), r) }, func(r *history.Round) error {
				_, err := conn.CopyFrom(b.Context(), pgx.Identifier{"plain"}, columns, pgx.CopyFromSlice(nodes, func(i int) ([]any, error) {
					n := r.Nodes[i]
					return []any{
						string(run.ID), r.Number, string(n.Node), float64(n.Position.X), float64(n.Position.Y), string(n.State),
						float64(n.Radius), float64(n.MinRadius), float64(n.OfferedRadius), float64(n.Charge),
					}, nil
				}))
				return err
			})
		})
	}
}
