package sweep

import (
	"cmp"
	"fmt"
	"slices"

	"saraband/field/sara"
	"saraband/internal/input"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/planner/policy"
	"saraband/store/sweepresult"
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
