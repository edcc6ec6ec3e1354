// Package place says where new nodes should go, and which batteries to swap. It improves
// layouts on a cheap model of how long each spot can be watched, and keeps the one that
// lives longest in simulation. docs/placement.md has the method.
//
// A search that is not cut short depends only on the run and its seed. The end of its
// context is no error: the result is then the best so far.
package place

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"saraband/field"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/testbed/runfile"
)

// Options say how hard to search. The zero value is a good default.
type Options struct {
	// Budget, unless zero, is the wall-clock time for which to search.
	Budget time.Duration
	// Trials is how many layouts to simulate, besides the two baselines. The default is
	// what Budget allows, or else 3 to 8, by the size of the field.
	Trials int
	// Workers is how many cores to use. The default is all.
	Workers int
	// Progress, unless nil, is called after each simulation, by one goroutine at a time.
	Progress func(Progress)
}

// Progress says how far a search is.
type Progress struct {
	Share     float64 // of the work, estimated
	Simulated int
	Count     int  // of the nodes chosen in the latest layout
	Best      Life // with that many

	planned int
}

// Life is how long a field stays at its coverage target, simulated without faults.
type Life struct {
	Days float64
	// AtLeast says that the simulation ended first, and Unknown that it never began.
	AtLeast, Unknown bool
	// Coverage is the most that the field can cover on its first day.
	Coverage float64
}

func (l Life) String() string {
	days := say.Days(l.Days)
	switch {
	case l.Unknown:
		return "not simulated"
	case l.AtLeast:
		return "at least " + days
	}
	return days
}

func (l Life) compare(other Life) int {
	return cmp.Or(cmp.Compare(l.Days, other.Days), cmp.Compare(l.Coverage, other.Coverage))
}

// Result is the best layout that a search found.
type Result struct {
	// Spec is the run with all nodes, old and new.
	Spec *runfile.Spec
	// IDs are the nodes that were added, or whose batteries are now full. They are sorted.
	IDs []field.NodeID
	// Random is the life with as many nodes or batteries, chosen by one random draw.
	Before, After, Random Life
	Simulated             int
	// Swapped says that IDs name batteries, and CutShort that the context or the budget
	// ended before the search had done what it does without a budget.
	Swapped, CutShort bool
}

// Misses returns an error that names the best there is if the result never meets its
// coverage target, or lasts less than the given days.
func (r *Result) Misses(days float64) error {
	with := "with " + say.Count(len(r.IDs), "new node")
	if r.Swapped {
		with = fmt.Sprintf("with %s swapped", say.Count(len(r.IDs), "battery"))
	}
	switch life := r.After; {
	case r.CutShort && life.Days < days:
		return fmt.Errorf("the search ended before it had found a layout that lasts %s; give it more time", say.Days(days))
	case !life.Unknown && !life.AtLeast && life.Days == 0:
		return input.Errorf("the target of %s cannot be met: the best found, %s, covers %s; allow more nodes or mounts, or lower --coverage-target",
			say.Percent(r.Spec.CoverageTarget), with, say.Share(life.Coverage))
	case life.Days < days && life.AtLeast:
		return input.Errorf("%s cannot be simulated, since the run ends after %s; raise --rounds, or ask for fewer days", say.Days(days), say.Day(life.Days))
	case life.Days < days:
		return input.Errorf("%s cannot be reached: the best found, %s, is %v; ask for that, or use larger batteries, more mounts or a lower --coverage-target", say.Days(days), with, life)
	}
	return nil
}

// Swap finds the count batteries whose swap for full ones adds the most days. It names
// fewer if fewer are not full.
func Swap(ctx context.Context, spec *runfile.Spec, count int, o Options) (*Result, error) {
	p, err := swapProblem(spec)
	if err != nil {
		return nil, err
	}
	return p.solve(ctx, min(count, len(p.sites)), o)
}

// Add finds where count new nodes add the most days. The run must have a Vacancy.
func Add(ctx context.Context, spec *runfile.Spec, count int, o Options) (*Result, error) {
	p, err := addProblem(spec)
	if err != nil {
		return nil, err
	}
	if p.sites != nil && count > len(p.sites) {
		return nil, input.Errorf("%s %s not fit on the %s; add fewer, or list more mounts", say.Count(count, "node"), say.Agree(count, "does", "do"), say.Count(len(p.sites), "free mount"))
	}
	if count > p.room() {
		return nil, input.Errorf("%s %s too dense for this area, which takes at most %d; check that it and the radii are in metres",
			say.Count(count, "new node"), say.Agree(count, "is", "are"), p.room())
	}
	return p.solve(ctx, count, o)
}

func (p *problem) solve(ctx context.Context, count int, o Options) (*Result, error) {
	s, ctx, cancel := newSearch(ctx, p, o)
	defer cancel()
	if count > 0 {
		return s.improve(ctx, count)
	}
	before := asItIs()
	if s.run(ctx, before); before.err != nil {
		return nil, before.err
	}
	return s.result(before.trial, before.life, before.life), nil
}

// Last finds how few new nodes keep the field at its target for the given days. If no
// number does, the result is the longest life found, which is shorter.
func Last(ctx context.Context, spec *runfile.Spec, days float64, o Options) (*Result, error) {
	p, err := addProblem(spec)
	if err != nil {
		return nil, err
	}
	s, ctx, cancel := newSearch(ctx, p, o)
	defer cancel()
	before := asItIs()
	if s.run(ctx, before); before.err != nil {
		return nil, before.err
	}
	if before.life.Days >= days || before.life.AtLeast && ctx.Err() == nil {
		return s.result(before.trial, before.life, before.life), nil
	}

	// The count doubles until it is enough. The search then narrows the gap between that
	// count and the highest that fell short.
	short, longest := before.trial, before.trial
	var enough *trial
	count := min(max(int(math.Ceil(2*p.cover()))-len(spec.Nodes), len(spec.Nodes)/32, 1), p.room())
	for count > len(short.choices) && (ctx.Err() == nil || longest == before.trial && enough == nil) {
		s.progress.planned = s.progress.Simulated + 8
		jobs := []job{s.fresh(ctx, s.recipes()[0], count), s.fresh(ctx, s.recipes()[1], count)}
		s.run(ctx, jobs...)
		t := better(nil, jobs...)
		if t.life.Days < days && t.life.Days > 0.9*days && !t.life.AtLeast && ctx.Err() == nil { // a near miss
			jobs = []job{s.mend(ctx, t, 1), s.mend(ctx, t, 3)}
			s.run(ctx, jobs...)
			t = better(t, jobs...)
		}
		if t.err != nil && longest == before.trial {
			return nil, t.err
		}
		// Twice the nodes for hardly more life means that something else limits it.
		futile := t.err != nil || t.life.AtLeast || count > max(int(8*p.cover()), len(spec.Nodes), 4) &&
			t.life.Days <= 1.05*short.life.Days && t.life.Coverage <= short.life.Coverage+1e-4
		if t.life.Days >= days {
			enough = t
		} else if short = t; t.err == nil && (longest == before.trial || t.life.compare(longest.life) > 0) {
			longest = t
		}
		if enough != nil {
			count = between(short, enough, days)
		} else if !futile {
			count = min(2*count, p.room())
		}
	}
	best := cmp.Or(enough, longest)
	random := s.atRandom(len(best.choices))
	if random.life.Unknown = true; ctx.Err() == nil {
		s.run(ctx, random)
	}
	return s.result(best, before.life, random.life), nil
}

// between returns the next count to try, which is that of short once none is left.
func between(short, enough *trial, days float64) int {
	low, high := len(short.choices), len(enough.choices)
	share := min(max((days-short.life.Days)/(enough.life.Days-short.life.Days), 0.2), 0.8)
	return min(low+max(int(share*float64(high-low)), 1), high-1)
}
