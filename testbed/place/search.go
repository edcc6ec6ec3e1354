package place

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/field/walk"
	"saraband/planner/policy"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// A trial is a layout and its simulated life.
type trial struct {
	recipe  recipe
	weight  []float32
	choices []choice
	spec    *runfile.Spec
	ids     []field.NodeID
	life    Life
	charges []energy.MilliampHours // at the end of that life
	err     error
}

// simulate finds how long the trial's field stays at its target.
func (t *trial) simulate(ctx context.Context) {
	if t.life = (Life{}); len(t.spec.Nodes) == 0 {
		return
	}
	spec := *t.spec
	spec.UntilStopped, spec.RideOut, spec.Faults, spec.Intruders = false, 0, nil, walk.Intruders{}
	ended := false
	t.life.Unknown = true
	end := testbed.Simulate(ctx, &spec, func(r *history.Round) {
		if r.Number == 1 {
			t.life.Unknown, t.life.Coverage = false, r.MaxCoverage
		}
		if !ended {
			t.life.Days, ended = energy.Days(r.Start), r.Below(spec.CoverageTarget)
			t.charges = t.charges[:0]
			for i := range r.Nodes {
				t.charges = append(t.charges, r.Nodes[i].Charge)
			}
		}
	})
	if end.Status == history.Failed {
		t.err = fmt.Errorf("a simulation failed: %s", end.Reason)
	}
	if t.life.AtLeast = !ended; !ended && end.Status == history.Finished {
		t.life.Days += energy.Days(spec.Interval)
	}
}

// A search tries layouts for a problem.
type search struct {
	*problem
	Options
	began    time.Time
	uniform  []float32 // a weight of 1 for each spot
	spare    bool      // the search has done its usual work, and is using up its budget
	cutShort bool
	streams  uint64 // of random numbers, handed out so far

	mu       sync.Mutex
	progress Progress
}

func newSearch(ctx context.Context, p *problem, o Options) (*search, context.Context, context.CancelFunc) {
	s := &search{problem: p, Options: o, began: time.Now(), uniform: slices.Repeat([]float32{1}, len(p.grid.inside))}
	s.Workers, s.Trials = cmp.Or(max(o.Workers, 0), runtime.GOMAXPROCS(0)), max(o.Trials, 0)
	if o.Budget > 0 {
		ctx, cancel := context.WithTimeout(ctx, o.Budget)
		return s, ctx, cancel
	}
	return s, ctx, func() {}
}

// recipes are in the order of their promise for the run's policy.
func (s *search) recipes() []recipe {
	if s.grid.spec.Policy == policy.Hold {
		return togetherRecipes
	}
	return turnRecipes
}

// Under hold the nodes tend to work together at small radii, and otherwise to take turns.
var (
	togetherRecipes = []recipe{{power: 1, steepness: 4, falloff: 1.5}, {power: 8, steepness: 8, falloff: 1}, {power: 2, steepness: 2, falloff: 1}}
	turnRecipes     = []recipe{{power: 1, steepness: 8, falloff: 1}, {power: 1, steepness: 5, falloff: 1}}
)

// A job fills in a trial's choices. It draws only from its own stream, so the result
// does not depend on the number of cores.
type job struct {
	*trial
	choose   func(d *draft)
	baseline bool
}

// run simulates what each job chooses, and starts them in order.
func (s *search) run(ctx context.Context, jobs ...job) {
	var workers errgroup.Group
	workers.SetLimit(s.Workers)
	for i, j := range jobs {
		s.streams++
		stream := s.streams
		workers.Go(func() error {
			if j.life.Unknown = true; ctx.Err() != nil && i > 0 { // the first always runs, so that there is a result
				return nil
			}
			if j.choose != nil {
				d := s.newDraft(j.recipe, stream, j.weight)
				j.choose(d)
				j.choices = d.choices
			}
			if j.spec, j.ids, j.err = s.apply(j.choices); j.err == nil {
				j.simulate(ctx)
				s.report(j)
			}
			return nil
		})
	}
	_ = workers.Wait() // each trial keeps its own error
	s.cutShort = ctx.Err() != nil && (!s.spare || !errors.Is(ctx.Err(), context.DeadlineExceeded))
}

func (s *search) report(j job) {
	s.mu.Lock()
	defer s.mu.Unlock()
	p := &s.progress
	if j.life.Unknown {
		return
	}
	p.Simulated++
	if !j.baseline && (len(j.choices) != p.Count || j.life.compare(p.Best) > 0) {
		p.Count, p.Best = len(j.choices), j.life
	}
	if p.Share = float64(p.Simulated) / float64(max(p.planned, p.Simulated+1)); s.Budget > 0 {
		p.Share = min(time.Since(s.began).Seconds()/s.Budget.Seconds(), 1)
	}
	if s.Progress != nil {
		s.Progress(*p)
	}
}

// asItIs returns the job that adds nothing.
func asItIs() job { return job{trial: &trial{}, baseline: true} }

// atRandom returns the job that chooses blindly.
func (s *search) atRandom(count int) job {
	return job{trial: &trial{recipe: s.recipes()[0], weight: s.uniform}, baseline: true, choose: func(d *draft) {
		for range count {
			d.adopt(d.blind())
		}
	}}
}

// sweeps is how often a fresh layout has each of its choices lifted and put back.
const sweeps = 48

// fresh returns a job that starts from nothing.
func (s *search) fresh(ctx context.Context, r recipe, count int) job {
	return job{trial: &trial{recipe: r, weight: s.uniform}, choose: func(d *draft) {
		starts := [][]choice{nil}
		if s.sites == nil && !s.turns && count > 2*len(d.spec.Nodes) {
			starts = append(starts, d.lattices(count)...)
		}
		var best []choice
		var highest, least float64
		for i, start := range starts {
			if i > 0 && ctx.Err() != nil {
				break
			}
			d.adopt(start...)
			d.grow(ctx, count)
			d.relax(ctx, sweeps/6)
			if level, risk := d.level(), d.total(); cmp.Or(cmp.Compare(level, highest), cmp.Compare(least, risk)) > 0 {
				best, highest, least = d.choices, level, risk
			}
			for _, c := range d.choices {
				d.put(c, -1)
			}
			d.choices = nil
		}
		d.adopt(best...)
		d.relax(ctx, sweeps)
	}}
}

// mend returns a job that starts from a trial, and cares more for the ground near which
// its simulation left the least charge.
func (s *search) mend(ctx context.Context, from *trial, boost float32) job {
	t := &trial{recipe: from.recipe, weight: slices.Clone(from.weight)}
	return job{trial: t, choose: func(d *draft) {
		left := &depths{ground: d.ground, depth: make([]float64, len(t.weight)), recipe: recipe{power: 1, steepness: 2, falloff: 1}}
		for i, n := range from.spec.Nodes {
			n.Charge = from.charges[i]
			left.add(d.footprint(d.marks[:0], &n, d.view(&n), left.profile(&n, energy.Harvest{})), 1)
		}
		left.setLevel(min(1.1-d.spec.CoverageTarget, 0.5), d.floor/100)
		for _, spot := range d.spots {
			t.weight[spot] *= 1 + boost*float32(left.risk(left.depth[spot]))
		}
		d.adopt(from.choices...)
		d.relax(ctx, sweeps/4)
	}}
}

// better returns the job's trial that lives longest, if it beats best, which may be nil.
func better(best *trial, jobs ...job) *trial {
	for _, j := range jobs {
		if !j.baseline && (best == nil || j.spec != nil && j.err == nil && (best.err != nil || j.life.compare(best.life) > 0)) {
			best = j.trial
		}
	}
	return best
}

// trials is how many layouts a search without a budget simulates. A small field gets more.
func (s *search) trials(count int) int {
	most := 8
	if s.grid.spec.Policy == policy.Hold {
		most = 3 // its simulations are slow, and its layouts differ little
	}
	return cmp.Or(s.Trials, min(max(2600/(len(s.grid.spec.Nodes)+count), 3), most))
}

// improve searches for count choices, and simulates the baselines on the way.
func (s *search) improve(ctx context.Context, count int) (*Result, error) {
	left, before, random := s.trials(count), asItIs(), s.atRandom(count)
	s.progress.planned = s.progress.Simulated + left + 2
	var jobs []job
	for _, r := range s.recipes()[:min(left, len(s.recipes()))] {
		jobs = append(jobs, s.fresh(ctx, r, count))
	}
	left -= len(jobs)
	// A search that ends early should have one layout and its baselines, rather than two layouts.
	jobs = slices.Insert(jobs, 1, before, random)
	s.run(ctx, jobs...)
	best := better(nil, jobs...)
	if best.err != nil {
		return nil, best.err
	}
	// Mending a layout helps once or twice, and no more. So beside the best one there is a rival,
	// which is started afresh and mended by turns.
	rival := jobs[len(jobs)-1].trial
	for ; (left > 0 || s.Budget > 0 && s.Trials == 0) && ctx.Err() == nil && !best.life.AtLeast; left -= len(jobs) {
		s.spare = left <= 0
		jobs = []job{s.mend(ctx, best, 2), s.fresh(ctx, best.recipe, count)}
		if rival != nil && rival.err == nil {
			jobs[1], rival = s.mend(ctx, rival, 2), nil
		} else {
			rival = jobs[1].trial
		}
		if left == 1 {
			jobs, rival = jobs[:1], nil
		}
		s.run(ctx, jobs...)
		best = better(best, jobs...)
	}
	// Chance may beat the model where nothing helps much.
	if random.spec != nil && random.err == nil && !best.life.AtLeast && random.life.compare(best.life) > 0 {
		best = random.trial
	}
	return s.result(best, before.life, random.life), nil
}

func (s *search) result(t *trial, before, random Life) *Result {
	return &Result{Spec: t.spec, IDs: t.ids, Before: before, After: t.life, Random: random, Simulated: s.progress.Simulated, Swapped: s.swapping, CutShort: s.cutShort}
}
