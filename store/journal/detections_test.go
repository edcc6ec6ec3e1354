package journal_test

import (
	"errors"
	"slices"
	"sync"
	"testing"

	"saraband/field"
	"saraband/field/history"
	"saraband/store/journal"
	"saraband/test/storetest"
)

func detectionsOf(node field.NodeID, seqs ...int64) (all []history.Detection) {
	for _, seq := range seqs {
		all = append(all, history.Detection{Node: node, Seq: seq, Round: 1, Distance: 1, At: storetest.Epoch})
	}
	return all
}

func openLateWriter(t *testing.T, dir string) *journal.LateWriter {
	t.Helper()
	w, err := journal.OpenLateWriter(dir)
	storetest.Must(t, err)
	t.Cleanup(func() { _ = w.Close() })
	return w
}

func TestLateDetectionsAreStoredOnceAndLeaveTheEnd(t *testing.T) {
	whole := storetest.ReadFile(t, storetest.WriteSample(t), journal.FileName)
	dir := storetest.PutJournal(t, t.TempDir(), append(whole, make([]byte, 500)...)) // as after a power cut
	w := openLateWriter(t, dir)
	storetest.Must(t, w.Append("007", detectionsOf("007", 5, 6)))
	storetest.Must(t, w.Append("007", detectionsOf("007", 6, 7)))
	storetest.Must(t, w.Append("007", detectionsOf("nœud", 9)))
	storetest.Must(t, openLateWriter(t, dir).Append("007", detectionsOf("007", 1, 5, 7)))
	if err := w.Append("stranger", detectionsOf("stranger", 1)); !errors.Is(err, journal.ErrUnknownNode) {
		t.Errorf("a stranger got %v", err)
	}

	var got []history.Detection
	reader := storetest.JournalOf(t, dir)
	reader.OnDetections(func(all []history.Detection) error { got = append(got, all...); return nil })
	for _, err := range reader.Rounds() {
		storetest.Must(t, err)
	}
	if _, ended := reader.End(); !ended || reader.Torn() != 0 || !slices.Equal(got, detectionsOf("007", 5, 6, 7, 1)) {
		t.Errorf("ended: %v, torn: %d, detections: %v", ended, reader.Torn(), got)
	}
}

func TestLateDetectionsNeverFailAResume(t *testing.T) {
	dir := storetest.WriteSample(t)
	w := openLateWriter(t, dir)
	appended, done := make(chan struct{}), make(chan struct{})
	var appending sync.WaitGroup
	defer appending.Wait()
	defer close(done)
	appending.Go(func() {
		for seq := int64(1); ; seq++ {
			if err := w.Append("007", detectionsOf("007", seq)); err != nil && !errors.Is(err, journal.ErrBusy) {
				t.Error(err)
			}
			select {
			case <-done:
				return
			case appended <- struct{}{}:
			default:
			}
		}
	})
	for range 20 {
		<-appended
		<-appended
		folder, found, err := journal.ReopenFolder(dir)
		storetest.Must(t, err)
		if err := openLateWriter(t, dir).Append("007", detectionsOf("007", 1<<40)); !errors.Is(err, journal.ErrBusy) {
			t.Errorf("an append under a planner got %v", err)
		}
		storetest.Must(t, folder.Abandon(found))
	}
}
