package postgres

import (
	"context"
	"math"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
)

// tallyEvery is how many rounds pass between updates of node_tallies. The view
// node_lives sums the rounds since then row by row.
const tallyEvery = 20

// tallies are a run's rows of node_tallies, summed from its journal, since the server takes longer
// to sum rows than to store them. The view goes on from them with node_terms and node_charges,
// so the rules here must be the same as those functions'.
type tallies struct {
	run    history.RunID
	nodes  []nodeTally
	index  map[field.NodeID]int
	rounds int // that are summed: all that were observed but the last, which has no length yet

	last      []history.NodeRound
	lastStart time.Duration
	lastInGap bool
	recharged map[field.NodeID]bool // in the last round
}

// nodeTally is one row. Its times are in days.
type nodeTally struct {
	id                              field.NodeID
	capacity                        energy.MilliampHours
	model                           energy.Model
	begun                           bool // a round has been summed
	awake, asleep, lost, radiusDays float64
	start                           float64 // in mAh; NaN if it joined after round 1
	diedRound                       int32   // zero if it lives
	charge                          chargeTally
}

// chargeTally is the SQL type charge_tally, with NaN for null.
type chargeTally struct {
	spent, level             float64
	charging                 bool
	latest, draw             float64
	levelBefore, spentBefore float64
}

func newTallies(run history.Run) *tallies {
	t := &tallies{run: run.ID, index: make(map[field.NodeID]int, len(run.Nodes)), recharged: map[field.NodeID]bool{}}
	t.join(run.Nodes...)
	return t
}

func (t *tallies) join(nodes ...field.Node) {
	for _, n := range nodes {
		t.index[n.ID], t.nodes = len(t.nodes), append(t.nodes, nodeTally{id: n.ID, capacity: n.Capacity, model: n.Model, start: math.NaN()})
	}
}

// of finds a node's tally. Until a node joins, its place in a round is its place here.
func (t *tallies) of(id field.NodeID, place int) *nodeTally {
	if place < len(t.nodes) && t.nodes[place].id == id {
		return &t.nodes[place]
	}
	if _, known := t.index[id]; !known { // the server, too, sums the rows of a node that the run does not list
		t.join(field.Node{ID: id})
	}
	return &t.nodes[t.index[id]]
}

// observe takes in the next round, which ends the one before.
func (t *tallies) observe(r *history.Round) {
	t.rounds = r.Number - 1
	days := energy.Days(r.Start) - energy.Days(t.lastStart)
	for i := range t.last {
		row := &t.last[i]
		t.of(row.Node, i).add(row, t.rounds, days, t.recharged[row.Node], t.lastInGap)
	}
	t.join(r.Joined...)
	t.last, t.lastStart, t.lastInGap = append(t.last[:0], r.Nodes...), r.Start, r.Gap != ""
	clear(t.recharged)
	for _, e := range r.Events {
		if e.Kind == history.EventKind(history.Recharged) {
			t.recharged[e.Node] = true
		}
	}
}

func (n *nodeTally) add(row *history.NodeRound, round int, days float64, recharged, inGap bool) {
	mah, radius, model := float64(row.Charge), float64(row.Radius), &n.model
	if !n.begun {
		n.begun, n.charge = true, chargeTally{level: mah, latest: mah, levelBefore: math.NaN(), spentBefore: math.NaN()}
	}
	if round == 1 {
		n.start = mah
	}
	if estimated := inGap || row.State == history.Lost; recharged || !estimated {
		n.charge.read(mah, max(float64(n.capacity), mah, 1)/10, row.Measured, recharged)
	}
	n.charge.latest, n.charge.draw = mah, 0
	switch row.State {
	case history.Awake:
		n.awake, n.radiusDays, n.diedRound = n.awake+days, n.radiusDays+days*radius, 0
		n.charge.draw = days * (model.A*math.Pow(radius, model.C) + float64(model.B))
	case history.Asleep:
		n.asleep, n.diedRound, n.charge.draw = n.asleep+days, 0, days*float64(model.Sleep)
	case history.Lost:
		n.lost += days
	case history.Dead:
		if n.diedRound == 0 {
			n.diedRound = int32(round)
		}
	}
}

// read takes in a node's own reading. A rise of more than noise is a recharge.
func (c *chargeTally) read(mah, noise float64, measured, recharged bool) {
	jump := mah - c.latest
	switch jumped := measured && !recharged && (jump < -noise-2*c.draw || jump > noise); {
	case jumped && math.Abs(mah-c.levelBefore) <= noise: // a gauge that jumps back has misread
		*c = chargeTally{spent: c.spentBefore, level: c.levelBefore, latest: mah, levelBefore: math.NaN(), spentBefore: math.NaN()}
	case jumped:
		c.levelBefore, c.spentBefore = c.level, c.spent
	case recharged || jump != 0:
		c.levelBefore = math.NaN()
	}
	switch {
	case recharged || mah > c.level+noise || c.charging && mah > c.level:
		// The new charge hides what was drawn since the last reading, so the estimates stand.
		c.spent, c.level, c.charging = c.spent+max(c.level-c.latest, 0)+min(c.draw, c.latest), mah, !recharged
	case mah < c.level:
		c.spent, c.level, c.charging = c.spent+(c.level-mah), mah, false
	}
}

// storeTallies replaces a run's tallies, unless another loader has stored some of as many rounds.
func (db *DB) storeTallies(ctx context.Context, t *tallies) error {
	var (
		ids      []string
		died     []int32
		charging []bool
		floats   [11][]float64
	)
	for k := range floats {
		floats[k] = make([]float64, 0, len(t.nodes))
	}
	for i := range t.nodes {
		n, c := &t.nodes[i], &t.nodes[i].charge
		if !n.begun {
			continue
		}
		ids, died, charging = append(ids, sqlText(string(n.id))), append(died, n.diedRound), append(charging, c.charging)
		for k, value := range [...]float64{n.awake, n.asleep, n.lost, n.radiusDays, n.start, c.spent, c.level, c.latest, c.draw, c.levelBefore, c.spentBefore} {
			floats[k] = append(floats[k], value)
		}
	}
	args := []any{t.run, t.rounds, ids, died, charging}
	for _, column := range floats {
		args = append(args, column)
	}
	_, err := db.conn.Exec(ctx, `
		with run as (update runs set tallied = $2 where run_id = $1 and tallied < $2 and rounds > $2 returning run_id)
		insert into node_tallies (run_id, node, days_awake, days_asleep, days_lost, radius_days, start_mah, died_round, charge)
		select run_id, node, awake, asleep, lost, radius_days, nullif(start, 'NaN'), nullif(died, 0),
		       (spent, level, charging, latest, draw, nullif(level_before, 'NaN'), nullif(spent_before, 'NaN'))::charge_tally
		from (select run_id, unnest($3::text[]) as node, unnest($4::int[]) as died, unnest($5::bool[]) as charging,
		             unnest($6::float8[]) as awake, unnest($7::float8[]) as asleep, unnest($8::float8[]) as lost, unnest($9::float8[]) as radius_days,
		             unnest($10::float8[]) as start, unnest($11::float8[]) as spent, unnest($12::float8[]) as level, unnest($13::float8[]) as latest,
		             unnest($14::float8[]) as draw, unnest($15::float8[]) as level_before, unnest($16::float8[]) as spent_before
		      from run) t
		on conflict (run_id, node) do update
		set days_awake = excluded.days_awake, days_asleep = excluded.days_asleep, days_lost = excluded.days_lost,
		    radius_days = excluded.radius_days, died_round = excluded.died_round, charge = excluded.charge`, args...)
	return err
}
