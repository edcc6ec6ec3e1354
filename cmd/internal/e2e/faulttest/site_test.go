package faulttest

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/test/pgtest"
	"saraband/test/testtool"
)

const (
	width, depth = 14, 9 // metres
	target       = 0.95
	// gridError bounds the error of a coverage that is counted on a grid.
	gridError = 0.005
	// slack is the time that a busy machine may put between a deed and its record.
	slack = 1500 * time.Millisecond
)

// site is a server with PostgreSQL, and six boards behind one uplink. They stand in three
// columns, from the west. Any five meet the target, but the eastern four do not.
type site struct {
	*server
	t      *testing.T
	boards []*board
	uplink *uplink
	db     string
	conn   *pgx.Conn
	dir    string        // of the run
	pace   time.Duration // the wall-clock time of a field day
}

// newSite starts the server, and leaves the boards off.
func newSite(t *testing.T, flags ...string) *site {
	t.Helper()
	s := &site{t: t, db: pgtest.URL(t)}
	s.server = newServer(t, append([]string{"--db", s.db}, flags...)...).start()
	s.uplink = newUplink(t, strings.TrimPrefix(s.broker, "mqtts://"))
	keys := t.TempDir()
	add := []string{"keys", "add", "--dir", string(s.folder), "--out", keys}
	for i, id := range []string{"sw", "nw", "s", "n", "se", "ne"} {
		place := geom.Point{X: []geom.Metres{2.3, 7, 11.7}[i/2], Y: []geom.Metres{2.25, 6.75}[i%2]}
		s.boards = append(s.boards, newBoard(t, field.NodeID(id), place, keys, "mqtts://"+s.uplink.address))
		add = append(add, id)
	}
	launch(t, add...).ends(0)
	return s
}

func boot(boards ...*board) {
	for _, b := range boards {
		b.boot()
	}
}

func cutPower(boards ...*board) {
	for _, b := range boards {
		b.kill()
	}
}

// watch boots the boards and starts a run, with more settings, and returns after its first round.
func (s *site) watch(pace time.Duration, settings string) *site {
	s.t.Helper()
	boot(s.boards...)
	s.awaitBoards()
	text := fmt.Sprintf("agents: external\narea: %dx%d\ncoverage_target: %v\npace: %v\n%snodes:\n", width, depth, target, pace, settings)
	for _, b := range s.boards {
		text += fmt.Sprintf("  - {id: %q, x: %v, y: %v}\n", b.id, b.place.X, b.place.Y)
	}
	// The wait for boards after a gap is short too, but outlasts their longest pause between tries.
	s.queue(runFile(s.t, text+strings.Replace(timeouts(), "}", ", join: 7s}", 1)))
	testtool.Eventually(s.t, "the first round", func() bool { return s.run().Latest != nil })
	s.dir, s.pace = s.run().Dir, pace
	s.t.Cleanup(func() {
		if s.t.Failed() {
			s.t.Logf("the history is\n%s%s", read(s.t, s.dir, "rounds.csv"), read(s.t, s.dir, "events.csv"))
		}
	})
	return s
}

func (s *site) awaitBoards() {
	s.t.Helper()
	testtool.Eventually(s.t, "the boards to be online", func() bool {
		return s.metrics()[`saraband_agents{state="online"}`] == float64(len(s.boards))
	})
}

func (s *site) rounds() []history.Round {
	rounds, _ := stored(s.t, s.dir)
	return rounds
}

// plans waits for a planned round whose census fits, and for the API to confirm it.
func (s *site) plans(what string, fits func(*api.Round) bool) {
	s.t.Helper()
	heals(s.t, what, func() bool {
		run := s.run()
		if run.State.Over() {
			s.t.Fatalf("the run is %s: %s", run.State, run.Reason)
		}
		return run.UnconfirmedCause == "" && run.Latest.Gap == "" && fits(run.Latest)
	})
}

func lost(n int) func(*api.Round) bool { return func(r *api.Round) bool { return r.Lost == n } }

func whole(r *api.Round) bool { return r.Lost == 0 && r.Dead == 0 }

// statesTheTruth waits until the API and the metrics give what the sonars cover, and returns that.
func (s *site) statesTheTruth() (truth float64) {
	s.t.Helper()
	testtool.Eventually(s.t, "the stated coverage to be the true one", func() bool {
		truth = covered(s.sonars(), time.Now())
		return math.Abs(s.run().Coverage-truth) < gridError && math.Abs(s.metrics()["saraband_coverage_ratio"]-truth) < gridError
	})
	return truth
}

func (s *site) meetsTheTarget() {
	s.t.Helper()
	if truth := s.statesTheTruth(); truth < target {
		s.t.Errorf("the sonars cover %.3f", truth)
	}
}

// staysShort checks that the run goes on below its target for a while, with its sonars on.
func (s *site) staysShort(span time.Duration) {
	s.t.Helper()
	for began := time.Now(); time.Since(began) < span; time.Sleep(200 * time.Millisecond) {
		if run := s.run(); run.State != api.Running {
			s.t.Fatalf("after %v the run is %s: %s", time.Since(began), run.State, run.Reason)
		}
	}
	if truth := s.statesTheTruth(); truth == 0 || truth >= target {
		s.t.Errorf("the sonars cover %.3f, which is no shortfall", truth)
	}
}

func (s *site) awaitSilence() {
	s.t.Helper()
	testtool.Eventually(s.t, "the sonars to be off", func() bool { return covered(s.sonars(), time.Now()) == 0 })
}

func (s *site) awaitFullRange() {
	s.t.Helper()
	testtool.Eventually(s.t, "every sonar to fall back", func() bool {
		return !slices.ContainsFunc(s.boards, func(b *board) bool { return b.radius() != maxRadius })
	})
}

func (s *site) stop() {
	s.t.Helper()
	s.command("stop").ends(0)
	s.reaches(api.Stopped, 1)
	s.awaitSilence()
}

func (s *site) sonars() (logs []sonarLog) {
	for _, b := range s.boards {
		logs = append(logs, b.sonar())
	}
	return logs
}

// covered returns the share of the area that the sonars really covered at a time. It counts
// points on a grid, so that it has no code in common with the planner.
func covered(sonars []sonarLog, when time.Time) float64 {
	const perMetre = 10
	var discs []setting
	for _, log := range sonars {
		discs = append(discs, log.at(when))
	}
	inside := 0
	for x := range width * perMetre {
		for y := range depth * perMetre {
			p := geom.Point{X: (geom.Metres(x) + 0.5) / perMetre, Y: (geom.Metres(y) + 0.5) / perMetre}
			if slices.ContainsFunc(discs, func(d setting) bool { return p.Sub(d.place).Norm() < d.radius }) {
				inside++
			}
		}
	}
	return float64(inside) / (width * depth * perMetre * perMetre)
}

// wall converts field time to a span of the wall clock.
func (s *site) wall(span time.Duration) time.Duration {
	return time.Duration(energy.Days(span) * float64(s.pace))
}

func row(r history.Round, b *board) history.NodeRound {
	return r.Nodes[slices.IndexFunc(r.Nodes, func(row history.NodeRound) bool { return row.Node == b.id })]
}
