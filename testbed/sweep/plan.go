package sweep

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"saraband/field/energy"
	"saraband/field/sara"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/planner/policy"
	"saraband/store/sweepresult"
	"saraband/testbed/runfile"
)

// maxPoints bounds the cases times the seeds of a sweep. All its results are
// held in memory.
const maxPoints = 50_000

// experiment is a named product of axes.
type experiment struct {
	name string
	axes
	at     yamlfile.Key
	groups []group
}

// group is the runs of one case, a job for each seed. A policy that plans for its
// coverage target has a group for each target.
type group struct {
	sweepresult.Case
	targetAware bool
	levels      []float64 // at which the runs give lifetimes
	until       float64   // the coverage down to which they must continue
	jobs        []*job
}

// job is a run, which any number of groups may share.
type job struct {
	site
	variant  variant
	sara     sara.Params
	target   float64
	duration time.Duration
	key      sweepresult.Key
	cost     float64          // an estimate, in arbitrary units
	result   *sweepresult.Run // nil until it is done
}

// check reports the errors that involve more than one axis.
func (e *experiment) check(report *source.Report) {
	if len(e.policies) == 0 {
		e.at.Key("policies").Errorf("there are none; list some, as in [sara, all-on]")
	}
	if len(e.scenarios) == 0 {
		e.at.Key("scenarios").Errorf("there are none; list some, as in [%s]", builtIn[0].name)
	}
	if report.Failed() {
		return
	}
	e.checkVaries("nodes", len(e.nodes) > 0, (*scenario).Generated, "generated nodes", report)
	e.checkVaries("fixed_shares", len(e.fixedShares) > 0, (*scenario).mixable, "generated nodes of both classes", report)
	e.checkSolar(report)
}

// checkVaries rejects an axis that applies to no scenario, and warns of each
// scenario that it does not apply to.
func (e *experiment) checkVaries(axis string, given bool, varies func(*scenario) bool, needs string, report *source.Report) {
	if !given {
		return
	}
	at := e.at.Key(axis)
	if !slices.ContainsFunc(e.scenarios, varies) {
		at.Errorf("applies only to scenarios with %s, and there is none here; add one, or remove the key", needs)
		return
	}
	for _, s := range e.scenarios {
		if !varies(s) {
			report.Warnf(at.Place(), "%s applies only to scenarios with %s, so %s runs as it is", axis, needs, s.name)
		}
	}
}

// sites iterates over the experiment's fields, without their seeds.
func (e *experiment) sites(yield func(site) bool) {
	for _, s := range e.scenarios {
		sizes, shares := e.nodes, e.fixedShares
		if len(sizes) == 0 || !s.Generated() {
			sizes = []int{len(s.Spec.Nodes)}
		}
		if len(shares) == 0 || !s.mixable() {
			shares = []float64{s.FixedShare()}
		}
		for _, share := range shares {
			for _, size := range sizes {
				for _, supply := range e.supplies(s) {
					if !yield(site{scenario: s, nodes: size, fixed: share, supply: supply}) {
						return
					}
				}
			}
		}
	}
}

// settings iterates over the jobs that each field gets, without the field. Only the
// axes that affect a policy multiply its jobs.
func (e *experiment) settings(yield func(job) bool) {
	for _, c := range e.policies {
		j := job{variant: c, sara: sara.Defaults(), duration: e.duration}
		criteria, limits, targets := e.criteria, e.maxIterations, e.levels
		if c.policy != policy.SARA {
			criteria, limits = []sara.Criterion{j.sara.Criterion}, []int{j.sara.MaxIterations}
		}
		if !c.targetAware() {
			targets = []float64{min(e.levels[0], e.until)}
		}
		for _, j.sara.Criterion = range criteria {
			for _, j.sara.MaxIterations = range limits {
				for _, j.target = range targets {
					if !yield(j) {
						return
					}
				}
			}
		}
	}
}

func (e *experiment) group(j job) group {
	g := group{
		Case: sweepresult.Case{
			Experiment: e.name, Scenario: j.name, Nodes: j.nodes, FixedShare: j.fixed, Policy: j.variant.name,
			Panel: j.panel, Capacity: j.capacity,
		},
		targetAware: j.variant.targetAware(), levels: e.levels, until: j.target,
	}
	if j.variant.policy == policy.SARA {
		g.Criterion, g.MaxIterations = string(j.sara.Criterion), j.sara.MaxIterations
	}
	if g.targetAware {
		g.levels = []float64{j.target}
	}
	return g
}

// plan fills in the groups, and lists each distinct run once, longest first.
func (s *Sweep) plan() error {
	if err := s.checkSize(); err != nil {
		return err
	}
	summaries, jobs := map[site]fieldSummary{}, map[sweepresult.Key]*job{}
	for _, e := range s.experiments {
		for place := range e.sites {
			for j := range e.settings {
				j.site = place
				g := e.group(j)
				for _, j.seed = range e.seeds {
					if err := j.identify(summaries); err != nil {
						return fmt.Errorf("%s: %w", e.at.Key("nodes").Place(), err)
					}
					if jobs[j.key] == nil {
						jobs[j.key] = new(j)
						s.jobs = append(s.jobs, jobs[j.key])
					}
					shared := jobs[j.key]
					shared.target = min(shared.target, j.target)
					g.jobs = append(g.jobs, shared)
				}
				e.groups = append(e.groups, g)
			}
		}
	}
	slices.SortStableFunc(s.jobs, func(a, b *job) int { return cmp.Compare(b.cost, a.cost) })
	return nil
}

func (s *Sweep) checkSize() error {
	points := 0
	for _, e := range s.experiments {
		for range e.sites {
			for range e.settings {
				points += len(e.seeds)
				if points > maxPoints {
					return input.Errorf("%s: the sweep asks for more than %d runs; shorten its lists, or split it", e.at.Place(), maxPoints)
				}
			}
		}
	}
	return nil
}

// fieldSummary summarises a field for planning, since all the fields would not fit in memory.
type fieldSummary struct {
	digest       [sha256.Size]byte
	energyBudget float64
}

// identify sets the job's key and cost. The key hashes the nodes themselves and no
// name, so an edited scenario never reuses the results of its old version.
func (j *job) identify(summaries map[site]fieldSummary) error {
	found, ok := summaries[j.site]
	if !ok {
		spec, err := j.spec()
		if err != nil {
			return err
		}
		hash := sha256.New()
		encoder := json.NewEncoder(hash)
		if err := cmp.Or(encoder.Encode(spec.Area), encoder.Encode(spec.Nodes)); err != nil {
			return err
		}
		if len(spec.Walls) > 0 { // a field without walls keeps the key that its stored results have
			if err := encoder.Encode(spec.Walls); err != nil {
				return err
			}
		}
		if len(spec.Sun.Rates) > 0 {
			if err := encoder.Encode(spec.Sun); err != nil {
				return err
			}
		}
		found = fieldSummary{digest: [sha256.Size]byte(hash.Sum(nil)), energyBudget: energyBudget(spec)}
		summaries[j.site] = found
	}

	c, aim := j.variant, 0.0
	if c.targetAware() {
		aim = j.target
	}
	j.key = sha256.Sum256(fmt.Appendf(nil, "%x %d %d %s %t %d %x %s %x %d", found.digest, j.seed, j.Spec.Interval,
		c.policy, c.replanOnDeath, c.maxUnwatched, aim, j.sara.Criterion, j.sara.AlphaMin, j.sara.MaxIterations))
	if j.duration > 0 || c.maxSkips > 0 { // other runs keep the key that their stored results have
		j.key = sha256.Sum256(fmt.Appendf(nil, "%x %d %d", j.key, j.duration, c.maxSkips))
	}
	if c.checksum != "" {
		j.key = sha256.Sum256(fmt.Appendf(nil, "%x %s", j.key, c.checksum))
	}

	// Most policies last about a fifth of the ceiling, and a target-aware one about
	// half. That one and SARA also take about four times as long for each round.
	rounds, roundCost := found.energyBudget/energy.Days(j.Spec.Interval)/5, float64(j.nodes)
	if c.targetAware() {
		rounds *= 2.5 / aim
	}
	if j.duration > 0 {
		rounds = float64(j.duration / j.Spec.Interval)
	}
	if c.replanOnDeath {
		rounds += float64(j.nodes)
	}
	if c.targetAware() || c.policy == policy.SARA {
		roundCost *= 4
	}
	j.cost = (1 + rounds) * roundCost
	return nil
}

// spec returns a new run for the job.
func (j *job) spec() (*runfile.Spec, error) {
	spec, err := j.Vary(j.nodes, j.fixed, j.seed)
	if err != nil {
		return nil, fmt.Errorf("%s with %s and seed %d: %w", j.name, say.Count(j.nodes, "node"), j.seed, err)
	}
	spec.Policy, spec.ReplanOnDeath, spec.MaxUnwatched = j.variant.policy, j.variant.replanOnDeath, j.variant.maxUnwatched
	spec.Name, spec.SARA, spec.CoverageTarget = j.name, j.sara, j.target
	spec.MaxSkips = j.variant.maxSkips
	spec.Nodes = j.equip(spec.Nodes)
	return spec, nil
}
