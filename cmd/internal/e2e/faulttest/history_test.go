package faulttest

import (
	"encoding/csv"
	"maps"
	"strconv"
	"strings"
	"testing"

	"saraband/field/history"
	"saraband/store/journal"
	"saraband/test/pgtest"
)

// stored returns the whole rounds in a run's journal, and its end if it has one.
func stored(t *testing.T, dir string) (rounds []history.Round, end history.End) {
	t.Helper()
	reader, err := journal.Open(dir)
	must(t, err)
	defer reader.Close()
	for round, err := range reader.Rounds() {
		must(t, err)
		kept := *round
		kept.Nodes, kept.Events = append([]history.NodeRound(nil), round.Nodes...), append([]history.Event(nil), round.Events...)
		rounds = append(rounds, kept)
	}
	end, _ = reader.End()
	return rounds, end
}

// planned waits for the nth round that is not a settled one, and returns the rounds up to it.
func planned(t *testing.T, what, dir string, n int) (rounds []history.Round) {
	t.Helper()
	heals(t, what, func() bool {
		all, _ := stored(t, dir)
		count := 0
		for i, r := range all {
			if r.Gap == "" {
				count++
			}
			if count == n {
				rounds = all[:i+1]
				return true
			}
		}
		return false
	})
	return rounds
}

// tally counts the events of each kind.
func tally(rounds []history.Round) map[history.EventKind]int {
	kinds := map[history.EventKind]int{}
	for _, r := range rounds {
		for _, e := range r.Events {
			kinds[e.Kind]++
		}
	}
	return kinds
}

// keptWatch checks that two planned rounds have a gap between them, in which the nodes report
// full coverage. There must be no events but the gap's own and the others given, once each.
func keptWatch(t *testing.T, rounds []history.Round, cause history.Cause, others ...history.EventKind) {
	t.Helper()
	want := map[history.EventKind]int{history.GapBegan: 1, history.GapEnded: 1}
	for _, kind := range others {
		want[kind] = 1
	}
	if events := tally(rounds); !maps.Equal(events, want) {
		t.Errorf("the events are %v, want %v", events, want)
	}
	for i, r := range rounds {
		settled := i > 0 && i < len(rounds)-1
		if r.Coverage < 0.999 || settled && (r.Gap != cause || r.Basis != history.Reported) {
			t.Errorf("round %d is %+v", r.Number, r)
		}
	}
}

// agree checks every value of a run's CSV files against a database that holds
// only that run, and their length against the journal.
func agree(t *testing.T, dir, url string) {
	t.Helper()
	rounds, end := stored(t, dir)
	length := map[string]int{"rounds": len(rounds)}
	for _, r := range rounds {
		length["node_rounds"] += len(r.Nodes)
		length["events"] += len(r.Events)
	}
	conn := pgtest.Connect(t, url)
	for table, order := range map[string]string{"rounds": "1", "node_rounds": "1, 2", "events": "1, 2"} {
		file, err := csv.NewReader(strings.NewReader(read(t, dir, table+".csv"))).ReadAll()
		must(t, err)
		var text strings.Builder
		_, err = conn.PgConn().CopyTo(t.Context(), &text,
			"copy (select "+strings.Join(file[0], ",")+" from "+table+" order by "+order+") to stdout (format csv, header)")
		must(t, err)
		db, err := csv.NewReader(strings.NewReader(text.String())).ReadAll()
		must(t, err)
		if len(db) != len(file) || len(db)-1 != length[table] {
			t.Fatalf("%s: %d rows in the journal, %d in the file and %d in the database", table, length[table], len(file)-1, len(db)-1)
		}
		for i := range db {
			for k := range db[i] {
				if canonical(db[i][k]) != canonical(file[i][k]) {
					t.Fatalf("%s: the database has %q, and the file %q", table, db[i], file[i])
				}
			}
		}
	}
	var status history.Status
	must(t, conn.QueryRow(t.Context(), "select status from runs").Scan(&status))
	if status != end.Status {
		t.Errorf("the run is %s in the database, and %s in the journal", status, end.Status)
	}
}

// canonical hides the ways in which Go and PostgreSQL spell one value.
func canonical(cell string) string {
	if number, err := strconv.ParseFloat(cell, 64); err == nil {
		return strconv.FormatFloat(number, 'g', -1, 64)
	}
	if truth, err := strconv.ParseBool(cell); err == nil {
		return strconv.FormatBool(truth)
	}
	return cell
}
