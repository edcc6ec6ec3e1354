package agent

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"saraband/agent/sonar"
	"saraband/wire"
)

// board is an agent with a backlog file, on a clock that the test moves.
type board struct {
	*Agent
	t    *testing.T
	file *backlogFile
	now  time.Duration
	// loadErr is what the agent found wrong with the file.
	loadErr error
}

func startBoard(t *testing.T, path, bootID string, incarnation wire.Incarnation) *board {
	b := &board{Agent: leased(wire.Lease{For: hour}), t: t, now: time.Hour}
	b.cfg.Incarnation, b.cfg.DetectEvery = incarnation, 1
	b.file = &backlogFile{path: path, node: "n", clock: clock{bootID, func() time.Duration { return b.now }}, queue: &b.detections}
	b.loadErr = b.file.load()
	return b
}

// pass lets time pass, and saves the file if that is due.
func (b *board) pass(d time.Duration) {
	b.t.Helper()
	if b.now += d; b.file.due() <= b.now {
		if err := b.file.save(); err != nil {
			b.t.Fatal(err)
		}
	}
}

func (b *board) hear() { b.recordEcho(b.now, sonar.Echo{Distance: 1.2345}) }

func (b *board) stored(last detectionID) {
	if _, saved := b.detections.drop(last); saved {
		b.file.noteStored(last)
	}
}

func (b *board) queued() (ids []detectionID) {
	for _, d := range b.detections.pending {
		ids = append(ids, d.detectionID)
	}
	return ids
}

func TestOnlyDetectionsThatWaitAreWritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "backlog")
	b := startBoard(t, path, "boot", 1)
	exists := func() bool { _, err := os.Stat(path); return err == nil }
	for seq := range uint32(10) {
		b.hear()
		b.pass(time.Second)
		if exists() {
			t.Fatal("a detection was written a second after it was heard")
		}
		b.stored(detectionID{"r", 1, seq + 1})
	}
	b.hear()
	if b.pass(2 * time.Second); !exists() {
		t.Fatal("a detection was not written within 2 s")
	}
	b.stored(detectionID{"r", 1, 11})
	if b.pass(2 * time.Second); exists() || b.file.due() != never {
		t.Error("the file outlasts its detections")
	}
}

func TestBacklogSurvivesKillsOtherRunsAndATornLine(t *testing.T) {
	path := filepath.Join(t.TempDir(), "backlog")
	b := startBoard(t, path, "boot", 1)
	for range 3 {
		b.hear()
		b.pass(2 * time.Second)
	}
	b.stored(detectionID{"r", 1, 1})
	b.latest.Run = "next"
	b.hear()
	b.pass(2 * time.Second)
	whole, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, append(whole, `{"version":1,"no`...), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}

	if b = startBoard(t, path, "boot", 2); b.loadErr == nil {
		t.Error("the torn line was not reported")
	}
	b.hear()
	b.pass(2 * time.Second)
	b = startBoard(t, path, "another boot", 3)
	if want := []detectionID{{"r", 1, 2}, {"r", 1, 3}, {"next", 1, 4}, {"r", 2, 1}}; b.loadErr != nil || !slices.Equal(b.queued(), want) {
		t.Errorf("got %v and %v, want %v", b.queued(), b.loadErr, want)
	}
	if batch := b.detections.batch("r", b.now, time.Now()); batch.Incarnation != 1 || len(batch.Items) != 2 {
		t.Errorf("the first batch is %+v", batch)
	}
}

func TestAgesAcrossReboots(t *testing.T) {
	path := filepath.Join(t.TempDir(), "backlog")
	b := startBoard(t, path, "first", 1)
	b.hear()
	b.pass(time.Minute)
	saved := time.Now()
	b = startBoard(t, path, "second", 2)
	b.file.damaged = true // so that the boots pass through a rewrite
	b.pass(time.Hour)
	b = startBoard(t, path, "third", 3)

	const uptimes = time.Minute + 2*time.Hour + time.Hour
	for name, c := range map[string]struct {
		wall time.Time
		want time.Duration
	}{
		"a clock that is right":          {saved.Add(48 * time.Hour), 48*time.Hour + time.Minute},
		"a clock that starts in 1970":    {time.Unix(3600, 0), uptimes},
		"a clock that is behind":         {saved.Add(time.Hour), uptimes},
		"a clock that was not set first": {saved.AddDate(56, 0, 0), uptimes},
	} {
		if got := b.detections.batch("r", b.now, c.wall).Items[0].Age.Duration(); (got - c.want).Abs() > 10*time.Second {
			t.Errorf("%s: the age is %v, want %v", name, got, c.want)
		}
	}
}

func TestAFullBacklogCostsFewBytes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "backlog")
	b := startBoard(t, path, "boot", 1)
	const heard, perSave = 6 * maxQueuedDetections, 100
	var written, largest int64
	var before os.FileInfo
	for range heard / perSave {
		for range perSave {
			b.now++
			b.hear()
		}
		b.pass(2 * time.Second)
		after, err := os.Stat(path)
		if err != nil {
			t.Fatal(err)
		}
		if written += after.Size(); before != nil && os.SameFile(before, after) {
			written -= before.Size()
		}
		before, largest = after, max(largest, after.Size())
	}
	t.Logf("%d bytes for each detection, and at most %d in the file", written/heard, largest)
	if written/heard > 2*detectionBytes || largest > 4<<20 {
		t.Error("that is too much")
	}
	if again := startBoard(t, path, "boot", 2); !slices.Equal(again.queued(), b.queued()) {
		t.Error("the file differs from the queue")
	}
}
