package bench

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/fxamacker/cbor/v2"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/test/storetest"
)

const yearRounds = 365 * 24

// liveForAYear replaces the run in dir with one that began a year ago and was killed just now.
// Its rounds vary the real first one: every radius and charge changes each hour, a node is
// lost for an hour in every six, and a battery that runs low is swapped.
func liveForAYear(b *testing.B, dir string) {
	reader := storetest.JournalOf(b, dir)
	run, random := reader.Run(), rand.New(rand.NewPCG(1, 2))
	run.StartedAt = time.Now().Add(-yearRounds * time.Hour)
	var r history.Round
	for first, err := range reader.Rounds() {
		r = *must(first, err)(b)
		break
	}
	planned := slices.Clone(r.Nodes)

	folder, made := storetest.Create(b, run)
	for hour := range yearRounds {
		r.Number, r.Start, r.Events = hour+1, time.Duration(hour)*time.Hour, nil
		r.At = run.StartedAt.Add(r.Start + r.PlanTime)
		for i := range r.Nodes {
			n, plan := &r.Nodes[i], &planned[(i+hour/24)%len(planned)]
			if n.State == history.Lost {
				r.Events = append(r.Events, history.Event{Kind: history.NodeReturned, Node: n.Node})
			}
			n.Charge -= energy.MilliampHours(float64(n.Radius)/4 + random.Float64()/100)
			n.State, n.Radius, n.Messages = plan.State, plan.Radius*geom.Metres(1-random.Float64()/100), 30+random.IntN(20)
			n.OfferedRadius = plan.OfferedRadius
			if n.Charge < 100 {
				n.Charge = run.Nodes[i].Capacity
			}
			if hour%6 == 3 && i == hour/6%len(r.Nodes) {
				n.State, n.Radius, n.OfferedRadius = history.Lost, 0, 0
				r.Events = append(r.Events, history.Event{Kind: history.NodeLost, Node: n.Node, Detail: "it does not answer"})
			}
		}
		check(b, folder.Append(&r))
	}
	check(b, folder.Close())
	for _, path := range must(filepath.Glob(filepath.Join(made, "*.csv")))(b) {
		check(b, os.Rename(path, filepath.Join(dir, filepath.Base(path))))
	}
	storetest.PutJournal(b, dir, addMinutes(b, storetest.ReadFile(b, made, "journal"), run, r.Coverage))
}

// addMinutes puts a detection and a checkpoint for each minute between the rounds of a
// journal. It makes the records itself, since a folder would fsync a million times.
func addMinutes(b *testing.B, rounds []byte, run history.Run, coverage float64) []byte {
	frames := storetest.Split(rounds)
	whole := slices.Concat(frames[:2]...)
	for hour, round := range frames[2:] {
		whole = append(whole, round...)
		for minute := 60 * hour; minute < 60*(hour+1); minute++ {
			elapsed := time.Duration(minute+1) * time.Minute
			at := run.StartedAt.Add(elapsed)
			stamp, node := [2]int64{at.Unix(), int64(at.Nanosecond())}, run.Nodes[minute%len(run.Nodes)].ID
			for _, record := range []map[int]any{
				{4: []map[int]any{{1: node, 2: minute / len(run.Nodes), 3: hour + 1, 4: 0, 5: 1.234, 6: stamp}}},
				{5: map[int]any{1: elapsed, 2: stamp, 4: coverage}},
			} {
				whole = append(whole, storetest.Frame(must(cbor.Marshal(record))(b))...)
			}
		}
	}
	return whole
}
