package forecast_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/planner"
	"saraband/store/journal"
	"saraband/testbed"
	"saraband/testbed/fleet"
	"saraband/testbed/forecast"
	"saraband/testbed/memnet"
	"saraband/testbed/runfile"
)

const small = "area: 16x16\nnodes: {generate: 24}\ncoverage_target: 0.9\ninterval: 2d\n"

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, text string) *runfile.Spec {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "run.yaml"), []byte("version: 1\n"+text), 0o600))
	spec, err := runfile.Load(filepath.Join(dir, "run.yaml"), runfile.Overrides{})
	must(t, err)
	return spec
}

// A life is a whole run, with copies of its folder from along the way.
type life struct {
	dir    string
	days   float64
	deaths []forecast.Death
	copies map[int]string // by round
}

func live(t testing.TB, spec *runfile.Spec, o testbed.Options, copyAt ...int) life {
	t.Helper()
	l, watch := life{dir: t.TempDir(), copies: map[int]string{}}, o.Watch
	o.Out, o.Watch = l.dir, func(r *history.Round) {
		l.days = energy.Days(r.Start)
		for _, e := range r.Events {
			if e.Kind == history.NodeDied {
				l.deaths = append(l.deaths, forecast.Death{Node: e.Node, Moment: forecast.Moment{Day: l.days}})
			}
		}
		if slices.Contains(copyAt, r.Number) {
			l.copies[r.Number] = t.TempDir()
			must(t, os.CopyFS(l.copies[r.Number], os.DirFS(l.dir)))
		}
		if watch != nil {
			watch(r)
		}
	}
	_, err := testbed.Run(t.Context(), spec, o)
	must(t, err)
	return l
}

func predict(t testing.TB, dir string, simulations, swaps int) *forecast.Report {
	t.Helper()
	r, err := forecast.Run(t.Context(), dir, forecast.Options{HorizonDays: 2000, Simulations: simulations, Swaps: swaps})
	must(t, err)
	return r
}

// sunFile writes two years of daily sunlight that fades to nothing.
func sunFile(t *testing.T) string {
	t.Helper()
	text := "time,ghi\n"
	for day := range 730 {
		text += fmt.Sprintf("%s,%g\n", firstDay.AddDate(0, 0, day).Format("2006-01-02T15:04"), max(0, 100-float64(day)/2)*float64(1+day%5)/3)
	}
	path := filepath.Join(t.TempDir(), "sun.csv")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return fmt.Sprintf("harvest: {file: %q}\ndefaults: {panel_watts: 0.01}\n", path)
}

var firstDay = time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)

func TestAVirtualRunIsForecastExactly(t *testing.T) {
	for name, text := range map[string]string{
		"sara": "", "hold": "policy: hold\n", "dlm": "policy: dlm\n", "sun": "policy: hold\n" + sunFile(t),
		"walls": "walls: [[[8, 2], [8, 12]]]\n",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := live(t, load(t, small+text), testbed.Options{}, 30)
			r := predict(t, l.copies[30], 1, 0)
			if r.Verdict != forecast.Falls || r.End.Day != l.days || r.DaysLeft != l.days-58 || len(r.Basis.Draws) > 0 {
				t.Errorf("the run ends on day %g, and the forecast is %+v", l.days, r.Summary)
			}
			want := slices.DeleteFunc(l.deaths, func(d forecast.Death) bool { return d.Day <= 58 })
			if !slices.EqualFunc(r.Deaths, want, func(a, b forecast.Death) bool { return a.Node == b.Node && a.Day == b.Day }) {
				t.Errorf("deaths:\n got %v\nwant %v", r.Deaths, want)
			}
			if over := predict(t, l.dir, 3, 0); over.Verdict != forecast.Below || over.End.Day != l.days || over.DaysLeft != 0 || over.Hole.Point != r.Hole.Point {
				t.Errorf("afterwards it is %+v with the hole %+v, not %+v", over.Summary, over.Hole, r.Hole)
			}
		})
	}
}

// order stores orders in a stopped run, as a planner does that is killed before it carries them out.
func order(t *testing.T, dir string, orders ...history.Order) {
	t.Helper()
	folder, _, err := journal.ReopenFolder(dir)
	must(t, err)
	for i := range orders {
		must(t, folder.AppendOrder(&orders[i]))
	}
	must(t, folder.Close())
}

func resume(t *testing.T, dir string, watch func(*history.Round)) (days float64) {
	t.Helper()
	_, err := testbed.Resume(t.Context(), dir, testbed.Options{Watch: func(r *history.Round) {
		days = energy.Days(r.Start)
		watch(r)
	}})
	must(t, err)
	return days
}

func TestOrdersCountAndTheAdvisedSwapGivesItsDays(t *testing.T) {
	t.Parallel()
	spec := load(t, small)
	l := live(t, spec, testbed.Options{}, 40)
	dir := l.copies[40]
	order(t, dir, history.Order{Action: history.Set, Target: 0.85, Policy: "hold"}, history.Order{Action: history.Retire, Nodes: []field.NodeID{spec.Nodes[0].ID}})
	r := predict(t, dir, 1, 3)
	if r.Target != 0.85 || r.Policy != "hold" || r.Swap == nil || len(r.Swap.Nodes) != 3 {
		t.Fatalf("the forecast is %+v", r)
	}
	swapped := t.TempDir()
	must(t, os.CopyFS(swapped, os.DirFS(dir)))
	order(t, swapped, history.Order{Action: history.Recharged, Nodes: r.Swap.Nodes})
	plain, longer := resume(t, dir, func(*history.Round) {}), resume(t, swapped, func(*history.Round) {})
	if plain != r.End.Day || longer != r.Swap.End.Day || longer-plain != r.Swap.DaysAdded {
		t.Errorf("it lasts %g days, or %g with the swap, but the forecast is %+v and %+v", plain, longer, r.End, r.Swap)
	}
}

// A gauge is a real battery that drains faster than its model, read with noise and glitches.
type gauge struct {
	level         battery.Level
	factor, noise float64 // noise is a share of the capacity
	misread       energy.MilliampHours
	random        *rand.Rand
}

func (g *gauge) Level() (battery.Level, error) {
	level := g.level
	if level.Charge > 0 {
		level.Charge = min(max(level.Charge+g.misread, 0), level.Capacity)
	}
	return level, nil
}

func (g *gauge) Assume(battery.Level) {}

func (g *gauge) Spend(used energy.MilliampHours) {
	g.level.Charge = max(g.level.Charge-used*energy.MilliampHours(g.factor), 0)
	share := g.noise * g.random.NormFloat64()
	if g.random.IntN(50) == 0 {
		share *= 20
	}
	g.misread = g.level.Capacity * energy.MilliampHours(share)
}

func gauged(spec *runfile.Spec, scatter, noise float64) (planner.Network, []*gauge) {
	var agents []*agent.Agent
	var gauges []*gauge
	for i, n := range spec.Nodes {
		random := rand.New(rand.NewPCG(uint64(spec.Seed), uint64(i)))
		g := &gauge{
			level:  battery.Level{Charge: n.Charge, Capacity: n.Capacity, Measured: true},
			factor: 1.2 + scatter*random.NormFloat64(), noise: noise, random: random,
		}
		agents, gauges = append(agents, fleet.AgentOn(g, &n)), append(gauges, g)
	}
	return memnet.New(agents, 1), gauges
}

func TestBatteriesThatDrainAFifthFasterAreForecastWithinATenth(t *testing.T) {
	for _, c := range []struct {
		policy         string
		scatter, noise float64
	}{{"sara", 0, 0}, {"hold", 0, 0}, {"sara", 0.1, 0.005}, {"hold", 0.1, 0.005}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			spec := load(t, small+"policy: "+c.policy+"\n")
			run := func(copyAt int) life {
				net, gauges := gauged(spec, c.scatter, c.noise)
				return live(t, spec, testbed.Options{Network: net, Watch: func(r *history.Round) {
					for i := 0; r.Number == 20 && i < len(gauges); i += 3 { // swaps that nobody announces
						gauges[i].level.Charge = gauges[i].level.Capacity
					}
				}}, copyAt)
			}
			middle := int(run(0).days / 4)
			l := run(middle)
			r := predict(t, l.copies[middle], 3, 0)
			t.Logf("from day %g: true end %g, forecast %g (%g to %g), factor %+v", r.From.Day, l.days, r.End.Day, r.Earliest.Day, r.Latest.Day, r.Basis.Field)
			if math.Abs(r.End.Day-l.days) > 0.1*r.DaysLeft || math.Abs(r.Basis.Field.Value-1.2) > 0.06 || len(r.Basis.Draws) != len(spec.Nodes) {
				t.Error("that is too far off")
			}
			if r.Earliest.Day > r.End.Day || r.Latest.Day < r.End.Day || c.noise > 0 && r.Earliest == r.Latest {
				t.Error("that is no range")
			}
		})
	}
}

func TestTheHoleOpensAtTheWeakNode(t *testing.T) {
	t.Parallel()
	l := live(t, load(t, "area: 12x4\nframe: {origin: {lat: 41.88, lon: -87.63}}\ncoverage_target: 0.99\nrounds: 2\ndefaults: {max_radius: 3}\n"+
		"nodes: [{id: a, x: 2, y: 2}, {id: b, x: 6, y: 2}, {id: weak, x: 10, y: 2, energy_mah: 50}]\n"), testbed.Options{})
	r := predict(t, l.dir, 1, 1)
	h := r.Hole
	if h == nil || h.X < 8 || h.Nearest[0].Node != "weak" || h.Location == nil || math.Abs(float64(h.Location.Lat)-41.88) > 1e-4 {
		t.Fatalf("the hole is %+v", h)
	}
	if r.Swap == nil || !slices.Equal(r.Swap.Nodes, []field.NodeID{"weak"}) {
		t.Errorf("the advice is %+v", r.Swap)
	}
}

func TestAFieldOutlastsAShortHorizonAndBadRequestsAreRefused(t *testing.T) {
	t.Parallel()
	dir := live(t, load(t, small+"rounds: 3\n"), testbed.Options{}).dir
	r, err := forecast.Run(t.Context(), dir, forecast.Options{HorizonDays: 9, Simulations: 2, Swaps: 2})
	must(t, err)
	if r.Verdict != forecast.Outlasts || r.DaysLeft != 9 || !r.OpenEnded || r.Hole != nil || r.Swap != nil {
		t.Errorf("the forecast is %+v", r)
	}
	if _, err := forecast.Run(t.Context(), dir, forecast.Options{HorizonDays: math.NaN()}); !input.IsBad(err) || !strings.Contains(err.Error(), "horizon") {
		t.Errorf("without a horizon: %v", err)
	}
	if _, err := forecast.Run(t.Context(), t.TempDir(), forecast.Defaults()); !input.IsBad(err) {
		t.Errorf("without a run: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := forecast.Run(ctx, dir, forecast.Defaults()); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled: %v", err)
	}
}

func TestShadedPanelsAreToldApartFromTheDraw(t *testing.T) {
	t.Parallel()
	spec := load(t, small+sunFile(t))
	net, gauges := gauged(spec, 0, 0.002)
	l := live(t, spec, testbed.Options{Network: net, Watch: func(r *history.Round) {
		for i, g := range gauges {
			shaded := spec.Sun.With(0.6 * spec.Nodes[i].Panel)
			g.level.Charge = energy.Balance{Charge: g.level.Charge}.After(energy.Use{From: r.Start, To: r.Start + spec.Interval}, shaded, g.level.Capacity).Charge
		}
	}}, 45)
	r := predict(t, l.copies[45], 1, 0)
	t.Logf("from day %g: true end %g, forecast %g, factor %+v", r.From.Day, l.days, r.End.Day, r.Basis.Field)
	if math.Abs(r.End.Day-l.days) > 0.1*r.DaysLeft || math.Abs(r.Basis.Field.Value-1.2) > 0.08 {
		t.Error("that is too far off")
	}
}

func TestOneReadingLeavesTheModelAndAWideRange(t *testing.T) {
	t.Parallel()
	spec := load(t, small+"rounds: 1\n")
	net, _ := gauged(spec, 0, 0.01)
	r := predict(t, live(t, spec, testbed.Options{Network: net}).dir, 3, 0)
	if r.Basis.Field.Value != 1 || r.Earliest.Day > 0.8*r.End.Day || r.Latest.Day < 1.2*r.End.Day {
		t.Errorf("the factor is %+v, and the forecast %+v", r.Basis.Field, r.Summary)
	}
}

// BenchmarkPond gives the figures of docs/forecast.md.
func BenchmarkPond(b *testing.B) {
	for _, policy := range []string{"hold", "sara"} {
		for name, noise := range map[string]float64{"exact": 0, "noisy": 0.005} {
			b.Run(policy+"/"+name, func(b *testing.B) {
				spec, err := runfile.Load("../../examples/pond.yaml", runfile.Overrides{})
				must(b, err)
				spec.Policy, spec.CoverageTarget = policy, 0.95
				run := func(copyAt int) life {
					net, _ := gauged(spec, 20*noise, noise)
					return live(b, spec, testbed.Options{Network: net}, copyAt)
				}
				middle := int(run(0).days / 2)
				l := run(middle)
				var r *forecast.Report
				for b.Loop() {
					r = predict(b, l.copies[middle], 5, 0)
				}
				b.Logf("from day %g: true end %g, forecast %g (%g to %g), factor %.3f", r.From.Day, l.days, r.End.Day, r.Earliest.Day, r.Latest.Day, r.Basis.Field.Value)
			})
		}
	}
}

func TestALostNodeStaysLost(t *testing.T) {
	t.Parallel()
	l := live(t, load(t, small+"ride_out: 0s\npace: 1s\nfaults: [{at: 9d, do: kill, nodes: {count: 3}}]\n"), testbed.Options{}, 20)
	r := predict(t, l.copies[20], 1, 0)
	if r.End.Day != l.days || !strings.Contains(strings.Join(r.Basis.Assumptions, " "), "lost now (3)") {
		t.Errorf("the run ends on day %g, and the forecast is %+v on %q", l.days, r.End, r.Basis.Assumptions)
	}
}
