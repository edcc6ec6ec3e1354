package journal_test

import (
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
	"saraband/store/journal"
	"saraband/test/storetest"
)

func TestNodeRoundsReadBackExactly(t *testing.T) {
	_, rounds := storetest.Sample()
	rows := storetest.ReadCSV(t, storetest.WriteSample(t), "node_rounds.csv")
	storetest.Equal(t, strings.Join(rows[0], ","), "round,node,x,y,state,radius,min_radius,offered_radius,energy_mah,energy_measured")
	got := make([][]history.NodeRound, len(rounds))
	for _, row := range rows[1:] {
		number := func(i int) geom.Metres {
			value, err := strconv.ParseFloat(row[i], 64)
			storetest.Must(t, err)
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
		storetest.Equal(t, got[k], round.Nodes)
	}
}

func TestRoundsAndEvents(t *testing.T) {
	dir := storetest.WriteSample(t)
	storetest.Equal(t, string(storetest.ReadFile(t, dir, "rounds.csv")), `round,coverage,max_coverage,awake,asleep,dead,iterations,messages,plan_ms,lost,day,gap,basis,steps,stood_in
1,1,1,5,0,0,7,90,1.5,0,0,,,,
2,0.9499999999,1,4,1,0,7,91,1.5,0,0.5,,,20,1
3,0.9499,1,3,0,1,7,92,1.5,1,1,,,40,2
4,0.84,1,5,1,0,7,93,1.5,0,1.5,,,60,3
`)
	storetest.Equal(t, string(storetest.ReadFile(t, dir, "events.csv")), `round,seq,kind,node,detail
3,1,node_died,'=cmd(),
3,2,plan_mended,,"'+2 nodes, grown"
`)
}

func TestSummary(t *testing.T) {
	check := func(dir string, want map[string]any) {
		t.Helper()
		var got map[string]any
		storetest.Must(t, json.Unmarshal(storetest.ReadFile(t, dir, "summary.json"), &got))
		for key, value := range want {
			storetest.Equal(t, got[key], value)
		}
	}
	run, _ := storetest.Sample()
	_, dir := storetest.Create(t, run)
	check(dir, map[string]any{"format_version": 1.0, "status": "running", "run_id": "0123456789abcdef", "nodes": 5.0, "rounds": 0.0})
	check(storetest.WriteSample(t), map[string]any{
		"status": "finished", "reason": "below the target", "policy": "sara", "rounds": 4.0, "coverage_target": 0.85,
		"lifetime_days": map[string]any{"0.8": nil, "0.85": 1.5, "0.9": 1.5, "0.95": 1.0, "0.99": 0.5},
	})
}

func TestNothingIsOverwritten(t *testing.T) {
	run, _ := storetest.Sample()
	extra := journal.File{Name: "run.yaml", Data: []byte("seed: 1\n")}
	for _, name := range []string{"journal", "summary.json", "rounds.csv", "node_rounds.csv", "events.csv", "run.yaml"} {
		dir := t.TempDir()
		storetest.Must(t, os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o600))
		_, err := journal.CreateFolder(dir, run, extra)
		storetest.WantBadInput(t, err, "--out")
		left, err := os.ReadDir(dir)
		storetest.Must(t, err)
		storetest.Equal(t, len(left), 1)
		storetest.Equal(t, string(storetest.ReadFile(t, dir, name)), "mine")

		_, err = journal.CreateFolder(filepath.Join(dir, name), run)
		storetest.WantBadInput(t, err, "cannot make the folder")
	}
}

func TestOnlyOneConcurrentCreateSucceeds(t *testing.T) {
	run, _ := storetest.Sample()
	dir := filepath.Join(t.TempDir(), "new", "deep")
	var winners atomic.Int32
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			folder, err := journal.CreateFolder(dir, run, journal.File{Name: "run.yaml", Data: []byte("seed: 1\n")})
			if err == nil {
				winners.Add(1)
				err = folder.Finish(storetest.Finished)
			}
			if err != nil && !input.IsBad(err) {
				t.Error(err)
			}
		})
	}
	group.Wait()
	storetest.Equal(t, winners.Load(), 1)
	storetest.Equal(t, string(storetest.ReadFile(t, dir, "run.yaml")), "seed: 1\n")
}

func TestFolderIsLockedWhileOpen(t *testing.T) {
	run, _ := storetest.Sample()
	folder, dir := storetest.Create(t, run)
	file, err := os.Open(filepath.Join(dir, "journal"))
	storetest.Must(t, err)
	defer file.Close()
	lock := func() error { return syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) }
	storetest.Equal(t, errors.Is(lock(), syscall.EWOULDBLOCK), true)
	storetest.Must(t, folder.Finish(storetest.Finished))
	storetest.Must(t, lock())
}

func TestAppendDoesNotRetainItsRound(t *testing.T) {
	run, next := storetest.Synthetic("a", 50)
	folder, dir := storetest.Create(t, run)
	for range 5 {
		storetest.Must(t, folder.Append(next()))
	}
	got, err := read(dir)
	storetest.Must(t, err)
	_, again := storetest.Synthetic("a", 50)
	for k := range 5 {
		storetest.Equal(t, got.Rounds[k], *again())
	}
}

func TestFailedAppendLeavesWholeRounds(t *testing.T) {
	for name, fail := range map[string]func(*journal.Folder, *history.Round) error{
		"gap": func(f *journal.Folder, r *history.Round) error {
			r.Number++
			return f.Append(r)
		},
		"unknown state": func(f *journal.Folder, r *history.Round) error {
			r.Nodes[0].State = "dozing"
			return f.Append(r)
		},
		"no room": func(f *journal.Folder, r *history.Round) error {
			var limit syscall.Rlimit
			storetest.Must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
			defer func() { storetest.Must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit)) }()
			storetest.Must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 4 << 20, Max: limit.Max}))
			r.Events = []history.Event{{Detail: strings.Repeat("x", 5<<20)}}
			return f.Append(r)
		},
	} {
		t.Run(name, func(t *testing.T) {
			run, rounds := storetest.Sample()
			_, good := storetest.Sample()
			folder, dir := storetest.Create(t, run)
			storetest.Must(t, folder.Append(&rounds[0]))
			if fail(folder, &rounds[1]) == nil || folder.Append(&good[1]) == nil {
				t.Fatal("a round was taken at or after the fault")
			}
			end := history.End{Status: history.Failed, At: storetest.Epoch}
			storetest.Must(t, folder.Finish(end))
			got, err := read(dir)
			storetest.Must(t, err)
			storetest.Equal(t, got, contents{Run: run, Rounds: good[:1], End: end})
			storetest.Equal(t, len(storetest.ReadCSV(t, dir, "rounds.csv")), 2)
		})
	}
}

func TestAResumedRunIsTheLatestBeforeItEnds(t *testing.T) {
	run, rounds := storetest.Sample()
	folder, dir := storetest.Create(t, run)
	rounds[0].Events = []history.Event{{Kind: history.RunResumed}}
	storetest.Must(t, folder.Append(&rounds[0]))
	if runs := journal.ListFolders(filepath.Dir(dir)); len(runs) != 1 || !runs[0].ResumedAt.Equal(rounds[0].At) {
		t.Errorf("the folder is listed as %+v, want it resumed at %v", runs, rounds[0].At)
	}
}
