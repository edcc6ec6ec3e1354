package postgres_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/jackc/tern/v2/migrate"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/migrations"
	"saraband/test/pgtest"
	"saraband/test/storetest"
)

// Each node has 1000 mAh when full, and its model draws 10 in each daily round. A round is its
// charge, then l if lost, d if dead, g if in a gap, ! if declared recharged, and m if measured.
var livesOfNodes = []struct{ name, rounds, spentAndDied string }{
	{"drains", "1000 990 980", "(20,)"},
	{"swapped", "100 90 1000 990", "(30,)"},
	{"declared for a little more", "500 490 520! 510", "(30,)"},
	{"declared for less", "500 490 200! 190", "(30,)"},
	{"declared while lost", "500 490l 1000l! 990l 985", "(25,)"},
	{"swapped while lost", "500 490l 480l 1000 990", "(30,)"},
	{"estimate corrected", "1000 800l 600l 950 940", "(60,)"},
	{"estimate in a gap corrected", "1000 800g 950", "(50,)"},
	{"still lost", "1000 990 900l", "(100,)"},
	{"noisy gauge", "900m 920m 890m 915m 880m 905m", "(20,)"},
	{"reads flat for a while", "900m 0dm 0dm 880m 870m", "(30,)"},
	{"reads high once", "500m 900m 490m", "(10,)"},
	{"charged slowly", "500m 560m 620m 680m 670m", "(30,)"},
	{"dead, then silent", "20 10 0d 0l", "(20,3)"},
	{"lives again", "10 0d 0d 1000 990", "(20,)"},
	{"dies again", "10 0d 20! 10 0d 0d", "(30,5)"},
}

func TestNodeLivesFollowBatteries(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	for _, c := range livesOfNodes {
		// The answer must not depend on where the tallies end.
		for tallyAt := range strings.Fields(c.rounds) {
			run, _ := storetest.Sample()
			run.ID = history.RunID(fmt.Sprint(c.name, tallyAt))
			run.Nodes = []field.Node{{ID: "n", Capacity: 1000, Model: energy.Model{B: 10, C: 1}}}
			if strings.HasPrefix(c.name, "declared") {
				run.Settings = []byte(`{"agents":"virtual"}`)
			}
			folder, dir := storetest.Create(t, run)
			for i, text := range strings.Fields(c.rounds) {
				storetest.Must(t, folder.Append(roundOfLife(t, i, text)))
				if i == tallyAt {
					storetest.Load(t, db, dir)
					storetest.Exec(t, conn, "select tally_nodes('"+string(run.ID)+"')")
				}
			}
			storetest.Load(t, db, dir)
			got := storetest.Ask(t, conn, "select spent_mah, died_round from node_lives where run_id = '"+string(run.ID)+"'")
			if got != c.spentAndDied {
				t.Errorf("%s, tallied in round %d: got %s, want %s", c.name, tallyAt+1, got, c.spentAndDied)
			}
		}
	}
}

// The loader and the server each know how to sum a round, and the view uses both.
func TestTheLoaderTalliesAsTheServerDoes(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	random := rand.New(rand.NewPCG(1, 2))
	run, _ := storetest.Sample()
	run.Nodes = nil
	var rows []history.NodeRound
	newNode := func() field.Node {
		id := field.NodeID(fmt.Sprint("n", len(rows)))
		rows = append(rows, history.NodeRound{Node: id, Charge: 1000, Measured: len(rows)%4 > 0})
		return field.Node{ID: id, Capacity: 1000, Model: energy.Model{A: 2, B: 10, C: 2, Sleep: 1}}
	}
	for range 200 {
		run.Nodes = append(run.Nodes, newNode())
	}
	folder, dir := storetest.Create(t, run)

	// The rounding allows for the order in which the server adds.
	const tallies = `
		select node, days_awake::real, days_asleep::real, days_lost::real, radius_days::real, start_mah, died_round, (charge).spent::real,
		       (charge).level, (charge).charging, (charge).latest, (charge).draw::real, (charge).level_before, (charge).spent_before::real
		from node_tallies order by node`
	var start time.Duration
	for number := 1; number <= 60; number++ {
		r := &history.Round{Number: number, Start: start}
		start += time.Duration(1+random.IntN(30)) * time.Hour
		if number%10 == 0 {
			r.Joined = []field.Node{newNode()}
		} else if random.IntN(8) == 0 {
			r.Gap, r.Basis = history.NoAnswer, history.Leased
		}
		for i := range rows {
			n := &rows[i]
			n.State = []history.State{history.Awake, history.Awake, history.Asleep, history.Lost, history.Dead}[random.IntN(5)]
			n.Radius = geom.Metres(random.IntN(5))
			n.Charge = max(n.Charge+[]energy.MilliampHours{0, -10, -10, -30, 40, 70, -120, -300, 300}[random.IntN(9)], 0)
			if random.IntN(20) == 0 {
				r.Events = append(r.Events, history.Event{Kind: history.EventKind(history.Recharged), Node: n.Node})
			}
		}
		r.Nodes = slices.SortedFunc(slices.Values(rows), func(a, b history.NodeRound) int { return cmp.Compare(a.Node, b.Node) })
		storetest.Must(t, folder.Append(r))
		if number%20 != 0 {
			continue
		}
		storetest.Load(t, db, dir)
		storetest.Equal(t, storetest.Ask(t, conn, "select tallied from runs"), fmt.Sprintf("(%d)", number-1))
		loaders := strings.Fields(storetest.Ask(t, conn, tallies))
		storetest.Exec(t, conn, "delete from node_tallies; update runs set tallied = 0; select tally_nodes(run_id) from runs")
		storetest.Equal(t, loaders, strings.Fields(storetest.Ask(t, conn, tallies)))
	}
}

func roundOfLife(t *testing.T, i int, text string) *history.Round {
	charge, err := strconv.ParseFloat(strings.TrimRight(text, "ldg!m"), 64)
	storetest.Must(t, err)
	n := history.NodeRound{Node: "n", State: history.Awake, Charge: energy.MilliampHours(charge)}
	r := &history.Round{Number: i + 1, Start: time.Duration(i) * energy.Day}
	for _, mark := range text {
		switch mark {
		case 'l':
			n.State = history.Lost
		case 'd':
			n.State = history.Dead
		case 'g':
			r.Gap, r.Basis = history.NoAnswer, history.Leased
		case '!':
			r.Events = []history.Event{{Kind: history.EventKind(history.Recharged), Node: n.Node}}
		case 'm':
			n.Measured = true
		}
	}
	r.Nodes = []history.NodeRound{n}
	return r
}

func TestMigrationRebuildsTheTallies(t *testing.T) {
	url := pgtest.URL(t)
	conn := pgtest.Connect(t, url)
	migrator, err := migrate.NewMigrator(t.Context(), conn, "saraband_schema")
	storetest.Must(t, err)
	storetest.Must(t, migrator.LoadMigrations(migrations.Files))
	storetest.Must(t, migrator.MigrateTo(t.Context(), 6))
	storetest.Exec(t, conn, `
		insert into runs values ('a', '', 'mqtt', 'sara', 1, 1, '1 day', 1, 4, 'running', '', '{"agents":"external"}', '[]', 1, '', now());
		insert into rounds select 'a', i, 1, 1, 1, 0, 0, 0, 0, 0, 0, i - 1, now() from generate_series(1, 4) i;
		insert into node_rounds select 'a', i, 'n', 0, 0, ('{awake,dead,awake,awake}'::text[])[i], 1, 1, 1, ('{10,0,1000,990}'::int[])[i]
		from generate_series(1, 4) i;
		select tally_nodes('a');
		create view mine as select spent_mah, died_day from node_lives`)
	storetest.Equal(t, storetest.Ask(t, conn, "table mine"), "(-980,1)")
	_, err = storetest.Connect(t, url).Migrate(t.Context())
	storetest.Must(t, err)
	storetest.Equal(t, storetest.Ask(t, conn, "select mine.*, tallied from mine, runs"), "(20,,3)")
}

func TestTimeAtTargetFollowsTheTargetInForce(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	run, _ := storetest.Sample()
	var rounds []history.Round
	for i, target := range []float64{0, 0.5, 0.5, 0.95, 0.5} { // the run's own is 0.85
		rounds = append(rounds, history.Round{Number: i + 1, Start: time.Duration(i) * energy.Day, Coverage: 0.6, Target: target})
	}
	dir := storetest.Write(t, run, rounds)
	storetest.Load(t, db, dir)
	storetest.Equal(t, storetest.Ask(t, conn, "select time_at_target from run_lifetimes"), "(0.5)")
	storetest.Equal(t, storetest.Ask(t, conn, "select ordered_target from rounds order by round"), "() (0.5) (0.5) (0.95) (0.5)")

	var summary map[string]any
	storetest.Must(t, json.Unmarshal(storetest.ReadFile(t, dir, "summary.json"), &summary))
	storetest.Equal(t, summary["time_at_target"], any(0.5))

	source, err := db.Open(t.Context(), run.ID)
	storetest.Must(t, err)
	storetest.Equal(t, readAll(t, source).Rounds, rounds)
}
