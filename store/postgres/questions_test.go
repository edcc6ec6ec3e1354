package postgres_test

import (
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/jackc/pgx/v5"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/test/pgtest"
	"saraband/test/storetest"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

const smallField = `
area: 24x24
coverage_target: 0.7
pace: 24h
ride_out: 3d
defaults: {energy_mah: 150}
nodes: {generate: {count: 100, classes: [{share: 0.7, class: adjustable}, {share: 0.3, class: fixed, max_radius: 3}]}}
`

// The faults strike between rounds, which cuts some short.
const storm = `
faults:
- {at: 2d12h, for: 5d, do: kill, nodes: {awake: true, share: 0.3}}
- {at: 4d6h, do: move, nodes: {count: 3}, by: {x: 11}}
- {at: 10d3h, do: kill, nodes: {share: 0.2}}
`

type question struct{ title, sql string }

func sqlPage(t testing.TB) string {
	page, err := os.ReadFile("../../docs/sql.md")
	storetest.Must(t, err)
	return string(page)
}

func questions(t testing.TB) (all []question) {
	page := sqlPage(t)
	for _, m := range regexp.MustCompile("(?s)\n### ([^\n]+).*?```sql\n(.*?)```").FindAllStringSubmatch(page, -1) {
		all = append(all, question{m[1], m[2]})
	}
	storetest.Equal(t, len(all), strings.Count(page, "```sql"))
	return all
}

func simulate(t testing.TB, text string) string {
	t.Helper()
	spec, err := runfile.Parse("run.yaml", []byte(text), runfile.Overrides{})
	storetest.Must(t, err)
	result, err := testbed.Run(t.Context(), spec, testbed.Options{Out: t.TempDir()})
	storetest.Must(t, err)
	return result.Dir
}

// loadedRun is all of a source, in memory.
type loadedRun struct {
	Run        history.Run
	Rounds     []history.Round
	Detections []history.Detection
	End        history.End
}

func readAll(t testing.TB, source history.Source) loadedRun {
	t.Helper()
	all := loadedRun{Run: source.Run()}
	source.OnDetections(func(d []history.Detection) error {
		all.Detections = append(all.Detections, d...)
		return nil
	})
	for r, err := range source.Rounds() {
		storetest.Must(t, err)
		kept := *r
		kept.Nodes = slices.Clone(r.Nodes)
		all.Rounds = append(all.Rounds, kept)
	}
	all.End, _ = source.End()
	return all
}

// markGap passes round 3 off as settled, since no simulated run has a gap.
func (s loadedRun) markGap() { s.Rounds[2].Gap, s.Rounds[2].Basis = history.NoAnswer, history.Leased }

// lifetime is nil if the run never fell below the level.
func (s loadedRun) lifetime(level float64) any {
	for _, r := range s.Rounds {
		if r.Below(level) {
			return energy.Days(r.Start)
		}
	}
	return nil
}

func (s loadedRun) length(i int) float64 {
	return energy.Days(s.Rounds[min(i+1, len(s.Rounds)-1)].Start - s.Rounds[i].Start)
}

type life struct {
	first, last history.NodeRound
	days        map[history.State]float64
	radiusDays  float64
	died        any
}

func (l *life) spent() float64 { return float64(l.first.Charge - l.last.Charge) }

func (l *life) meanRadius() any {
	if l.days[history.Awake] == 0 {
		return nil
	}
	return l.radiusDays / l.days[history.Awake]
}

// lives are sorted by node.
func (s loadedRun) lives() []*life {
	all := map[field.NodeID]*life{}
	for i, r := range s.Rounds {
		for _, n := range r.Nodes {
			l := cmp.Or(all[n.Node], &life{first: n, days: map[history.State]float64{}})
			all[n.Node], l.last = l, n
			l.days[n.State] += s.length(i)
			if n.State == history.Awake {
				l.radiusDays += s.length(i) * float64(n.Radius)
			} else if n.State == history.Dead && l.died == nil {
				l.died = energy.Days(r.Start)
			}
		}
	}
	return slices.SortedFunc(maps.Values(all), func(a, b *life) int { return cmp.Compare(a.last.Node, b.last.Node) })
}

type table [][]any

func (rows *table) add(row ...any) { *rows = append(*rows, row) }

// wantAnswer compares in JSON's types, and lets sums differ by rounding.
func wantAnswer(t *testing.T, conn *pgx.Conn, sql string, want table) {
	t.Helper()
	rows, _ := conn.Query(t.Context(), sql)
	got, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) ([]any, error) { return row.Values() })
	storetest.Must(t, err)
	plain := func(rows table) (out table) {
		text, err := json.Marshal(rows)
		storetest.Must(t, err)
		storetest.Must(t, json.Unmarshal(text, &out))
		return out
	}
	if diff := gocmp.Diff(plain(want), plain(got), cmpopts.EquateApprox(1e-9, 1e-9)); diff != "" || len(want) == 0 {
		t.Fatalf("%d rows (-want +got):\n%s", len(want), diff)
	}
}

func TestQuestionsOfTheManual(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	const intruders = "intruders: {per_day: 3, stay: 2s}\n"
	play := func(text string) loadedRun {
		dir := simulate(t, intruders+text+smallField)
		storetest.Load(t, db, dir)
		return readAll(t, storetest.JournalOf(t, dir))
	}
	other, calm := play("name: other nodes\nseed: 2"), play("name: calm")
	again, held := play("name: again"), play("name: held\npolicy: hold")
	stormy := readAll(t, storetest.JournalOf(t, simulate(t, intruders+"name: stormy"+storm+smallField)))
	stormy.markGap()
	storetest.Load(t, db, storetest.Write(t, stormy.Run, stormy.Rounds))

	answers := answersAbout(stormy)
	answers["How long did the last runs last?"] = func(rows *table) {
		for _, s := range []loadedRun{stormy, held, again, calm, other} {
			rows.add(s.Run.Name, s.Run.Policy, s.lifetime(0.95), s.lifetime(0.8), s.lifetime(0.7))
		}
	}
	answers["What did the faults cost in the end?"] = func(rows *table) {
		for _, level := range []float64{0.95, 0.9, 0.8} {
			a, b := calm.lifetime(level).(float64), stormy.lifetime(level).(float64)
			rows.add(level, a, b, a-b)
		}
	}
	answers["How does `sara` do against `hold`?"] = func(rows *table) {
		sara, hold := calm.lifetime(0.7).(float64), held.lifetime(0.7).(float64)
		rows.add("hold", 1, hold, hold/sara)
		rows.add("sara", 2, sara, 1)
	}
	answers["How many intruders were detected, and how soon?"] = func(rows *table) {
		for _, s := range []loadedRun{again, calm, held, other, stormy} {
			var tally history.IntrusionTally
			for i := range s.Rounds {
				tally.Observe(&s.Rounds[i])
			}
			rows.add(s.Run.Name, s.Run.Policy, tally.Count, tally.ShareDetected, *tally.MeanSeconds)
		}
	}
	answers["Which settings differ between two runs?"] = func(rows *table) {
		var a, b map[string]any
		storetest.Must(t, json.Unmarshal(calm.Run.Settings, &a))
		storetest.Must(t, json.Unmarshal(stormy.Run.Settings, &b))
		for _, key := range slices.Sorted(maps.Keys(b)) {
			if !reflect.DeepEqual(a[key], b[key]) {
				rows.add(key, a[key], b[key])
			}
		}
	}

	storetest.Equal(t, len(questions(t)), len(answers))
	for _, q := range questions(t) {
		t.Run(q.title, func(t *testing.T) {
			var want table
			if answer, ok := answers[q.title]; ok {
				answer(&want)
			}
			wantAnswer(t, conn, q.sql, want)
		})
	}
	t.Run("the storm cuts rounds short, in a run that is tallied in parts", func(t *testing.T) {
		storetest.Equal(t, storetest.Ask(t, conn, "select bool_or(day <> floor(day)), max(round) > 20 from rounds where run_id = run('stormy')"), "(t,t)")
	})
	t.Run("intrusions read back", func(t *testing.T) {
		source, err := db.Open(t.Context(), held.Run.ID)
		storetest.Must(t, err)
		for i, r := range readAll(t, source).Rounds {
			storetest.Equal(t, r.Intrusions, held.Rounds[i].Intrusions)
		}
	})
	t.Run("the page lists the columns", func(t *testing.T) {
		listed := regexp.MustCompile("(?m)^\\| `(\\w+)` \\|[^|]+\\| (`.+`) \\|$").FindAllStringSubmatch(sqlPage(t), -1)
		storetest.Equal(t, len(listed), 14)
		for _, m := range listed {
			var columns string
			storetest.Must(t, conn.QueryRow(t.Context(), `select string_agg(attname, ', ' order by attnum) from pg_attribute
				where attrelid = $1::text::regclass and attnum > 0 and attname <> 'run_id'`, m[1]).Scan(&columns))
			storetest.Equal(t, strings.TrimPrefix(strings.ReplaceAll(m[2], "`", ""), "run_id, "), columns)
		}
	})
}

// answersAbout answers the questions that are about one run.
func answersAbout(s loadedRun) map[string]func(*table) {
	return map[string]func(*table){
		"How does the lifetime depend on the coverage that I ask for?": func(rows *table) {
			for _, level := range []float64{0.99, 0.97, 0.85, 0.75, 0.5} {
				rows.add(level, s.lifetime(level))
			}
		},
		"How well was the field watched?": func(rows *table) {
			var watched, below float64
			for i, r := range s.Rounds {
				watched += r.Coverage * s.length(i)
				if r.Coverage < 0.95 {
					below += s.length(i)
				}
			}
			rows.add(watched/energy.Days(s.Rounds[len(s.Rounds)-1].Start), below)
		},
		"When was coverage unconfirmed, and what did the field do then?": func(rows *table) {
			r := s.Rounds[2]
			rows.add(r.Gap, energy.Days(r.Start), 24*s.length(2), r.Coverage, r.Coverage, r.Basis)
		},
		"Which nodes die first?": func(rows *table) {
			dead := slices.DeleteFunc(s.lives(), func(l *life) bool { return l.died == nil })
			slices.SortStableFunc(dead, func(a, b *life) int { return cmp.Compare(a.died.(float64), b.died.(float64)) })
			for _, l := range dead[:10] {
				rows.add(l.last.Node, l.last.Position.X, l.last.Position.Y, l.died, l.meanRadius())
			}
		},
		"Which nodes work hardest?": func(rows *table) {
			lives := s.lives()
			slices.SortStableFunc(lives, func(a, b *life) int { return cmp.Compare(b.spent(), a.spent()) })
			for _, l := range lives[:10] {
				rows.add(l.last.Node, l.spent(), l.days[history.Awake], l.days[history.Asleep], l.days[history.Lost])
			}
		},
		"Where did the sun's energy go?": func(rows *table) {
			for _, l := range s.lives()[:10] {
				rows.add(l.last.Node, 0.0, l.spent(), 0.0, l.last.Charge)
			}
		},
		"How do fixed and adjustable nodes share the work?": func(rows *table) {
			for _, class := range []field.Class{field.Adjustable, field.Fixed} {
				var nodes, died, awake, spent float64
				for i, l := range s.lives() {
					if s.Run.Nodes[i].Class != class {
						continue
					}
					nodes, awake, spent = nodes+1, awake+l.days[history.Awake], spent+l.spent()
					if l.died != nil {
						died++
					}
				}
				rows.add(class, nodes, died, awake/nodes, spent/nodes)
			}
		},
		"Where is the energy left?": func(rows *table) {
			nodes, left := map[[2]float64]int{}, map[[2]float64]float64{}
			for _, n := range s.Rounds[len(s.Rounds)-1].Nodes {
				square := [2]float64{10 * math.Floor(float64(n.Position.X)/10), 10 * math.Floor(float64(n.Position.Y)/10)}
				nodes[square]++
				left[square] += float64(n.Charge)
			}
			for _, square := range slices.SortedFunc(maps.Keys(left), func(a, b [2]float64) int {
				return cmp.Or(cmp.Compare(left[b], left[a]), slices.Compare(a[:], b[:]))
			}) {
				rows.add(square[0], square[1], nodes[square], left[square])
			}
		},
		"How fast does the field drain?": func(rows *table) {
			for ten := range slices.Chunk(s.Rounds, 10) {
				var left energy.MilliampHours
				for _, n := range ten[0].Nodes {
					left += n.Charge
				}
				rows.add(energy.Days(ten[0].Start), left)
			}
		},
		"What did one node do?": func(rows *table) {
			for _, r := range s.Rounds {
				n := r.Nodes[slices.IndexFunc(r.Nodes, func(n history.NodeRound) bool { return n.Node == "n007" })]
				rows.add(r.Number, n.State, n.Radius, n.Charge)
			}
		},
		"What did each fault cost at once?": func(rows *table) {
			for i, r := range s.Rounds {
				var faults []string
				struck := map[string]int{}
				for _, e := range r.Events {
					if e.Kind != history.FaultBegan {
						continue
					}
					struck[e.Detail]++
					if struck[e.Detail] == 1 {
						faults = append(faults, e.Detail)
					}
				}
				for _, pgErr := range faults {
					rows.add(pgErr, struck[pgErr], s.Rounds[i-1].Coverage, r.Coverage)
				}
			}
		},
	}
}

func TestNodeLivesAreRightAfterEveryRound(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	whole := readAll(t, storetest.JournalOf(t, simulate(t, smallField+storm)))
	late := history.NodeRound{Node: "late", State: history.Awake, Radius: 3, Charge: 99}
	whole.Rounds[4].Joined = []field.Node{{ID: late.Node, Charge: late.Charge}}
	folder, dir := storetest.Create(t, whole.Run)
	for i := range whole.Rounds {
		if i >= 4 {
			whole.Rounds[i].Nodes = slices.Insert(whole.Rounds[i].Nodes, 0, late)
			late.Charge--
		}
		storetest.Must(t, folder.Append(&whole.Rounds[i]))
		storetest.Load(t, db, dir)
		if i%7 == 3 { // as at the end of a run, which may then be resumed
			storetest.Exec(t, conn, "select tally_nodes(run('latest'))")
		}
		var want table
		for _, l := range (loadedRun{Rounds: whole.Rounds[:i+1]}).lives() {
			want.add(l.last.Node, l.last.Position.X, l.last.State, l.days[history.Awake], l.days[history.Asleep], l.days[history.Lost],
				l.meanRadius(), l.spent(), l.last.Charge, l.died)
		}
		wantAnswer(t, conn, `select node, x, state, days_awake, days_asleep, days_lost, mean_radius, spent_mah, left_mah, died_day
			from node_lives order by node`, want)
	}
}
