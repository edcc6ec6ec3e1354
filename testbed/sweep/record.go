package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/cells"
	"saraband/internal/version"
	"saraband/store/sweepresult"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// simulate carries out the job's run to its end.
func (j *job) simulate(ctx context.Context) (*sweepresult.Run, error) {
	spec, err := j.spec()
	if err != nil {
		return nil, err
	}
	start, rec := time.Now(), newRecorder(spec)
	if end := testbed.Simulate(ctx, spec, rec.observe); end.Status != history.Finished {
		return nil, fmt.Errorf("%s on %s with %d nodes and seed %d %s: %s", j.contender.name, j.name, j.nodes, j.seed, end.Status, end.Reason)
	}
	rec.Key, rec.Took = j.key, time.Since(start)
	return rec.Run, nil
}

// maxSamples bounds a series. One that outgrows it loses every other sample.
const maxSamples = 2048

// recorder boils the rounds of a run down to a result.
type recorder struct {
	*sweepresult.Run
	members [][]int // the nodes of each series
	gauge   *cells.Gauge
	radii   []geom.Metres
}

func newRecorder(spec *runfile.Spec) *recorder {
	rec := &recorder{Run: &sweepresult.Run{
		Target: spec.CoverageTarget, Policy: spec.Policy, Seed: spec.Seed, Settings: spec.Settings(),
		Version: version.String(), Budget: budget(spec), Step: spec.Interval,
	}}
	rec.addSeries(spec.Nodes, func(*field.Node) string { return sweepresult.All })
	switch kinds := distinct(spec.Nodes, kind); {
	case len(kinds) > 1 && len(kinds) <= maxKinds:
		rec.addSeries(spec.Nodes, kind)
	case len(distinct(spec.Nodes, class)) > 1:
		rec.addSeries(spec.Nodes, class)
	default:
		return rec
	}
	disks := make([]geom.Disk, len(spec.Nodes))
	for i, n := range spec.Nodes {
		disks[i] = geom.Disk{Centre: n.Position, Radius: n.MaxRadius}
	}
	rec.gauge, rec.radii = cells.NewLayout(spec.Area, disks).Gauge(), make([]geom.Metres, len(disks))
	return rec
}

// maxKinds is the most kinds of node that are followed apart. A field with more
// is followed as adjustable and fixed.
const maxKinds = 6

func class(n *field.Node) string { return string(n.Class) }

func kind(n *field.Node) string {
	return fmt.Sprintf("%s %g m", cmp.Or(n.Device, class(n)), n.MaxRadius)
}

// distinct returns the sorted labels of the nodes.
func distinct(nodes []field.Node, label func(*field.Node) string) []string {
	labels := make([]string, len(nodes))
	for i := range nodes {
		labels[i] = label(&nodes[i])
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}

// addSeries starts a series for each label.
func (rec *recorder) addSeries(nodes []field.Node, label func(*field.Node) string) {
	for _, name := range distinct(nodes, label) {
		var members []int
		for i := range nodes {
			if label(&nodes[i]) == name {
				members = append(members, i)
			}
		}
		rec.Series, rec.members = append(rec.Series, sweepresult.Series{Class: name, Nodes: len(members)}), append(rec.members, members)
	}
}

func (rec *recorder) observe(r *history.Round) {
	rec.Rounds, rec.Iterations = r.Number, max(rec.Iterations, r.Iterations)
	if len(rec.Lows) == 0 || r.Coverage < rec.Lows[len(rec.Lows)-1].Coverage {
		rec.Lows = append(rec.Lows, sweepresult.Low{Day: energy.Days(r.Start), Coverage: r.Coverage})
	}
	// Rounds are at most a step apart, so none is due for two samples.
	taken := len(rec.Series[0].Samples)
	if r.Start < time.Duration(taken)*rec.Step {
		return
	}
	for i := range rec.Series {
		rec.Series[i].Samples = append(rec.Series[i].Samples, rec.sample(r, rec.members[i]))
	}
	if taken == maxSamples {
		rec.thin()
	}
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

// thin doubles the step.
func (rec *recorder) thin() {
	rec.Step *= 2
	for i, series := range rec.Series {
		kept := series.Samples[:0]
		for pair := range slices.Chunk(series.Samples, 2) {
			kept = append(kept, pair[0])
		}
		rec.Series[i].Samples = kept
	}
}
