package sweep

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"time"

	"saraband/field/energy"
	"saraband/field/sara"
	"saraband/internal/say"
	"saraband/planner/policy"
	"saraband/store/sweepresult"
	"saraband/testbed/runfile"
)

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

// fieldSummary summarises a field for planning, since all the fields would not fit in memory.
type fieldSummary struct {
	digest       [sha256.Size]byte
	energyBudget float64
}

// identify sets the job's key and cost, and adds its field to the summaries.
func (j *job) identify(summaries map[site]fieldSummary) (err error) {
	if _, known := summaries[j.site]; !known {
		if summaries[j.site], err = j.summarise(); err != nil {
			return err
		}
	}
	j.key, j.cost = j.keyOn(summaries[j.site]), j.costOn(summaries[j.site])
	return nil
}

// summarise hashes the nodes themselves and no name, so an edited scenario never reuses the results of its old version.
func (j *job) summarise() (fieldSummary, error) {
	spec, err := j.spec()
	if err != nil {
		return fieldSummary{}, err
	}
	hash := sha256.New()
	encoder := json.NewEncoder(hash)
	err = cmp.Or(encoder.Encode(spec.Area), encoder.Encode(spec.Nodes))
	// A field without walls or sun keeps the key that its stored results have.
	if len(spec.Walls) > 0 {
		err = cmp.Or(err, encoder.Encode(spec.Walls))
	}
	if len(spec.Sun.Rates) > 0 {
		err = cmp.Or(err, encoder.Encode(spec.Sun))
	}
	return fieldSummary{digest: [sha256.Size]byte(hash.Sum(nil)), energyBudget: energyBudget(spec, 0)}, err
}

// keyOn returns the job's key, given its field.
func (j *job) keyOn(f fieldSummary) sweepresult.Key {
	c, aim := j.variant, 0.0
	if c.targetAware() {
		aim = j.target
	}
	key := sha256.Sum256(fmt.Appendf(nil, "%x %d %d %s %t %d %x %s %x %d", f.digest, j.seed, j.Spec.Interval,
		c.policy, c.replanOnDeath, c.maxUnwatched, aim, j.sara.Criterion, j.sara.AlphaMin, j.sara.MaxIterations))
	if j.duration > 0 || c.maxSkips > 0 { // other runs keep the key that their stored results have
		key = sha256.Sum256(fmt.Appendf(nil, "%x %d %d", key, j.duration, c.maxSkips))
	}
	if c.checksum != "" {
		key = sha256.Sum256(fmt.Appendf(nil, "%x %s", key, c.checksum))
	}
	return key
}

// costOn estimates the job's work, given its field. Most policies last about a fifth of the ceiling,
// and a target-aware one about half. That one and SARA also take about four times as long for each round.
func (j *job) costOn(f fieldSummary) float64 {
	c := j.variant
	rounds, roundCost := f.energyBudget/energy.Days(j.Spec.Interval)/5, float64(j.nodes)
	if c.targetAware() {
		rounds *= 2.5 / j.target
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
	return (1 + rounds) * roundCost
}
