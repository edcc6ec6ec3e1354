package intrusion

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/field/walk"
	"saraband/wire"
)

// sceneLegs is the number of legs for one node after which a scene takes no further walk.
// It keeps messages small however many intruders a round has.
const sceneLegs = 256

// world knows where the intruders and the sonars are, but not what radius a sonar has.
type world struct {
	run    history.Run
	ground *walk.Ground
	nodes  map[field.NodeID]geom.Sensor

	// As of the last round. The views are nil after a change, until they are needed.
	round   int
	ids     []field.NodeID
	sensors []geom.Sensor
	views   []geom.View
	// restored has the radii of the last stored round, from a resume until the next round.
	restored map[field.NodeID]*geom.Metres

	played     time.Duration              // the field time up to which the walks have been shown
	visits     map[int]*history.Intrusion // by intruder: those shown and not stored
	stored     map[int]time.Duration      // when those leave that are stored and still walking
	detections []history.Detection        // since the last round
	counts     map[field.NodeID]int       // of those
}

func newWorld(intruders walk.Intruders, run history.Run) world {
	w := world{
		run: run, ground: walk.NewGround(intruders, run.Seed, run.Area, run.Walls), nodes: map[field.NodeID]geom.Sensor{},
		visits: map[int]*history.Intrusion{}, stored: map[int]time.Duration{}, counts: map[field.NodeID]int{},
	}
	w.enrol(run.Nodes)
	return w
}

func (w *world) enrol(nodes []field.Node) {
	for i := range nodes {
		w.nodes[nodes[i].ID] = nodes[i].Sensor()
	}
}

// Replay takes note of a stored round of a run that is resumed.
func (w *world) Replay(r *history.Round) {
	w.follow(r)
	w.restored = make(map[field.NodeID]*geom.Metres, len(r.Nodes))
	for i := range r.Nodes {
		w.restored[r.Nodes[i].Node] = new(r.Nodes[i].Radius)
	}
}

// Complete adds to a new round the detections since the last, and the intruders that have been
// detected for the first time or have left undetected.
func (w *world) Complete(r *history.Round) {
	slices.SortFunc(w.detections, func(a, b history.Detection) int {
		return cmp.Or(cmp.Compare(a.Elapsed, b.Elapsed), cmp.Compare(a.Node, b.Node), cmp.Compare(a.Intruder, b.Intruder))
	})
	// An agent that has outlived its planner may report a pass for both the old and the new one.
	r.Detections = slices.CompactFunc(w.detections, func(a, b history.Detection) bool {
		return a.Elapsed == b.Elapsed && a.Node == b.Node && a.Intruder == b.Intruder
	})
	for _, d := range r.Detections {
		if v := w.visits[d.Intruder]; v != nil && v.DetectedBy == "" {
			v.DetectedBy, v.Detected = d.Node, d.Elapsed
		}
	}
	r.Intrusions = nil
	for _, intruder := range slices.Sorted(maps.Keys(w.visits)) {
		if v := w.visits[intruder]; v.DetectedBy != "" || v.Left <= r.Start {
			r.Intrusions = append(r.Intrusions, *v)
			delete(w.visits, intruder)
		}
	}
	w.detections, w.restored = nil, nil
	clear(w.counts)
	w.follow(r)
}

func (w *world) follow(r *history.Round) {
	w.round, w.played = r.Number, r.Start
	for _, in := range r.Intrusions {
		w.stored[in.Intruder] = in.Left
	}
	maps.DeleteFunc(w.stored, func(_ int, left time.Duration) bool { return left <= r.Start })

	w.enrol(r.Joined)
	sensors := make([]geom.Sensor, len(r.Nodes))
	w.ids = w.ids[:0]
	for i := range r.Nodes {
		row := &r.Nodes[i]
		sensors[i], w.ids = w.nodes[row.Node], append(w.ids, row.Node)
		sensors[i].Centre = row.Position
	}
	if !slices.Equal(sensors, w.sensors) {
		w.sensors, w.views = sensors, nil
	}
}

// take keeps a detection for the next round, and reports whether it is of an intruder.
func (w *world) take(d history.Detection) bool {
	if d.Intruder != 0 {
		w.detections = append(w.detections, d)
		w.counts[d.Node]++
	}
	return d.Intruder != 0
}

// play moves on to a field time, and yields each node's passes for one scene after another.
func (w *world) play(until time.Duration) iter.Seq[map[field.NodeID][]wire.Pass] {
	from := w.played
	w.played = until
	if w.views == nil {
		w.views = w.run.Walls.Views(w.run.Area, w.sensors)
	}
	return func(yield func(map[field.NodeID][]wire.Pass) bool) {
		passes, sizes, full := map[field.NodeID][]wire.Pass{}, make([]int, len(w.ids)), false
		for way := range w.ground.During(from, until) {
			if _, stored := w.stored[way.Intruder]; !stored {
				w.visits[way.Intruder] = &history.Intrusion{Intruder: way.Intruder, Entered: way.Entered, Left: way.Left}
			}
			for i, seen := range w.sightings(way, from, until) {
				passes[w.ids[i]] = append(passes[w.ids[i]], wire.Pass{Intruder: way.Intruder, Legs: seen})
				sizes[i] += len(seen)
				full = full || sizes[i] >= sceneLegs
			}
			if full {
				if !yield(passes) {
					return
				}
				passes, sizes, full = map[field.NodeID][]wire.Pass{}, make([]int, len(w.ids)), false
			}
		}
		if len(passes) > 0 {
			yield(passes)
		}
	}
}

// sightings yields the index of each sensor that could see some of a walk between two times, with that part.
func (w *world) sightings(way walk.Walk, from, until time.Duration) iter.Seq2[int, []walk.Leg] {
	var legs []walk.Leg
	var corners geom.Polygon
	for _, l := range way.Legs {
		if l, ok := l.During(from, until); ok {
			legs, corners = append(legs, l), append(corners, l.From, l.To)
		}
	}
	low, high := geom.Area{corners}.Bounds()
	return func(yield func(int, []walk.Leg) bool) {
		for i := range w.sensors {
			disk := w.sensors[i].Disk
			if c, r := disk.Centre, disk.Radius; c.X+r < low.X || c.X-r > high.X || c.Y+r < low.Y || c.Y-r > high.Y {
				continue
			}
			if seen := walk.Seen(legs, disk, w.views[i]); len(seen) > 0 && !yield(i, seen) {
				return
			}
		}
	}
}
