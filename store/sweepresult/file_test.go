package sweepresult_test

import (
	"encoding/hex"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"saraband/internal/input"
	"saraband/store/postgres"
	"saraband/store/sweepresult"
	"saraband/test/pgtest"
	"saraband/test/storetest"
)

func sweepRun(seed int64) *sweepresult.Run {
	return &sweepresult.Run{
		Key: sweepresult.Key{byte(seed)}, Target: 0.85, Policy: "sara", Seed: seed, Settings: []byte(`{}`), Version: "1",
		Took: time.Second, Rounds: 2, Iterations: 7, Budget: 9, Step: 48 * time.Hour,
		Lows:   []sweepresult.Low{{Day: 0, Coverage: 0.96}, {Day: 2, Coverage: 0.82}},
		Series: []sweepresult.Series{{Class: sweepresult.All, Nodes: 3, Samples: []sweepresult.Sample{{Coverage: 0.96, Awake: 2, Asleep: 1, Radius: 4, Charge: 8}, {Dead: 3}}}},
	}
}

// sweepVersion1 is a results file with sweepRun(1), as version 1 was first written.
const sweepVersion1 = "" +
	"7361726162616e642d726573756c7473010000001b00000041cc7dd0a8afb9a1a101a2017062353430346436663439313165633661021a6b" +
	"2771eacf0000009125f78c5be25357a102ad015820010000000000000000000000000000000000000000000000000000000000000002fb3f" +
	"eb333333333333036473617261040105427b7d066131071a3b9aca00080209070afb40220000000000000b8282fb0000000000000000fb3f" +
	"eeb851eb851eb882fb4000000000000000fb3fea3d70a3d70a3d0c1b00009d29229e00000d81a30163616c6c0203038286fb3feeb851eb85" +
	"1eb8020100fb4010000000000000fb402000000000000086fb0000000000000000000003fb0000000000000000fb0000000000000000"

// sweepFile returns a results file of two runs, and its size after each record.
func sweepFile(t testing.TB) (data []byte, ends []int) {
	t.Helper()
	dir := t.TempDir()
	results, err := sweepresult.Open(dir)
	storetest.Must(t, err)
	for seed := range int64(2) {
		ends = append(ends, len(storetest.ReadFile(t, dir, "results")))
		storetest.Must(t, results.Append(sweepRun(seed+1)))
	}
	storetest.Must(t, results.Close())
	data = storetest.ReadFile(t, dir, "results")
	return data, append(ends, len(data))
}

func openSweep(t testing.TB, dir string, data []byte) (*sweepresult.File, error) {
	t.Helper()
	storetest.Must(t, os.WriteFile(filepath.Join(dir, "results"), data, 0o600))
	return sweepresult.Open(dir)
}

func sweepSeeds(results *sweepresult.File) (seeds []int64) {
	for _, r := range results.Runs() {
		seeds = append(seeds, r.Seed)
	}
	return seeds
}

func TestSweepResultsOfVersion1StayReadable(t *testing.T) {
	data, err := hex.DecodeString(sweepVersion1)
	storetest.Must(t, err)
	results, err := openSweep(t, t.TempDir(), data)
	storetest.Must(t, err)
	defer results.Close()
	storetest.Equal(t, results.Runs(), []*sweepresult.Run{sweepRun(1)})
}

func TestSweepResultsSurviveTruncationAnywhere(t *testing.T) {
	data, ends := sweepFile(t)
	dir := t.TempDir()
	for cut := 0; cut < len(data); cut += 5 {
		results, err := openSweep(t, dir, data[:cut])
		storetest.Must(t, err)
		want := []int64{9}
		if cut >= ends[1] {
			want = []int64{1, 9}
			storetest.Equal(t, results.Torn(), int64(cut-ends[1]))
		}
		storetest.Must(t, results.Append(sweepRun(9)))
		storetest.Must(t, results.Close())

		results, err = sweepresult.Open(dir)
		storetest.Must(t, err)
		storetest.Equal(t, sweepSeeds(results), want)
		storetest.Equal(t, results.Torn(), 0)
		storetest.Must(t, results.Close())
	}
}

func TestSweepResultsNeverOverwriteOtherFiles(t *testing.T) {
	data, ends := sweepFile(t)
	damaged := slices.Clone(data)
	damaged[ends[1]-1] ^= 1
	dir := t.TempDir()
	for want, file := range map[string][]byte{
		"is damaged at byte":         damaged,
		"does not start with":        slices.Concat(data[:20], data[ends[0]:]),
		"format version 3":           []byte("saraband-results\x03\x00\x00\x00"),
		"not the results of a sweep": []byte("my notes"),
	} {
		_, err := openSweep(t, dir, file)
		storetest.WantBadInput(t, err, want)
		storetest.Equal(t, storetest.ReadFile(t, dir, "results"), file)
	}

	_, err := sweepresult.Open(storetest.WriteSample(t))
	storetest.WantBadInput(t, err, `has "journal" but holds no sweep`)

	first, err := openSweep(t, dir, data)
	storetest.Must(t, err)
	defer first.Close()
	_, err = sweepresult.Open(dir)
	storetest.WantBadInput(t, err, "another sweep is running")
}

func FuzzSweepResults(f *testing.F) {
	data, _ := sweepFile(f)
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		if results, err := openSweep(t, t.TempDir(), data); err == nil {
			storetest.Must(t, results.Close())
		} else if !input.IsBad(err) {
			t.Fatal(err)
		}
	})
}

func TestLoadingASweepAgainStoresNothingTwice(t *testing.T) {
	url := pgtest.URL(t)
	server, err := postgres.ParseServer(url)
	storetest.Must(t, err)
	db, err := server.Connect(t.Context())
	storetest.Must(t, err)
	defer db.Close(t.Context())
	results, err := sweepresult.Open(t.TempDir())
	storetest.Must(t, err)
	defer results.Close()

	for seed, name := range []string{"old", "it's new"} {
		run := sweepRun(int64(seed))
		storetest.Must(t, results.Append(run))
		life := sweepresult.Lifetime{Case: sweepresult.Case{Scenario: name, Policy: "dlm"}, Level: 0.9, Days: 2, Run: run}
		for range 2 {
			storetest.Must(t, db.LoadSweep(t.Context(), results, sweepresult.Sweep{Name: name, Lifetimes: []sweepresult.Lifetime{life}}))
		}
	}
	conn := pgtest.Connect(t, url)
	for query, want := range map[string]string{
		"name from sweeps": "it's new",
		"(seed, nodes, days_99, days_95, days_80, days_target) from sweep_runs":     "(0,3,0,2,,2) (1,3,0,2,,2)",
		"(day, awake, dead, mean_radius) from sweep_series":                         "(0,2,0,4) (0,2,0,4) (2,0,3,) (2,0,3,)",
		"(scenario, max_iterations, seed, days, ceiling_days) from sweep_lifetimes": `("it's new",,1,2,10)`,
	} {
		var got string
		storetest.Must(t, conn.QueryRow(t.Context(), "select string_agg(x::text, ' ' order by x::text) from (select "+query+") q(x)").Scan(&got))
		storetest.Equal(t, got, want)
	}
}
