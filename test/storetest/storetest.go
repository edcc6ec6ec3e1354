// Package storetest holds the sample runs and the checks that the tests of the
// store's packages share.
package storetest

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/csv"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/jackc/pgx/v5"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/journal"
	"saraband/store/postgres"
)

// The start and the end of the sample.
var (
	Epoch    = time.Date(2030, 1, 2, 3, 4, 5, 678_901_000, time.UTC)
	Finished = history.End{Status: history.Finished, Reason: "below the target", At: Epoch.Add(time.Hour)}
)

// Sample returns a small run with awkward ids and floats. The golden journal
// holds it, so its values must not change.
func Sample() (history.Run, []history.Round) {
	run := history.Run{
		ID: "0123456789abcdef", Name: "Robert'); drop table runs;--", Mode: history.InMemory, Policy: "sara",
		Seed: math.MinInt64, CoverageTarget: 0.85, Interval: 12 * time.Hour, Area: geom.Rectangle(20, 10),
		Settings: []byte(`{"policy":"sara"}`), Version: "1.0.0", StartedAt: Epoch,
	}
	for i, id := range []field.NodeID{"'quoted", "007", "=cmd()", "a,\"b\"\nc", "nœud"} {
		run.Nodes = append(run.Nodes, field.Node{
			ID: id, Position: geom.Point{X: geom.Metres(i) / 3, Y: -4649776.22482}, Class: field.Adjustable, Device: "mote",
			MinRadius: 2, MaxRadius: 6, Charge: 1800, Capacity: 1840,
			Model: energy.Model{A: 0.125, B: 0.5, C: 3, Sleep: 0.01, PerMessage: 1e-7},
		})
	}
	var rounds []history.Round
	for k, coverage := range []float64{1, 0.95 - 1e-10, 0.9499, 0.84} {
		r := history.Round{
			Number: k + 1, Start: time.Duration(k) * run.Interval, At: Epoch.Add(time.Duration(k) * time.Second),
			Coverage: coverage, MaxCoverage: 1, Iterations: 7, Steps: 20 * k, StoodIn: k, Messages: 90 + k, PlanTime: 1500 * time.Microsecond,
		}
		for i, n := range run.Nodes {
			r.Nodes = append(r.Nodes, history.NodeRound{
				Node: n.ID, Position: n.Position, State: history.Awake, Radius: 2 + geom.Metres(i+k)/7,
				MinRadius: 2, OfferedRadius: 6, Charge: energy.MilliampHours(1800) / energy.MilliampHours(1+k*i),
			})
		}
		rounds = append(rounds, r)
	}
	rounds[1].Nodes[0].State, rounds[1].Nodes[0].Radius = history.Asleep, 0
	rounds[2].Nodes[1].Position.X = -1.2345678901234567e-6 // it moves, and moves back
	rounds[2].Nodes[2].State, rounds[2].Nodes[2].Charge = history.Dead, 5e-324
	rounds[2].Nodes[3].State = history.Lost
	rounds[2].Events = []history.Event{{Kind: history.NodeDied, Node: "=cmd()"}, {Kind: history.PlanMended, Detail: "+2 nodes, grown"}}
	rounds[3].Nodes = slices.Insert(rounds[3].Nodes, 1, history.NodeRound{Node: "-joins", State: history.Asleep})
	return run, rounds
}

// Sunny returns the sample with a panel on its third node, which powers off. That node
// fills its battery, runs flat, and comes back with the sun.
func Sunny() (history.Run, []history.Round) {
	run, rounds := Sample()
	node := &run.Nodes[2]
	node.Panel, node.Model.Off, node.Model.Boot, node.Model.Lead = 2.5, 0.001, 1.5, 90
	rounds[3].Nodes = slices.Delete(rounds[3].Nodes, 1, 2)
	for k, balance := range []energy.Balance{
		{Charge: 1800},
		{Charge: 1840, Books: energy.Books{Harvested: 500, Spent: 400, Spilled: 60}},
		{Charge: 0, Books: energy.Books{Harvested: 510, Spent: 2250, Spilled: 60}},
		{Charge: 100, Books: energy.Books{Harvested: 620, Spent: 2260, Spilled: 60}},
	} {
		rounds[k].Nodes[2].Charge, rounds[k].Nodes[2].Books = balance.Charge, balance.Books
	}
	last := &rounds[3].Nodes[2]
	last.State, last.Radius, last.Skips = history.Asleep, 0, 3
	return run, rounds
}

// Synthetic returns a run, and a function that makes its next round in place. A
// third of the nodes are awake, with a new radius and charge each round.
func Synthetic(id history.RunID, nodes int) (history.Run, func() *history.Round) {
	random := rand.New(rand.NewPCG(1, 2))
	run, _ := Sample()
	run.ID, run.Nodes = id, nil
	var r history.Round
	for i := range nodes {
		n := field.Node{ID: field.NodeID(fmt.Sprintf("n%06d", i)), Position: geom.Point{X: geom.Metres(random.Float64()), Y: geom.Metres(random.Float64())}}
		run.Nodes = append(run.Nodes, n)
		r.Nodes = append(r.Nodes, history.NodeRound{Node: n.ID, Position: n.Position, MinRadius: 2, OfferedRadius: 6, Charge: 1840})
	}
	return run, func() *history.Round {
		r.Number, r.Start, r.Coverage = r.Number+1, time.Duration(r.Number)*run.Interval, 1-float64(r.Number)/1000
		for i := range r.Nodes {
			n := &r.Nodes[i]
			n.State, n.Radius = history.Asleep, 0
			if random.IntN(3) == 0 {
				n.State, n.Radius = history.Awake, geom.Metres(2+4*random.Float64())
				n.Charge -= energy.MilliampHours(n.Radius)
			}
		}
		return &r
	}
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Equal ends the test unless the two are equal.
func Equal[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmp.Comparer(func(a, b geom.Beams) bool { return a == b })); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
}

// WantBadInput requires an input error that contains text.
func WantBadInput(t testing.TB, err error, text string) {
	t.Helper()
	if !input.IsBad(err) || !strings.Contains(err.Error(), text) {
		t.Fatalf("got %v, want an input error with %q", err, text)
	}
}

// Create starts a run in a new folder.
func Create(t testing.TB, run history.Run) (*journal.Folder, string) {
	t.Helper()
	dir := t.TempDir()
	folder, err := journal.CreateFolder(dir, run)
	Must(t, err)
	t.Cleanup(func() { Must(t, folder.Close()) })
	return folder, dir
}

// Write stores a finished run, and returns its folder.
func Write(t testing.TB, run history.Run, rounds []history.Round) string {
	t.Helper()
	folder, dir := Create(t, run)
	for i := range rounds {
		Must(t, folder.Append(&rounds[i]))
	}
	Must(t, folder.Finish(Finished))
	return dir
}

// WriteSample stores the [Sample].
func WriteSample(t testing.TB) string {
	t.Helper()
	run, rounds := Sample()
	return Write(t, run, rounds)
}

// ReadFile returns a file of a run.
func ReadFile(t testing.TB, dir, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	Must(t, err)
	return data
}

// PutJournal writes data as the journal in dir, and returns dir.
func PutJournal(t testing.TB, dir string, data []byte) string {
	t.Helper()
	Must(t, os.WriteFile(filepath.Join(dir, "journal"), data, 0o600))
	return dir
}

// WriteRich stores the sample with a frame, a node that joins, and detections, one of them twice.
func WriteRich(t *testing.T) string {
	t.Helper()
	run, rounds := Sample()
	run.Frame = &geo.Frame{Origin: geo.LatLon{Lat: -33.5, Lon: 151.25}}
	rounds[3].Joined = []field.Node{{ID: "-joins", Class: field.Fixed, MaxRadius: 3}}
	rounds[3].Start, rounds[3].Nodes[0].Measured = 900*24*time.Hour+1234567*time.Microsecond, true
	folder, dir := Create(t, run)
	for i := range rounds {
		Must(t, folder.Append(&rounds[i]))
	}
	echo := history.Detection{Node: "=cmd()", Seq: 1 << 40, Round: 4, Sonar: 2, Distance: 1.25, At: Epoch}
	Must(t, folder.AppendDetections([]history.Detection{echo, echo}))
	Must(t, folder.Finish(Finished))
	return dir
}

// Parse returns the server at url.
func Parse(t testing.TB, url string) postgres.Server {
	t.Helper()
	server, err := postgres.ParseServer(url)
	Must(t, err)
	return server
}

// Connect opens a database for the length of the test.
func Connect(t testing.TB, url string) *postgres.DB {
	t.Helper()
	db, err := Parse(t, url).Connect(t.Context())
	Must(t, err)
	t.Cleanup(func() { Must(t, db.Close(context.Background())) })
	return db
}

// Load loads the run in dir.
func Load(t testing.TB, db *postgres.DB, dir string) postgres.Loaded {
	t.Helper()
	loaded, err := db.Load(t.Context(), dir)
	Must(t, err)
	return loaded
}

// Exec runs a statement.
func Exec(t testing.TB, conn *pgx.Conn, sql string) {
	t.Helper()
	_, err := conn.Exec(t.Context(), sql)
	Must(t, err)
}

// Ask returns a query's rows in PostgreSQL's notation: (a,b) (c,d).
func Ask(t testing.TB, conn *pgx.Conn, sql string) (rows string) {
	t.Helper()
	Must(t, conn.QueryRow(t.Context(), "select coalesce(string_agg(q::text, ' '), '') from ("+sql+") q").Scan(&rows))
	return rows
}

// JournalOf opens the journal in dir for the length of the test.
func JournalOf(t testing.TB, dir string) *journal.Reader {
	t.Helper()
	reader, err := journal.Open(dir)
	Must(t, err)
	t.Cleanup(func() { Must(t, reader.Close()) })
	return reader
}

// ReadCSV returns the rows of a CSV file of a run.
func ReadCSV(t *testing.T, dir, name string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(ReadFile(t, dir, name))).ReadAll()
	Must(t, err)
	return rows
}

// Frame makes a journal's record of a payload. It follows the documented format, apart from the product's code.
func Frame(payload []byte) []byte {
	table := crc32.MakeTable(crc32.Castagnoli)
	head := binary.LittleEndian.AppendUint32(nil, uint32(len(payload)))
	head = binary.LittleEndian.AppendUint32(head, crc32.Checksum(payload, table))
	return append(binary.LittleEndian.AppendUint32(head, crc32.Checksum(head, table)), payload...)
}

// Split returns the preamble of a journal, and then each frame.
func Split(data []byte) [][]byte {
	const preambleSize = len("saraband-journal") + 4
	parts := [][]byte{data[:preambleSize]}
	for rest := data[preambleSize:]; len(rest) > 0; {
		size := 12 + binary.LittleEndian.Uint32(rest)
		parts, rest = append(parts, rest[:size]), rest[size:]
	}
	return parts
}
