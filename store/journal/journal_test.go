package journal_test

import (
	"slices"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/journal"
	"saraband/test/storetest"
)

const (
	golden       = "testdata/v1"
	preambleSize = 20
)

type contents struct {
	Run    history.Run
	Rounds []history.Round
	End    history.End
	Torn   int64
}

func read(dir string) (c contents, err error) {
	reader, err := journal.Open(dir)
	if err != nil {
		return c, err
	}
	defer reader.Close()
	for round, err := range reader.Rounds() {
		if err != nil {
			return c, err
		}
		kept := *round
		kept.Nodes = slices.Clone(round.Nodes)
		c.Rounds = append(c.Rounds, kept)
	}
	c.Run, c.Torn = reader.Run(), reader.Torn()
	c.End, _ = reader.End()
	return c, nil
}

func TestJournalReadsBack(t *testing.T) {
	for name, dir := range map[string]string{"fresh": storetest.WriteSample(t), "version 1": golden} {
		t.Run(name, func(t *testing.T) {
			run, rounds := storetest.Sample()
			for i := 0; dir == golden && i < len(rounds); i++ {
				rounds[i].Steps, rounds[i].StoodIn = 0, 0 // it does not count them
			}
			got, err := read(dir)
			storetest.Must(t, err)
			storetest.Equal(t, got, contents{Run: run, Rounds: rounds, End: storetest.Finished})
		})
	}
}

func TestJournalTruncatedAtEveryByte(t *testing.T) {
	whole, dir := storetest.ReadFile(t, golden, "journal"), t.TempDir()
	parts := storetest.Split(whole)
	for cut := range whole {
		complete, size := 0, 0
		for ; size+len(parts[complete]) <= cut; complete++ {
			size += len(parts[complete])
		}
		got, err := read(storetest.PutJournal(t, dir, whole[:cut]))
		if complete < 2 {
			storetest.WantBadInput(t, err, dir)
		} else if err != nil || len(got.Rounds) != complete-2 || got.Torn != int64(cut-size) || got.End.Status != "" {
			t.Fatalf("cut at %d: %d rounds, %d bytes torn, end %v, %v", cut, len(got.Rounds), got.Torn, got.End, err)
		}
	}
}

func TestJournalDamagedAtEveryByte(t *testing.T) {
	whole, dir := storetest.ReadFile(t, golden, "journal"), t.TempDir()
	parts := storetest.Split(whole)
	last := len(parts[len(parts)-1])
	for i := preambleSize; i < len(whole); i++ {
		damaged := slices.Clone(whole)
		damaged[i] ^= 1 << (i % 8)
		got, err := read(storetest.PutJournal(t, dir, damaged))
		if i < len(whole)-last+12 {
			storetest.WantBadInput(t, err, "is damaged at byte")
		} else if err != nil || got.Torn != int64(last) {
			t.Fatalf("byte %d of the last payload: %d bytes torn, %v", i, got.Torn, err)
		}
	}
}

func TestJournalShapes(t *testing.T) {
	p := storetest.Split(storetest.ReadFile(t, golden, "journal")) // preamble, run, four rounds, end
	record := func(v any) []byte {
		payload, err := cbor.Marshal(v)
		storetest.Must(t, err)
		return storetest.Frame(payload)
	}
	var widened map[int]map[int]any
	storetest.Must(t, cbor.Unmarshal(p[2][12:], &widened))
	widened[2][99] = "a field from the future"

	for name, c := range map[string]struct {
		parts  [][]byte
		rounds int
		torn   int64
		fault  string
	}{
		"zeros after a power cut": {parts: [][]byte{p[0], p[1], p[2], p[3][:30], make([]byte, 5000)}, rounds: 1, torn: 5030},
		"only zeros":              {parts: [][]byte{p[0], p[1], make([]byte, 64)}, torn: 64},
		"unknown kind and field":  {parts: [][]byte{p[0], p[1], record(map[int]int{99: 1}), record(widened), p[3]}, rounds: 2},
		"goes on after an end":    {parts: [][]byte{p[0], p[1], p[2], p[6], p[3]}, rounds: 2},
		"newer":                   {parts: [][]byte{[]byte("saraband-journal\x03\x00\x00\x00"), p[1]}, fault: "format version 3"},
		"foreign":                 {parts: [][]byte{[]byte("Dear diary, today I placed the nodes.")}, fault: "not a Saraband journal"},
		"no run":                  {parts: [][]byte{p[0], p[2]}, fault: "not a run"},
		"two runs":                {parts: [][]byte{p[0], p[1], p[1]}, fault: "second run"},
		"gap":                     {parts: [][]byte{p[0], p[1], p[2], p[4]}, fault: "round 3 is out of order"},
		"ragged":                  {parts: [][]byte{p[0], p[1], record(map[int]map[int]any{2: {1: 1, 10: []byte{0}}})}, fault: "differ in length"},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := read(storetest.PutJournal(t, t.TempDir(), slices.Concat(c.parts...)))
			if c.fault != "" {
				storetest.WantBadInput(t, err, c.fault)
			} else if err != nil || len(got.Rounds) != c.rounds || got.Torn != c.torn || got.End.Status != "" {
				t.Fatalf("%d rounds, %d bytes torn, end %v, %v", len(got.Rounds), got.Torn, got.End, err)
			}
		})
	}
}

func TestJournalIsReadAsItGrows(t *testing.T) {
	whole := storetest.ReadFile(t, golden, "journal")
	start := len(slices.Concat(storetest.Split(whole)[:2]...))
	dir := storetest.PutJournal(t, t.TempDir(), whole[:start])
	reader, err := journal.Open(dir)
	storetest.Must(t, err)
	defer reader.Close()
	var numbers []int
	for size := start; size < len(whole)+100; size += 100 {
		storetest.PutJournal(t, dir, whole[:min(size, len(whole))])
		for round, err := range reader.Rounds() {
			storetest.Must(t, err)
			numbers = append(numbers, round.Number)
		}
	}
	storetest.Equal(t, numbers, []int{1, 2, 3, 4})
	storetest.Equal(t, reader.Torn(), 0)
}

// FuzzJournal frames its payloads itself, or few would get past the checksums.
func FuzzJournal(f *testing.F) {
	p, dir := storetest.Split(storetest.ReadFile(f, golden, "journal")), f.TempDir()
	f.Add(p[1][12:], p[2][12:], p[3][12:], p[4])
	f.Add(p[1][12:], p[2][12:], p[6][12:], p[3][:20])
	o := storetest.Split(storetest.ReadFile(f, writeOrders(f), "journal")) // see writeOrders
	f.Add(o[1][12:], o[2][12:], o[3][12:], slices.Concat(o[4:]...))
	f.Add(o[1][12:], o[2][12:], o[5][12:], o[6][:20])
	f.Fuzz(func(t *testing.T, first, second, third, tail []byte) {
		got, err := read(storetest.PutJournal(t, dir, slices.Concat(p[0], storetest.Frame(first), storetest.Frame(second), storetest.Frame(third), tail)))
		if err != nil && !input.IsBad(err) {
			t.Fatalf("not an input error: %v", err)
		}
		for i, round := range got.Rounds {
			if c := round.Census(); round.Number != i+1 || c.Awake+c.Asleep+c.Dead+c.Lost != len(round.Nodes) {
				t.Fatalf("round %d reads as %+v", i+1, round)
			}
		}
	})
}
