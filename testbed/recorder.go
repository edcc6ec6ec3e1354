package testbed

import (
	"runtime"
	"slices"

	"saraband/field/history"
	"saraband/store/journal"
)

// A recorder appends rounds to a folder on another goroutine, one at a time, so that the caller
// may plan the next meanwhile. Nothing else may use the folder between start and finish.
type recorder struct {
	folder *journal.Folder
	count  func(*history.Round) // is called by finish, for a round that is synced to the journal
	round  history.Round
	stored chan error // nil unless that round is under way
	err    error      // of the first round that failed, after which none is stored
}

// start finishes the round before, and begins to store a copy of this one.
func (w *recorder) start(round *history.Round) error {
	if err := w.finish(); err != nil {
		return err
	}
	nodes := w.round.Nodes[:0]
	w.round, nodes = *round, append(nodes, round.Nodes...)
	w.round.Nodes, w.round.Events, w.round.Memo = nodes, slices.Clone(round.Events), slices.Clone(round.Memo)
	w.round.Intrusions, w.round.Detections = slices.Clone(round.Intrusions), slices.Clone(round.Detections)
	w.stored = make(chan error, 1)
	go func() { w.stored <- w.folder.Append(&w.round) }()
	runtime.Gosched() // a simulation keeps every core busy, and would not let it begin
	return nil
}

// finish waits for the round under way, if there is one.
func (w *recorder) finish() error {
	if w.stored != nil {
		w.err, w.stored = <-w.stored, nil
		if w.folder.Rounds() == w.round.Number {
			w.count(&w.round)
		}
	}
	return w.err
}
