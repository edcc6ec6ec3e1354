package faulttest

import (
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/test/testtool"
)

// mostNeeded returns the board whose loss would leave the largest hole.
func (s *site) mostNeeded() (needed *board) {
	least := 1.0
	for i, b := range s.boards {
		if without := covered(slices.Delete(s.sonars(), i, i+1), time.Now()); without < least {
			least, needed = without, b
		}
	}
	if least >= target {
		s.t.Fatalf("the target is met without any one board")
	}
	return needed
}

// hasEvent checks that the history has an event of a board's, with some words in its detail.
func (s *site) hasEvent(kind history.EventKind, b *board, words string) {
	s.t.Helper()
	for _, r := range s.rounds() {
		for _, e := range r.Events {
			if e.Kind == kind && e.Node == b.id && strings.Contains(e.Detail, words) {
				return
			}
		}
	}
	s.t.Errorf("%s has no event %s that says %q", b.id, kind, words)
}

func TestNeighboursGrowAtOnceAndShrinkOnAReturn(t *testing.T) {
	t.Parallel()
	s := newSite(t).watch(energy.Day, "")
	victim := s.mostNeeded()
	victim.kill()
	killed := time.Now()
	testtool.Eventually(t, "its sonar to be off", func() bool { return victim.radius() == 0 })
	s.plans("a round after the kill", lost(1))
	s.meetsTheTarget()
	s.hasEvent(history.NodeLost, victim, "")

	truth, rounds := trueCoverage(s.sonars(), killed), s.rounds()
	off := victim.sonar().at(time.Now()).from
	closed := truth[slices.IndexFunc(truth, func(l level) bool { return l.from.After(off) && l.coverage >= target })].from
	t.Logf("the hole was open for %.2f s", closed.Sub(killed).Seconds())
	// The planner waits for a step's timeout, of 2 s or more, before it gives a node up.
	if ahead := rounds[len(rounds)-1].At.Sub(closed); ahead < time.Second || *defaults && closed.Sub(killed) > 2*time.Second {
		t.Errorf("the neighbours grew %v after the kill, and %v before the round", closed.Sub(killed), ahead)
	}

	atFullRange := func() (n int) {
		for _, b := range s.boards {
			if b.radius() > maxRadius-0.01 {
				n++
			}
		}
		return n
	}
	before := atFullRange()
	victim.boot()
	s.plans("a round after its return", whole)
	s.meetsTheTarget()
	s.hasEvent(history.NodeReturned, victim, "")
	if after := atFullRange(); after >= before {
		t.Errorf("%d sonars were at full range without it, and %d are with it", before, after)
	}
	s.stop()
	s.audit()
}

func TestAFrozenBoardIsPlannedAroundAndTakenBack(t *testing.T) {
	t.Parallel()
	s := newSite(t).watch(energy.Day, "")
	victim := s.mostNeeded()
	victim.signal(syscall.SIGSTOP)
	s.plans("a round after the freeze", lost(1))
	others := slices.Delete(s.sonars(), slices.Index(s.boards, victim), slices.Index(s.boards, victim)+1)
	if truth := covered(others, time.Now()); truth < target {
		t.Errorf("the others cover %.3f", truth)
	}
	victim.signal(syscall.SIGCONT)
	s.plans("a round after the thaw", whole)
	s.meetsTheTarget()
}

func TestABoardThatRestartsElsewhereStartsARound(t *testing.T) {
	t.Parallel()
	s := newSite(t).watch(energy.Day, "")
	moved := s.mostNeeded()
	moved.kill()
	moved.place.X += 10
	moved.boot()
	heals(t, "a round after the move", func() bool {
		rounds := s.rounds()
		last := row(rounds[len(rounds)-1], moved)
		return last.State != history.Lost && last.Position.Sub(moved.place).Norm() < 0.01
	})
	s.meetsTheTarget()
	s.hasEvent(history.NodeMoved, moved, "")
	s.stop()
	s.audit()
}

func TestAbsurdReportsMakeANodeUnfit(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	stray, overfull := s.boards[0], s.boards[5]
	overfull.gauge(capacity, capacity)
	s.watch(energy.Day, "")

	stray.kill()
	stray.place.X += 1e7
	stray.boot()
	s.plans("a round without the stray board", lost(1))
	overfull.gauge(5e8, 5e8)
	s.plans("a round without the overfull one", lost(2))
	s.hasEvent(history.NodeUnfit, stray, "10000 km")
	s.hasEvent(history.NodeUnfit, overfull, "more than any battery")
	s.await(string(history.NodeUnfit))
	for _, r := range s.rounds() {
		if row(r, stray).Position.X > width || row(r, overfull).Charge > capacity {
			t.Errorf("round %d believes them: %+v", r.Number, r.Nodes)
		}
	}

	stray.kill()
	stray.place.X -= 1e7
	stray.boot()
	overfull.gauge(capacity, capacity)
	s.plans("a round with both, once they are mended", whole)
	s.meetsTheTarget()
}
