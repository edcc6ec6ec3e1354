package faulttest

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/test/pgtest"
	"saraband/test/testtool"
)

// detectionDelay is the longest for which a history may count a sonar that has gone silent.
func detectionDelay() time.Duration {
	if *defaults {
		return 40*time.Second + slack
	}
	return 3*time.Second + slack
}

// audit checks the history of a run that has ended against the clock and the sonars' logs.
func (s *site) audit() {
	t := s.t
	t.Helper()
	testtool.Eventually(t, "the run's end in the database", func() (ended bool) {
		return s.ask("select ended_at is not null and rounds = $1 from runs", len(s.rounds())).Scan(&ended) == nil && ended
	})
	agree(t, s.dir, s.db)

	rounds, run := s.rounds(), s.run()
	origin := rounds[0].Checkpoint().At.Add(-s.wall(rounds[0].Start))
	end := origin.Add(time.Duration(run.Days * float64(s.pace)))
	if early := run.EndedAt.Sub(end); early < -slack || early > detectionDelay() {
		t.Errorf("the run has %v of field time by the clock, but lasted %v", end.Sub(origin), run.EndedAt.Sub(origin))
	}
	truth := trueCoverage(s.sonars(), origin)
	var atTarget time.Duration
	for i, r := range rounds {
		from, to := origin.Add(s.wall(r.Start)), end
		if i+1 < len(rounds) {
			to = origin.Add(s.wall(rounds[i+1].Start))
		}
		if late := r.Checkpoint().At.Sub(from); late < -slack || late > detectionDelay() {
			t.Errorf("round %d is dated %v into the run, but began after %v", r.Number, from.Sub(origin), from.Sub(origin)+late)
		}
		if !r.Below(target) {
			atTarget += to.Sub(from)
		}
		// A settled round is written with hindsight, so it has no delay to excuse it.
		delay := slack
		if r.Gap == "" {
			delay = detectionDelay()
		}
		for at := from; at.Before(to); at = at.Add(100 * time.Millisecond) {
			least, most := truth.between(at.Add(-delay), at.Add(delay))
			if r.Coverage > most+gridError || r.Coverage < least-gridError && r.Basis != history.Unknown {
				t.Errorf("%v into the run, round %d has %.3f and the sonars %.3f to %.3f", at.Sub(origin), r.Number, r.Coverage, least, most)
				break
			}
		}
	}
	var inDatabase float64
	must(t, s.ask("select time_at_target from run_lifetimes").Scan(&inDatabase))
	if want := float64(atTarget) / float64(end.Sub(origin)); math.Abs(*run.TimeAtTarget-want) > 1e-3 || math.Abs(inDatabase-want) > 1e-3 {
		t.Errorf("the time at the target is %v in the API and %v in the database, want %v", *run.TimeAtTarget, inDatabase, want)
	}
	s.auditEnergy(origin, rounds[0], rounds[len(rounds)-1])
}

// auditEnergy compares what each modelled battery was charged with what its sonar drew.
func (s *site) auditEnergy(origin time.Time, first, last history.Round) {
	s.t.Helper()
	tolerance := energy.MilliampHours(float64(energy.Paper().Draw(maxRadius)) * float64(slack) / float64(s.pace))
	for _, b := range s.boards {
		booked, drawn := row(first, b).Charge-row(last, b).Charge, b.sonar().drew(origin, origin.Add(s.wall(last.Start)), s.pace)
		if strings.Contains(b.battery, "modelled") && math.Abs(float64(booked-drawn)) > float64(tolerance) {
			s.t.Errorf("%s was charged %.4g mAh, and its sonar drew %.4g", b.id, booked, drawn)
		}
	}
}

// A level is the true coverage from some time until the next level.
type level struct {
	from     time.Time
	coverage float64
}

type levels []level

func trueCoverage(sonars []sonarLog, origin time.Time) levels {
	all := levels{{origin, covered(sonars, origin)}}
	for _, change := range slices.Concat(sonars...) {
		all = append(all, level{change.from, covered(sonars, change.from)})
	}
	slices.SortFunc(all, func(a, b level) int { return a.from.Compare(b.from) })
	return all
}

func (all levels) between(from, to time.Time) (least, most float64) {
	least = 1
	for i, l := range all {
		if !l.from.After(to) && (i+1 == len(all) || all[i+1].from.After(from)) {
			least, most = min(least, l.coverage), max(most, l.coverage)
		}
	}
	return least, most
}

// A gap is a row of the view gaps.
type gap struct {
	Cause      history.Cause
	Basis      history.Basis
	Start, End time.Time
	Least      float64 // coverage
}

// hasGap checks that the database has a settled gap that spans an outage, and returns it.
func (s *site) hasGap(cause history.Cause, from, to time.Time) (g gap) {
	s.t.Helper()
	middle := from.Add(to.Sub(from) / 2)
	must(s.t, s.ask("select cause, basis, start_at, end_at, min_coverage from gaps where $1 between start_at and end_at", middle).
		Scan(&g.Cause, &g.Basis, &g.Start, &g.End, &g.Least))
	if g.Cause != cause || g.Start.After(from.Add(slack)) || g.End.Before(to.Add(-slack)) {
		s.t.Errorf("the gap is %+v, want %s from %v to %v", g, cause, from, to)
	}
	if events := tally(s.rounds()); events[history.GapBegan] == 0 || events[history.GapEnded] == 0 {
		s.t.Errorf("the events are %v", events)
	}
	return g
}

// ask queries the site's database. One connection serves a test, however often it polls.
func (s *site) ask(query string, args ...any) pgx.Row {
	if s.conn == nil {
		s.conn = pgtest.Connect(s.t, s.db)
	}
	return s.conn.QueryRow(s.t.Context(), query, args...)
}
