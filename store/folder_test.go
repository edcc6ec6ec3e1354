package store_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store"
)

func readCSV(t *testing.T, dir, name string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(readFile(t, dir, name))).ReadAll()
	must(t, err)
	return rows
}

func TestNodeRoundsReadBackExactly(t *testing.T) {
	_, rounds := sample()
	rows := readCSV(t, writeSample(t), "node_rounds.csv")
	equal(t, strings.Join(rows[0], ","), "round,node,x,y,state,radius,min_radius,offered_radius,energy_mah,energy_measured")
	got := make([][]history.NodeRound, len(rounds))
	for _, row := range rows[1:] {
		number := func(i int) geom.Metres {
			value, err := strconv.ParseFloat(row[i], 64)
			must(t, err)
			return geom.Metres(value)
		}
		if strings.ContainsAny(row[1][:1], "=+-@") {
			t.Errorf("a spreadsheet would run %q", row[1])
		}
		k := int(number(0)) - 1
		got[k] = append(got[k], history.NodeRound{
			Node: field.NodeID(strings.TrimPrefix(row[1], "'")), Position: geom.Point{X: number(2), Y: number(3)},
			State: history.State(row[4]), Radius: number(5), MinRadius: number(6), OfferedRadius: number(7),
			Charge: energy.MilliampHours(number(8)),
		})
	}
	for k, round := range rounds {
		equal(t, got[k], round.Nodes)
	}
}

func TestRoundsAndEvents(t *testing.T) {
	dir := writeSample(t)
	equal(t, string(readFile(t, dir, "rounds.csv")), `round,coverage,max_coverage,awake,asleep,dead,iterations,messages,plan_ms,lost,day
1,1,1,5,0,0,7,90,1.5,0,0
2,0.9499999999,1,4,1,0,7,91,1.5,0,0.5
3,0.9499,1,3,0,1,7,92,1.5,1,1
4,0.84,1,5,1,0,7,93,1.5,0,1.5
`)
	equal(t, string(readFile(t, dir, "events.csv")), `round,seq,kind,node,detail
3,1,node_died,'=cmd(),
3,2,plan_mended,,"'+2 nodes, grown"
`)
}

func TestSummary(t *testing.T) {
	check := func(dir string, want map[string]any) {
		t.Helper()
		var got map[string]any
		must(t, json.Unmarshal(readFile(t, dir, "summary.json"), &got))
		for key, value := range want {
			equal(t, got[key], value)
		}
	}
	run, _ := sample()
	_, dir := create(t, run)
	check(dir, map[string]any{"format_version": 1.0, "status": "running", "run_id": "0123456789abcdef", "nodes": 5.0, "rounds": 0.0})
	check(writeSample(t), map[string]any{
		"status": "finished", "reason": "below the target", "policy": "sara", "rounds": 4.0, "coverage_target": 0.85,
		"lifetime_days": map[string]any{"0.8": nil, "0.85": 1.5, "0.9": 1.5, "0.95": 1.0, "0.99": 0.5},
	})
}

func TestNothingIsOverwritten(t *testing.T) {
	run, _ := sample()
	extra := store.File{Name: "run.yaml", Data: []byte("seed: 1\n")}
	for _, name := range []string{"journal", "summary.json", "rounds.csv", "node_rounds.csv", "events.csv", "run.yaml"} {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o600))
		_, err := store.CreateFolder(dir, run, extra)
		wantBadInput(t, err, "--out")
		left, err := os.ReadDir(dir)
		must(t, err)
		equal(t, len(left), 1)
		equal(t, string(readFile(t, dir, name)), "mine")

		_, err = store.CreateFolder(filepath.Join(dir, name), run)
		wantBadInput(t, err, "cannot make the folder")
	}
}

func TestOneOfManyWinsAFolder(t *testing.T) {
	run, _ := sample()
	dir := filepath.Join(t.TempDir(), "new", "deep")
	var winners atomic.Int32
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			folder, err := store.CreateFolder(dir, run, store.File{Name: "run.yaml", Data: []byte("seed: 1\n")})
			if err == nil {
				winners.Add(1)
				err = folder.Finish(finished)
			}
			if err != nil && !input.IsBad(err) {
				t.Error(err)
			}
		})
	}
	group.Wait()
	equal(t, winners.Load(), 1)
	equal(t, string(readFile(t, dir, "run.yaml")), "seed: 1\n")
}

func TestFolderIsLockedWhileOpen(t *testing.T) {
	run, _ := sample()
	folder, dir := create(t, run)
	journal, err := os.Open(filepath.Join(dir, "journal"))
	must(t, err)
	defer journal.Close()
	lock := func() error { return syscall.Flock(int(journal.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) }
	equal(t, errors.Is(lock(), syscall.EWOULDBLOCK), true)
	must(t, folder.Finish(finished))
	must(t, lock())
}

func TestAppendKeepsNothingOfItsRound(t *testing.T) {
	run, next := synthetic("a", 50)
	folder, dir := create(t, run)
	for range 5 {
		must(t, folder.Append(next()))
	}
	got, err := read(dir)
	must(t, err)
	_, again := synthetic("a", 50)
	for k := range 5 {
		equal(t, got.Rounds[k], *again())
	}
}

func TestFailedAppendLeavesWholeRounds(t *testing.T) {
	for name, fail := range map[string]func(*store.Folder, *history.Round) error{
		"gap": func(f *store.Folder, r *history.Round) error {
			r.Number++
			return f.Append(r)
		},
		"unknown state": func(f *store.Folder, r *history.Round) error {
			r.Nodes[0].State = "dozing"
			return f.Append(r)
		},
		"no room": func(f *store.Folder, r *history.Round) error {
			var limit syscall.Rlimit
			must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
			defer func() { must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit)) }()
			must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 4 << 20, Max: limit.Max}))
			r.Events = []history.Event{{Detail: strings.Repeat("x", 5<<20)}}
			return f.Append(r)
		},
	} {
		t.Run(name, func(t *testing.T) {
			run, rounds := sample()
			_, good := sample()
			folder, dir := create(t, run)
			must(t, folder.Append(&rounds[0]))
			if fail(folder, &rounds[1]) == nil || folder.Append(&good[1]) == nil {
				t.Fatal("a round was taken at or after the fault")
			}
			end := history.End{Status: history.Failed, At: epoch}
			must(t, folder.Finish(end))
			got, err := read(dir)
			must(t, err)
			equal(t, got, contents{Run: run, Rounds: good[:1], End: end})
			equal(t, len(readCSV(t, dir, "rounds.csv")), 2)
		})
	}
}
