package sweep

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/cells"
	"saraband/internal/say"
	"saraband/internal/version"
	"saraband/planner/policy"
	"saraband/store/sweepresult"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// simulate runs the job to its end.
func (j *job) simulate(ctx context.Context) (*sweepresult.Run, error) {
	spec, err := j.spec()
	if err != nil {
		return nil, err
	}
	start, rec := time.Now(), newRecorder(spec, j.duration)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if j.duration > 0 {
		// With a limit of rounds, a run goes on even when all its nodes are flat.
		spec.UntilStopped, spec.Rounds = true, math.MaxInt32
		rec.stop = stop
	}
	if end := testbed.Simulate(ctx, spec, rec.observe); end.Status != history.Finished && !rec.over {
		return nil, fmt.Errorf("%s on %s with %s and seed %d %s: %s", j.variant.name, j.name, say.Count(j.nodes, "node"), j.seed, end.Status, end.Reason)
	}
	if policy.Checksum(spec.Policy) != j.variant.checksum { // the result would be stored under the old program's key
		return nil, fmt.Errorf("the program of policy %q was changed during the sweep", spec.Policy)
	}
	rec.Key, rec.Took = j.key, time.Since(start)
	return rec.Run, nil
}

// maxSamples bounds a series. A longer one drops every other sample.
const maxSamples = 2048

// recorder reduces the rounds of a run to a sweep result.
type recorder struct {
	*sweepresult.Run
	members [][]int // the nodes of each series
	gauge   *cells.Gauge
	radii   []geom.Metres

	// These are for a run with a Duration.
	stop    func()
	spanned time.Duration // the start of the latest round
	over    bool
}

func newRecorder(spec *runfile.Spec, duration time.Duration) *recorder {
	rec := &recorder{Run: &sweepresult.Run{
		Target: spec.CoverageTarget, Policy: spec.Policy, Seed: spec.Seed, Settings: spec.Settings(),
		Version: version.String(), Budget: energyBudget(spec, duration), Step: spec.Interval, Duration: duration,
	}}
	rec.addSeries(groupBy(spec.Nodes, func(*field.Node) string { return sweepresult.All }))
	kinds := groupBy(spec.Nodes, kind)
	if len(kinds) == 1 || len(kinds) > maxKinds {
		kinds = groupBy(spec.Nodes, class)
	}
	if len(kinds) == 1 {
		return rec
	}
	rec.addSeries(kinds)
	rec.gauge = cells.NewFootprintLayout(spec.Area, spec.Walls, field.Sensors(spec.Nodes)).Gauge()
	rec.radii = make([]geom.Metres, len(spec.Nodes))
	return rec
}

// maxKinds is how many kinds of node get a series each. A field with more is split
// only into adjustable and fixed.
const maxKinds = 6

func class(n *field.Node) string { return string(n.Class) }

func kind(n *field.Node) string {
	return fmt.Sprintf("%s %g m", cmp.Or(n.Device, class(n)), n.MaxRadius)
}

// groupBy returns the indexes of the nodes with each label.
func groupBy(nodes []field.Node, label func(*field.Node) string) map[string][]int {
	members := map[string][]int{}
	for i := range nodes {
		name := label(&nodes[i])
		members[name] = append(members[name], i)
	}
	return members
}

func (rec *recorder) addSeries(members map[string][]int) {
	for _, name := range slices.Sorted(maps.Keys(members)) {
		rec.Series = append(rec.Series, sweepresult.Series{Class: name, Nodes: len(members[name])})
		rec.members = append(rec.members, members[name])
	}
}

func (rec *recorder) observe(r *history.Round) {
	if rec.Duration > 0 && !rec.span(r) {
		return
	}
	rec.Rounds, rec.Iterations = r.Number, max(rec.Iterations, r.Iterations)
	if len(rec.Lows) == 0 || r.Coverage < rec.Lows[len(rec.Lows)-1].Coverage {
		rec.Lows = append(rec.Lows, sweepresult.Low{Day: energy.Days(r.Start), Coverage: r.Coverage})
	}
	// Rounds are at most a step apart, so one round never needs two samples.
	taken := len(rec.Series[0].Samples)
	if r.Start < time.Duration(taken)*rec.Step {
		return
	}
	for i := range rec.Series {
		rec.Series[i].Samples = append(rec.Series[i].Samples, rec.sample(r, rec.members[i]))
	}
	if taken == maxSamples {
		rec.downsample()
	}
}

// span adds a round to the spans and reports true, or stops the run if its time is up.
func (rec *recorder) span(r *history.Round) bool {
	last, start := len(rec.Spans)-1, min(r.Start, rec.Duration)
	if last >= 0 {
		rec.Spans[last].Length += start - rec.spanned
	}
	rec.spanned, rec.over = start, start == rec.Duration
	if rec.over {
		rec.stop()
	} else if last < 0 || rec.Spans[last].Coverage != r.Coverage {
		rec.Spans = append(rec.Spans, sweepresult.Span{Coverage: r.Coverage})
	}
	return !rec.over
}

func (rec *recorder) sample(r *history.Round, members []int) sweepresult.Sample {
	s := sweepresult.Sample{Coverage: r.Coverage}
	for _, i := range members {
		n := &r.Nodes[i]
		s.Radius += float64(n.Radius)
		s.Charge += float64(n.Charge)
		switch n.State {
		case history.Awake:
			s.Awake++
		case history.Asleep:
			s.Asleep++
		default: // in memory no node is lost
			s.Dead++
		}
	}
	s.Radius /= float64(max(s.Awake, 1))
	s.Charge /= float64(len(members))

	if len(members) < len(r.Nodes) {
		clear(rec.radii)
		for _, i := range members {
			rec.radii[i] = r.Nodes[i].Radius
		}
		s.Coverage = rec.gauge.Coverage(rec.radii)
	}
	return s
}

// downsample doubles the step, and drops every other sample.
func (rec *recorder) downsample() {
	rec.Step *= 2
	for i, series := range rec.Series {
		kept := series.Samples[:0]
		for pair := range slices.Chunk(series.Samples, 2) {
			kept = append(kept, pair[0])
		}
		rec.Series[i].Samples = kept
	}
}
