package agent

import (
	"testing"
	"time"

	"saraband/agent/sonar"
	"saraband/wire"
)

func TestEchoesAreGatedAndRateLimited(t *testing.T) {
	a := leased(wire.Lease{For: hour})
	for _, c := range []struct {
		after time.Duration
		echo  sonar.Echo
		want  bool
	}{
		{0, sonar.Echo{Distance: 3.01}, false},
		{0, sonar.Echo{Distance: 3}, true},
		{time.Second, sonar.Echo{Distance: 1}, false},
		{time.Second, sonar.Echo{Sonar: 1, Distance: 1}, true},
		{defaultDetectEvery, sonar.Echo{Distance: 2}, true},
	} {
		if got := a.recordEcho(time.Hour+c.after, c.echo); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
	if got := a.detections.batch("r", time.Hour+time.Minute, time.Time{}).Items; len(got) != 3 || got[1] != (wire.Detection{Seq: 2, Round: 1, Sonar: 1, Distance: 1, Age: 59_000}) {
		t.Errorf("got %+v", got)
	}
}

func TestDetectionsQueueUntilStoredAndTheOldestAreDropped(t *testing.T) {
	a, now := leased(wire.Lease{For: hour}), time.Hour
	for range maxQueuedDetections + 5 {
		now += defaultDetectEvery
		a.recordEcho(now, sonar.Echo{Distance: 1})
	}
	next := uint32(6)
	for batch := a.detections.batch("r", now, time.Time{}); batch != nil; batch = a.detections.batch("r", now, time.Time{}) {
		if batch.Items[0].Seq != next {
			t.Fatalf("a batch starts at %d, want %d", batch.Items[0].Seq, next)
		}
		next += uint32(len(batch.Items))
		a.Handle(now, &wire.Stored{Header: wire.Header{Run: "r", Incarnation: 8}, Seq: 1 << 30}) // of another incarnation
		a.Handle(now, &wire.Stored{Header: batch.Header, Seq: next - 1})
	}
	if next != maxQueuedDetections+6 {
		t.Errorf("the last was %d", next-1)
	}
}
