package faulttest

import (
	"testing"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/energy"
	"saraband/field/history"
)

func TestARebootOfTwoBoardsEndsNoRun(t *testing.T) {
	t.Parallel()
	s := newSite(t).watch(energy.Day, "")
	west := s.boards[:2]
	cutPower(west...)
	s.plans("a round without them", lost(2))
	s.staysShort(outage() / 3)
	s.await("coverage is below the target")
	boot(west...)
	s.plans("a round after their return", whole)
	s.meetsTheTarget()
	s.stop()
	s.audit()
}

func TestGaugesThatReadFlatForAMomentEndNoRun(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	west := s.boards[:2]
	read := func(charge energy.MilliampHours) {
		for _, b := range west {
			b.gauge(charge, capacity)
		}
	}
	read(capacity)
	s.watch(energy.Day, "")
	read(0)
	s.plans("a round without them", func(r *api.Round) bool { return r.Dead+r.Lost == 2 })
	s.staysShort(outage() / 3)
	read(capacity)
	s.plans("a round after they read full", whole)
	s.meetsTheTarget()
	s.stop()
	s.audit()
}

// briefRideOut replaces the default, which at a fast pace is two minutes by the clock.
const briefRideOut = "ride_out: 1d\n"

func TestAShortfallThatLastsFinishesARunWhichCanBeResumed(t *testing.T) {
	t.Parallel()
	s := newSite(t).watch(time.Second, briefRideOut)
	west := s.boards[:2]
	cutPower(west...)
	heals(t, "the run to finish", func() bool { return s.run().State == api.Finished })
	s.awaitSilence()
	began := time.Now()
	boot(west...)
	s.awaitBoards()
	time.Sleep(time.Until(began.Add(2 * slack)))

	ended := time.Now()
	s.command("run", "--resume", "latest", "--detach").ends(0)
	s.plans("a round after --resume", func(r *api.Round) bool { return r.At.After(ended) && whole(r) })
	s.meetsTheTarget()
	s.stop()
	s.audit()
	if g := s.hasGap(history.RunStopped, began, ended); g.Least != 0 {
		t.Errorf("the gap is %+v", g)
	}
}

func TestAStandingWatchOutlastsAnyShortfall(t *testing.T) {
	t.Parallel()
	s := newSite(t).watch(outage()/7, briefRideOut+"until: stopped\n")
	west := s.boards[:2]
	cutPower(west...)
	s.plans("a round without them", lost(2))
	s.staysShort(outage() * 2 / 3)
	boot(west...)
	s.plans("a round after their return", whole)
	s.meetsTheTarget()
	s.stop()
	s.audit()
	if run := s.run(); !run.UntilStopped || (1-*run.TimeAtTarget)*run.Days < 4 {
		t.Errorf("%.2f of %.1f days were at the target", *run.TimeAtTarget, run.Days)
	}
}
