package testbed

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/field/walk"
	"saraband/store/journal"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
)

// In rooms the rounds are so short that most walks span two of them.
const rooms = `
area: 14x14
interval: 30s
rounds: 8
coverage_target: 0.1
walls: [[[7, 0], [7, 6]], [[7, 8], [7, 14]], [[0, 4], [5, 5]]]
defaults: {beams: 3, beam_width: 40}
nodes: {generate: {count: 12, classes: [{class: adjustable, max_radius: 4}, {class: fixed, max_radius: 2}]}}
`

const walkers = "intruders: {per_day: 10000, speed: 0.4, stay: 25s}\n"

// caught is what a journal has of intruders, without what differs from run to run.
type caught struct {
	intrusions []history.Intrusion
	detections []history.Detection
}

func caughtIn(t *testing.T, dir string) (c caught) {
	t.Helper()
	reader, err := journal.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	reader.OnDetections(func(all []history.Detection) error {
		for _, d := range all {
			d.Seq, d.At = 0, time.Time{}
			c.detections = append(c.detections, d)
		}
		return nil
	})
	for round, err := range reader.Rounds() {
		if err != nil {
			t.Fatal(err)
		}
		c.intrusions = append(c.intrusions, round.Intrusions...)
	}
	if len(c.intrusions) == 0 || len(c.detections) == 0 {
		t.Fatalf("%d intrusions and %d detections", len(c.intrusions), len(c.detections))
	}
	return c
}

func positionAt(w walk.Walk, at time.Duration) geom.Point {
	l := w.Legs[slices.IndexFunc(w.Legs, func(l walk.Leg) bool { return at <= l.End })]
	share := geom.Metres(at-l.Start) / geom.Metres(l.End-l.Start)
	return geom.Point{X: l.From.X + share*(l.To.X-l.From.X), Y: l.From.Y + share*(l.To.Y-l.From.Y)}
}

// senses uses angles and lines of sight, and no view.
func senses(spec *runfile.Spec, n *field.Node, radius geom.Metres, p geom.Point) bool {
	to := p.Sub(n.Position)
	return to.Norm() < radius && !spec.Walls.Block(n.Position, p) && slices.ContainsFunc(n.Beams.List(), func(b geom.Beam) bool {
		bearing := math.Atan2(float64(to.X), float64(to.Y)) * 180 / math.Pi
		return math.Abs(math.Remainder(bearing-float64(b.Heading), 360)) <= float64(b.Width)/2
	})
}

func TestDetectionsAreThoseThatSamplingFinds(t *testing.T) {
	const tick = time.Millisecond
	spec, s := faulty(t, walkers+rooms), tell(t, walkers+rooms, nil)
	got := caughtIn(t, s.Dir)
	ground, end := walk.NewGround(spec.Intruders, spec.Seed, spec.Area, spec.Walls), s.rounds[len(s.rounds)-1].Start
	var passes, missed, settled int
	for w := range ground.During(0, end) {
		want := history.Intrusion{Intruder: w.Intruder, Entered: w.Entered, Left: w.Left}
		heard := map[[2]int]bool{}
		for at := w.Entered; at < min(w.Left, end); at += tick {
			round, p := &s.rounds[at/spec.Interval], positionAt(w, at)
			for i, row := range round.Nodes {
				if !senses(spec, &spec.Nodes[i], row.Radius, p) || heard[[2]int{round.Number, i}] {
					continue
				}
				heard[[2]int{round.Number, i}] = true
				passes++
				if want.DetectedBy == "" {
					want.DetectedBy, want.Detected = row.Node, at
				}
				if !slices.ContainsFunc(got.detections, func(d history.Detection) bool {
					return d.Intruder == w.Intruder && d.Node == row.Node && d.Round == round.Number &&
						(at-d.Elapsed).Abs() <= tick && math.Abs(float64(d.Distance-p.Sub(row.Position).Norm())) < 0.001
				}) {
					t.Errorf("%s did not detect intruder %d at %v", row.Node, w.Intruder, at)
				}
			}
		}
		if want.DetectedBy == "" && w.Left > end {
			continue
		}
		settled++
		if want.DetectedBy == "" {
			missed++
		}
		if !slices.ContainsFunc(got.intrusions, func(in history.Intrusion) bool {
			near := (in.Detected - want.Detected).Abs() <= tick
			in.Detected = want.Detected
			return near && in == want
		}) {
			t.Errorf("%+v is not stored", want)
		}
	}
	if passes != len(got.detections) || settled != len(got.intrusions) || s.Intrusions.Detected != settled-missed {
		t.Errorf("%d detections and %+v, want %d, and %d intrusions with %d missed", len(got.detections), s.Intrusions, passes, settled, missed)
	}
}

func TestIntrudersGiveOneResultInMemoryOverMQTTAndResumed(t *testing.T) {
	station := stationAt(t, "")
	for name, texts := range map[string][2]string{
		"rooms":           {walkers, rooms},
		"many in a round": {"intruders: {per_day: 150}\n", "area: 8x8\nrounds: 6\ncoverage_target: 0.1\nnodes: {generate: 5}"},
	} {
		text := texts[0] + texts[1]
		sim := tell(t, text, nil)
		want, rows := caughtIn(t, sim.Dir), fileOf(t, tell(t, texts[1], nil).Dir, "node_rounds.csv")
		check := func(how string, r *Result) {
			if got := caughtIn(t, r.Dir); !reflect.DeepEqual(got, want) || !reflect.DeepEqual(r.Intrusions, sim.Intrusions) {
				t.Errorf("%s, %s: %d intrusions and %d detections differ from the simulation's %d and %d",
					name, how, len(got.intrusions), len(got.detections), len(want.intrusions), len(want.detections))
			}
			if fileOf(t, r.Dir, "node_rounds.csv") != rows {
				t.Errorf("%s, %s: the intruders changed the rows", name, how)
			}
			if count := fmt.Sprintf(`"count": %d,`, len(want.intrusions)); !strings.Contains(fileOf(t, r.Dir, "summary.json"), count) {
				t.Errorf("%s, %s: the summary lacks %s", name, how, count)
			}
		}
		check("over MQTT", tell(t, text, station).Result)
		for i, on := range []*mqttnet.Station{nil, station, nil, station} {
			r, err := Resume(t.Context(), suspendAfter(t, i+1, text, on), Options{Station: on})
			if err != nil {
				t.Fatal(err)
			}
			check(fmt.Sprint("resumed after round ", i+1), r)
		}
	}
}

func TestOnlyASonarThatWorksDetects(t *testing.T) {
	for _, c := range []struct {
		name, text string
		lastDay    float64 // of node a's work
	}{
		{"killed", "faults: [{at: 2d, do: kill, nodes: a}]", 2},
		{"killed within a round", "pace: 1h\nfaults: [{at: 2d12h, do: kill, nodes: a}]", 2.5},
		{"all killed", "faults: [{at: 2d, do: kill, nodes: [a, b]}]", 2},
		{"cut off until it is flat", "faults: [{at: 1d, do: cut, nodes: a}]", 3.5},
		{"cut off until its lease ends", "pace: 1h\nlease: {grace: 15m, fallback: off}\nfaults: [{at: 1d12h, do: cut, nodes: a}]", 2.25},
		{"dead", "", 3},
	} {
		posts := strings.Replace(twoPosts, "{id: a,", "{id: a, energy_mah: 84,", 1)
		s := tell(t, "intruders: {per_day: 200}\nrounds: 7\ncoverage_target: 0.1"+posts+c.text, nil)
		var last float64
		for _, d := range caughtIn(t, s.Dir).detections {
			if d.Node == "a" {
				last = energy.Days(d.Elapsed)
			}
		}
		if last > c.lastDay || last < c.lastDay-0.05 {
			t.Errorf("%s: its last detection is on day %v, want just before %v", c.name, last, c.lastDay)
		}
	}
}

func TestIntrudersAmongFaultsGiveOneResult(t *testing.T) {
	const text = "intruders: {per_day: 10}\ntimeouts: {resend: 100ms, step: 1s}" + crowd + steadyFaults
	want := caughtIn(t, tell(t, text, nil).Dir)
	resumed, err := Resume(t.Context(), suspendAfter(t, 4, text, nil), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(caughtIn(t, resumed.Dir), want) {
		t.Error("the resumed run differs")
	}
	if !reflect.DeepEqual(caughtIn(t, tell(t, text, stationAt(t, "")).Dir), want) {
		t.Error("the run over MQTT differs")
	}
}

func TestHoldMissesMoreIntrudersAndDetectsLater(t *testing.T) {
	const text = "area: 28x28\nrounds: 6\nnodes: {generate: 120}\nintruders: {per_day: 200, stay: 5s}\npolicy: "
	sara, hold := tell(t, text+"sara", nil).Intrusions, tell(t, text+"hold", nil).Intrusions
	if sara.ShareDetected != 1 || hold.Count != sara.Count || hold.Detected >= sara.Detected || *hold.MeanSeconds <= *sara.MeanSeconds {
		t.Errorf("sara: %s\nhold: %s", sara.Sentence(), hold.Sentence())
	}
}
