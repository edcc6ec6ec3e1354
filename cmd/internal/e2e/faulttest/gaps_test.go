package faulttest

import (
	"fmt"
	"math"
	"regexp"
	"testing"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/test/testtool"
)

// admitsTheGap waits until the API confirms nothing, and checks that all else says so too.
func (s *site) admitsTheGap(outageBegan time.Time) {
	t := s.t
	t.Helper()
	heals(t, "unconfirmed in the API", func() bool { return s.run().UnconfirmedCause != "" })
	heals(t, "then no_answer", func() bool { return s.run().UnconfirmedCause == history.NoAnswer })
	if run := s.run(); run.State != api.Running || run.Coverage != 0 || run.UnconfirmedSince.After(outageBegan.Add(slack)) {
		t.Errorf("the outage began at %v, and the run is %+v", outageBegan, run)
	}
	metrics := s.metrics()
	for name, want := range map[string]float64{
		"saraband_coverage_ratio": 0, "saraband_coverage_confirmed": 0,
		`saraband_nodes{state="awake"}`: 0, `saraband_nodes{state="unconfirmed"}`: 6,
	} {
		if got, ok := metrics[name]; !ok || got != want {
			t.Errorf("%s is %v (present: %v), want %v", name, got, ok, want)
		}
	}
	s.command("status").ends(0, "unconfirmed since", history.NoAnswer.Explain())
	s.await(`"cause":"` + history.NoAnswer.Explain())
	// The log names the same second as status does, in whatever time zone.
	if second := s.run().UnconfirmedSince.Format("05"); !regexp.MustCompile(`"since":"[^"]+T\d\d:\d\d:` + second).MatchString(s.said()) {
		t.Errorf("the log does not date the gap to second %s", second)
	}
}

func TestAPowerCutIsAGapAndEndsNoRun(t *testing.T) {
	t.Parallel()
	for name, wills := range map[string]bool{"with Last Wills": true, "without": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSite(t).watch(energy.Day, "")
			if !wills {
				s.uplink.cut()
			}
			cutPower(s.boards...)
			began := time.Now()
			s.admitsTheGap(began)
			time.Sleep(time.Until(began.Add(outage() * 2 / 3)))

			ended, rest := time.Now(), s.boards
			if wills { // one board is far quicker to boot
				rest = s.boards[1:]
				s.boards[0].boot()
				s.plans("a round with the first board", lost(5))
				s.staysShort(time.Second)
			} else {
				s.uplink.mend()
			}
			boot(rest...)
			s.plans("a round with every board", whole)
			s.meetsTheTarget()
			s.await("coverage is confirmed again")
			s.stop()
			s.audit()
			if g := s.hasGap(history.NoAnswer, began, ended); g.Least != 0 {
				t.Errorf("the gap is %+v", g)
			}
		})
	}
}

// briefLease returns a run file's line for a lease that ends in an outage. Its grace must
// still outlast the planning of a round on a busy machine.
func briefLease(fallback string) string {
	return fmt.Sprintf("lease: {grace: %v, fallback: %s}\n", outage()/2, fallback)
}

func TestFiveDaysWithoutTheUplinkAreBookedAsTheSonarsSpentThem(t *testing.T) {
	t.Parallel()
	s := newSite(t).watch(outage()/5, briefLease("full"))
	s.reaches(api.Running, 2)
	s.uplink.cut()
	began := time.Now()
	s.admitsTheGap(began)
	time.Sleep(time.Until(began.Add(outage())))
	s.awaitFullRange()
	ended := time.Now()
	s.uplink.mend()
	s.plans("a round after the uplink's return", whole)
	s.meetsTheTarget()
	s.stop()
	s.audit()
	if g := s.hasGap(history.NoAnswer, began, ended); g.Basis != history.Reported || g.Least < target {
		t.Errorf("the gap is %+v", g)
	}
}

// A connection that outlasts an outage delivers what was sent into it, days late.
func TestASurveyThatTheUplinkHeldUpRewritesNoHistory(t *testing.T) {
	t.Parallel()
	pace, grace := stepTimeout(), 2*stepTimeout()
	s := newSite(t).watch(pace, fmt.Sprintf("lease: {grace: %v}\n", grace))
	s.reaches(api.Running, 2)
	due := s.rounds()[1].Checkpoint().At.Add(pace)
	time.Sleep(time.Until(due.Add(-pace / 4)))
	s.uplink.cut()
	s.awaitFullRange()
	time.Sleep(pace)
	ended := time.Now()
	s.uplink.mend()
	s.plans("a round after the uplink's return", func(r *api.Round) bool { return r.At.After(ended) && whole(r) })
	s.stop()
	s.audit()
}

func TestAMonthWithoutThePlannerShowsThatTheSonarsWereOff(t *testing.T) {
	t.Parallel()
	s := newSite(t).watch(outage()/30, briefLease("off"))
	s.reaches(api.Running, 2)
	s.kill()
	began := time.Now()
	time.Sleep(outage())
	s.awaitSilence()
	ended := time.Now()
	s.start()
	if run := s.run(); run.Coverage > 0 && !run.Latest.At.After(ended) {
		t.Errorf("the restarted server states its old coverage: %+v", run)
	}
	s.plans("a round after serve's start", func(r *api.Round) bool { return r.At.After(ended) && whole(r) })
	s.meetsTheTarget()
	s.stop()
	s.audit()
	if g := s.hasGap(history.PlannerDown, began, ended); g.Basis != history.Reported || g.Least != 0 {
		t.Errorf("the gap is %+v", g)
	}
	if run := s.run(); run.Days < 30 || (1-*run.TimeAtTarget)*run.Days < 10 {
		t.Errorf("%.2f of %.1f days were at the target", *run.TimeAtTarget, run.Days)
	}
}

func TestStoppingAndResumingInventsNoTime(t *testing.T) {
	t.Parallel()
	s := newSite(t).watch(energy.Day, "")
	s.stop()
	began := time.Now()
	time.Sleep(outage() / 9)
	ended := time.Now()
	s.command("run", "--resume", "latest", "--detach").ends(0)
	s.plans("a round after --resume", func(r *api.Round) bool { return r.At.After(ended) })
	s.meetsTheTarget()
	s.stop()
	s.audit()
	if g := s.hasGap(history.RunStopped, began, ended); g.Least != 0 {
		t.Errorf("the gap is %+v", g)
	}
}

func TestTheLastRoundHasItsLength(t *testing.T) {
	t.Parallel()
	s := newSite(t).watch(4*slack, "rounds: 1\n")
	run := s.reaches(api.Finished, 1)
	s.awaitSilence()
	truth := trueCoverage(s.sonars(), run.StartedAt)
	var watched time.Duration
	for i, l := range truth[:len(truth)-1] {
		if l.coverage >= target {
			watched += truth[i+1].from.Sub(l.from)
		}
	}
	if (s.rounds()[0].PlanTime+watched-s.pace).Abs() > slack || math.Abs(run.Days-1) > float64(slack)/float64(s.pace) {
		t.Errorf("the sonars watched for %v of a day of %v, and the run has %v days", watched, s.pace, run.Days)
	}
	s.audit()

	// Its time is used up, so there is nothing to resume.
	s.command("run", "--resume", "latest").ends(2, "limit")
	testtool.Eventually(t, "the run to keep its end", func() bool { return s.run().State == api.Finished })
	if after := s.run(); after.Days != run.Days || after.Rounds() != run.Rounds() {
		t.Errorf("the run was %+v, and is %+v", run, after)
	}
}
