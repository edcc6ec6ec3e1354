package planner

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
)

// detectionDelay is the longest that the history may disagree with a sonar, not counting
// the time in which a round is being planned. docs/operations.md states it: timeouts.watch,
// and timeouts.step each for a ping that is under way, the node's own, and the hold-off.
const detectionDelay = 60 * time.Second

// truth is what a board's sonar really did. Its times are the chaos's.
type truth struct {
	changes []change
	crashes []time.Duration
	forgot  []time.Duration // when it lost its state file
	cuts    []span
}

type change struct {
	at time.Duration
	geom.Disk
	up bool // its agent runs
}

func (b *board) set(radius geom.Metres) {
	b.radius = radius
	b.changes = append(b.changes, change{b.world.now, geom.Disk{Centre: b.node.Position, Radius: radius}, b.agent != nil})
}

func (t *truth) at(at time.Duration) change {
	next, _ := slices.BinarySearchFunc(t.changes, at, func(c change, at time.Duration) int {
		if c.at <= at {
			return -1
		}
		return 1
	})
	return t.changes[max(next-1, 0)]
}

func (b *board) chargeAt(at time.Duration) energy.MilliampHours {
	charge := b.node.Charge
	for k, c := range b.changes {
		until := at
		if k+1 < len(b.changes) {
			until = min(at, b.changes[k+1].at)
		}
		charge -= b.node.Model.Draw(c.Radius).Over(max(until-c.at, 0))
	}
	return max(charge, 0)
}

func count(times []time.Duration, from, to time.Duration) (n int) {
	for _, at := range times {
		if from <= at && at <= to {
			n++
		}
	}
	return n
}

// audit holds the history to the second promise: its time, energy and coverage are what
// the sonars really did, apart from the delay of detection and what it marks as unknown.
type audit struct {
	*outages
	zero     time.Duration // the chaos's time at field time zero
	failures []string
	answers  []error // to the orders
	// Node time that was compared, and that was marked as unknown while the sonar was on.
	compared, unknown time.Duration
}

func (a *audit) failf(format string, args ...any) {
	a.failures = append(a.failures, fmt.Sprintf(format, args...))
}

func (o *outages) audit() *audit {
	a := &audit{outages: o, failures: o.judge.failures}
	for _, result := range o.results {
		select {
		case err := <-result:
			a.answers = append(a.answers, err)
		default:
			a.answers = append(a.answers, errors.New("it was never taken"))
		}
	}
	if len(o.rounds) == 0 {
		return a
	}
	a.zero = o.rounds[0].Checkpoint().At.Sub(o.origin) - o.rounds[0].Start
	a.checkTime()
	for i, n := range o.cfg.Run.Nodes {
		a.checkRadii(i, o.boards[n.ID])
		a.checkCharge(i, o.boards[n.ID])
	}
	return a
}

// bounds returns a round's stretch of the chaos's time.
func (a *audit) bounds(k int) (from, to time.Duration) {
	if k+1 < len(a.rounds) {
		return a.zero + a.rounds[k].Start, a.zero + a.rounds[k+1].Start
	}
	return a.zero + a.rounds[k].Start, a.zero + a.checkpoint.Elapsed
}

func (a *audit) checkTime() {
	step := a.cfg.StepTimeout
	for k, r := range a.rounds {
		from, to := a.bounds(k)
		if off := r.At.Sub(a.origin) - from - r.PlanTime; to < from || off.Abs() > step || r.Gap == "" && (a.storedAt[k]-from-r.PlanTime).Abs() > step {
			a.failf("round %d is from %v to %v, is stamped %v off, and was stored at %v", r.Number, from, to, off, a.storedAt[k])
		}
		chosen, _ := sensorsOf(a.cfg.Run, r)
		if want := a.judge.Covered(chosen); math.Abs(r.Coverage-want) > 1e-6 {
			a.failf("round %d states a coverage of %v, and its radii cover %v", r.Number, r.Coverage, want)
		}
	}
	// Switching off takes a step, and may be frozen.
	if end := a.zero + a.checkpoint.Elapsed; a.present(end, a.now) > 2*step || a.checkpoint.Cause != history.RunStopped {
		a.failf("the history ends at %v with %q, and the run at %v", end, a.checkpoint.Cause, a.now)
	}
}

// present returns for how much of a stretch the planner was running.
func (a *audit) present(from, to time.Duration) time.Duration {
	length := to - from
	for _, s := range a.absences {
		length -= max(min(s.to, to)-max(s.from, from), 0)
	}
	return length
}

// A streak is how long something has been wrong without a break.
type streak time.Duration

func (s *streak) exceeds(wrong bool, length, limit time.Duration) bool {
	if !wrong {
		*s = 0
		return false
	}
	before := time.Duration(*s)
	*s += streak(length)
	return before <= limit && time.Duration(*s) > limit
}

func (a *audit) checkRadii(i int, b *board) {
	var wrong, neglected, unclaimed streak
	excluded := false // it is unfit, or may be in quarantine
	for k, r := range a.rounds {
		row := r.Nodes[i]
		from, to := a.bounds(k)
		abandoned := a.abandonedIn(k)
		cuts := []time.Duration{from, to, min(from+r.PlanTime, to), abandoned}
		for _, c := range b.changes {
			cuts = append(cuts, min(max(c.at, from), to))
		}
		for _, c := range b.cuts {
			cuts = append(cuts, min(max(c.from, from), to), min(max(c.to, from), to))
		}
		slices.Sort(cuts)
		cuts = slices.Compact(cuts)
		unfit := slices.ContainsFunc(r.Events, func(e history.Event) bool { return e.Kind == history.NodeUnfit && e.Node == row.Node })
		excluded = excluded || unfit || a.failuresOf(row, k) >= flapLimit
		for n := range len(cuts) - 1 {
			at, length := cuts[n], cuts[n+1]-cuts[n]
			is, lost := b.at(at), row.State == history.Lost
			if at < from+r.PlanTime || at >= abandoned {
				continue
			}
			if lost && is.Radius > 0 {
				a.unknown += length
			} else {
				a.compared += length
			}
			// A lease is only a guess at what a node did, if it restarted or lost touch before the gap.
			guessed := b.released && r.Gap != "" && r.Basis != history.Reported
			differs := row.Radius != is.Radius || is.Radius > 0 && row.Position != is.Centre
			unsaved := row.Radius == 0 && r.Gap != "" && count(b.crashes, at, at+saveEvery+time.Minute) > 0
			if wrong.exceeds(differs && !lost && row.State != history.Dead && !guessed && !unsaved, length, detectionDelay) {
				a.failf("%s is %s at %v m in round %d (%s %s), but was at %v m at %v", row.Node, row.State, row.Radius, r.Number, r.Gap, r.Basis, is.Radius, cuts[n+1])
			}

			// Marking everything as unknown would satisfy that, so these two bound it.
			reachable := is.up && !slices.ContainsFunc(b.cuts, func(c span) bool { return c.from <= at && at < c.to })
			if neglected.exceeds(lost && reachable && r.Gap == "" && !excluded, length, 3*detectionDelay) {
				a.failf("%s is still lost in round %d at %v, long after it was back", row.Node, r.Number, cuts[n+1])
			}
			reported := r.Basis == history.Reported && !a.lostBefore(i, k)
			if steady := is.Radius > 0 && b.at(at-time.Minute) == is && b.at(to+time.Minute) == is; lost && reported && steady && !unsaved {
				a.failf("%s is lost in round %d, and was sensing all through it", row.Node, r.Number)
			}
			if unclaimed.exceeds(lost && is.Radius > 0 && reported && !unsaved, length, detectionDelay) {
				a.failf("%s is lost in round %d, which claims to be reported, but was at %v m at %v", row.Node, r.Number, is.Radius, cuts[n+1])
			}
		}
	}
}

// abandonedIn returns since when a round was being planned that a stop cut short, at the end of
// round k. If there was none, it returns that end.
func (a *audit) abandonedIn(k int) time.Duration {
	_, since := a.bounds(k)
	if k+1 == len(a.rounds) || a.rounds[k+1].Gap == history.RunStopped {
		for _, began := range a.judge.began {
			if began >= a.storedAt[k] && a.present(began, since) == since-began {
				since = min(since, began)
			}
		}
	}
	return since
}

func (a *audit) failuresOf(row history.NodeRound, upTo int) (n int) {
	for _, r := range a.rounds[:upTo+1] {
		for _, e := range r.Events {
			if e.Node == row.Node && (e.Kind == history.NodeLost || e.Kind == history.NodeFaltered) {
				n++
			}
		}
	}
	return n
}

// lostBefore reports whether a node had been lost by the time of a settled round's gap.
func (a *audit) lostBefore(i, k int) bool {
	for ; k >= 0; k-- {
		r := &a.rounds[k]
		if r.Gap == "" {
			return r.Nodes[i].State == history.Lost
		}
		if slices.ContainsFunc(r.Events, func(e history.Event) bool { return e.Kind == history.NodeLost && e.Node == r.Nodes[i].Node }) {
			return true
		}
	}
	return false
}

func (a *audit) checkCharge(i int, b *board) {
	// A plan counts from its survey, and a crash loses the minutes since the last save.
	doubt, known := time.Duration(0), true
	for k, r := range a.rounds {
		row := r.Nodes[i]
		from, _ := a.bounds(k)
		doubt += r.PlanTime + detectionDelay
		if b.gauge != nil || count(b.forgot, 0, a.storedAt[k]) > 0 || b.released && (len(b.crashes) > 0 || len(a.absences) > 0) {
			return // its charge is scripted, or the planner's estimate, or takes no note of downtime
		}
		if r.Gap == "" && row.Messages > 0 {
			known = true
		} else if row.State == history.Lost && r.Basis != history.Reported || r.Basis == history.Unknown || a.lostBefore(i, k) {
			known = false
		}
		slack := b.node.Model.Draw(b.node.MaxRadius).Over(doubt + time.Duration(count(b.crashes, 0, a.storedAt[k]))*(saveEvery+time.Minute))
		slack += b.node.Model.Draw(0).Over(a.zero) // before the run
		if want := b.chargeAt(from); known && row.State != history.Dead && math.Abs(float64(row.Charge-want)) > float64(slack) {
			a.failf("%s has %.2f mAh in round %d (%s %s), and really had %.2f", row.Node, row.Charge, r.Number, r.Gap, r.Basis, want)
			return
		}
	}
}

func runOutages(t *testing.T, seed uint64, prepare func(*outages)) (a *audit) {
	synctest.Test(t, func(*testing.T) {
		o := newOutages(seed)
		prepare(o)
		o.run()
		a = o.audit()
	})
	return a
}

// In these seeds the planner is killed in its first round, so field time begins again behind
// the agents' own, and later a board reboots in a gap.
func TestARebootKeepsAnAgentsLeadOverFieldTime(t *testing.T) {
	for _, seed := range []uint64{4580, 8152} {
		if a := runOutages(t, seed, func(o *outages) { o.scheduleIncidents(6) }); len(a.failures) > 0 {
			t.Error(seed, a.failures)
		}
	}
}

func TestAnswersFromBeforeAFreezeDoNotSettleItsGap(t *testing.T) {
	if a := runOutages(t, 4932, func(o *outages) { o.scheduleIncidents(6) }); len(a.failures) > 0 {
		t.Error(a.failures)
	}
}

func TestTheHistoryIsTrueThroughOutagesInChaos(t *testing.T) {
	t.Parallel()
	var (
		mu                sync.Mutex
		seen              = map[string]int{}
		compared, unknown float64
	)
	t.Run("seeds", func(t *testing.T) {
		workers := uint64(runtime.GOMAXPROCS(0))
		for worker := range workers {
			t.Run(fmt.Sprint(worker), func(t *testing.T) {
				t.Parallel()
				for seed := worker; seed < *outageSeeds; seed += workers {
					a := runOutages(t, seed, func(o *outages) { o.scheduleIncidents(6) })
					if len(a.failures) > 0 {
						t.Errorf("seed %d:\n%s", seed, strings.Join(a.failures[:min(len(a.failures), 3)], "\n"))
					}
					mu.Lock()
					compared, unknown = compared+energy.Days(a.compared), unknown+energy.Days(a.unknown)
					for _, r := range a.rounds {
						seen[string(r.Gap)]++
						seen[string(r.Basis)]++
						for _, e := range r.Events {
							seen[string(e.Kind)]++
						}
					}
					mu.Unlock()
				}
			})
		}
	})
	t.Logf("%.0f node days were compared, and in %.0f more a sensing node was marked as unknown; %v", compared, unknown, seen)
	for _, want := range []string{"no_answer", "planner_down", "run_stopped", "reported", "lease", "unknown", "node_returned", "node_moved", "node_died"} {
		if seen[want] == 0 {
			t.Errorf("the chaos never led to %s", want)
		}
	}
}
